/* Each list of fields is a series of items that start with a number other than zero. */
#include "cache/stored_report.h"

#include "cache/reader.h"
#include "cache/writer.h"

static void write_plan(Writer *writer, const Report *report) {
  Text *fields = &writer->fields;
  vec_each (step, report->plan) {
    if (!map_get(&writer->numbering->sort_numbers, step->sort))
      continue;
    put_number(fields, 1 + step->shared);
    put_number(fields, writer_sort(writer, step->sort));
    put_block(fields, step->theory, strlen(step->theory));
    put_block(fields, step->method, strlen(step->method));
    put_number(fields, step->size);
    put_number(fields, step->classes);
  }
  put_number(fields, 0);
}

static const char *take_string(Reader *reader) {
  const Cursor text = take_block(&reader->fields);
  return arena_copy_string(&reader->terms->arena, (const char *)text.at, cursor_left(&text));
}

/* A sort that several parts have goes after the containers of all of them. */
static void add_step(Report *report, PlanStep step) {
  uint32_t kept = 0;
  vec_each (known, report->plan) {
    if (known->sort != step.sort) {
      report->plan.data[kept++] = *known;
    } else {
      step.shared |= known->shared;
      step.classes = MAX(step.classes, known->classes);
    }
  }
  report->plan.size = kept;
  vec_push(report->plan, step);
}

static void read_plan(Reader *reader, Report *report) {
  Cursor *fields = &reader->fields;
  for (uint64_t start = take_number(fields); start; start = take_number(fields)) {
    PlanStep step = {.shared = start > 1, .sort = reader_sort(reader)};
    step.theory = take_string(reader);
    step.method = take_string(reader);
    step.size = take_number(fields);
    step.classes = (uint32_t)take_number(fields);
    if (step.sort)
      add_step(report, step);
  }
}

void write_report(const Terms *terms, const Report *report, Numbering *numbering, Text *bytes) {
  Writer writer = {.terms = terms, .numbering = numbering};
  write_plan(&writer, report);
  vec_each (use, report->witnesses)
    writer_put_terms(&writer, (Term[]){use->literal, use->variable}, 2);
  put_number(&writer.fields, 0);
  vec_each (pair, report->arrangement)
    writer_put_terms(&writer, (Term[]){pair->left, pair->right, term_bool(pair->equal)}, 3);
  put_number(&writer.fields, 0);
  vec_each (conflict, report->counting) {
    if (conflict->terms.size &&
        writer_put_terms(&writer, conflict->terms.data, conflict->terms.size)) {
      put_number(&writer.fields, conflict->size);
      put_number(&writer.fields, conflict->whole);
    }
  }
  put_number(&writer.fields, 0);
  writer_finish(&writer, bytes);
}

static void read_counting(Reader *reader, Report *report, IdVec *item) {
  for (bool whole = reader_terms(reader, item); item->size; whole = reader_terms(reader, item)) {
    CountingConflict conflict = {.size = take_number(&reader->fields)};
    conflict.whole = take_number(&reader->fields);
    if (whole) {
      conflict.sort = term_sort(reader->terms, item->data[0]);
      ids_append(&conflict.terms, item->data, item->size);
      report_add_conflict(report, conflict);
    }
  }
}

void read_report(Terms *terms, Report *report, Numbering *numbering, Cursor bytes) {
  Reader reader = {.terms = terms, .numbering = numbering};
  IdVec item = {0};
  reader_open(&reader, &bytes);
  read_plan(&reader, report);
  do {
    if (reader_terms(&reader, &item) && item.size == 2)
      vec_push(report->witnesses, (WitnessUse){item.data[0], item.data[1]});
  } while (item.size);
  do {
    if (reader_terms(&reader, &item) && item.size == 3)
      vec_push(report->arrangement,
               (ArrangedPair){item.data[0], item.data[1], item.data[2] == TERM_TRUE});
  } while (item.size);
  read_counting(&reader, report, &item);
  reader_finish(&reader);
  vec_free(item);
}
