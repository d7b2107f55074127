#include "cache/outcome.h"

#include "cache/stored_model.h"
#include "cache/stored_report.h"

void finding_free(Finding *finding) {
  map_free(&finding->uses);
  report_clear(&finding->report);
}

static void end_block(Text *block, Text *whole) {
  put_block(whole, block->data, block->size);
  block->size = 0;
}

void write_outcome(const Query *query, const Finding *finding, const IdVec *conjuncts,
                   Numbering *numbering, Text *entry) {
  Text block = {0};
  put_number(entry, finding->model != NULL);
  put_number(entry, finding->uncounted);
  put_number(entry, finding->effort);
  for (uint32_t i = 0; !finding->model && i < conjuncts->size; i++)
    put_number(&block, map_get(&finding->uses, conjuncts->data[i]));
  end_block(&block, entry);
  if (finding->model)
    write_model(finding->model, numbering, &query->confined, &block);
  end_block(&block, entry);
  write_report(query->terms, &finding->report, numbering, &block);
  end_block(&block, entry);
  text_free(&block);
}

StoredOutcome take_outcome(Cursor *entry) {
  StoredOutcome outcome = {.satisfiable = take_number(entry)};
  outcome.uncounted = take_number(entry);
  outcome.effort = take_number(entry);
  outcome.uses = take_block(entry);
  outcome.model = take_block(entry);
  outcome.report = take_block(entry);
  return outcome;
}

static Text copy_of(Cursor bytes) {
  Text copy = {0};
  text_append(&copy, (const char *)bytes.at, cursor_left(&bytes));
  return copy;
}

void recollection_add(Recollection *recollection, const StoredOutcome *outcome,
                      const IdVec *conjuncts, const Numbering *numbering) {
  Recalled item = {.model = copy_of(outcome->model), .report = copy_of(outcome->report)};
  ids_append(&item.numbering.sorts, numbering->sorts.data, numbering->sorts.size);
  ids_append(&item.numbering.symbols, numbering->symbols.data, numbering->symbols.size);
  vec_push(recollection->items, item);
  for (uint32_t i = 0; i < MIN(cursor_left(&outcome->uses), conjuncts->size); i++)
    if (outcome->uses.at[i])
      map_put(&recollection->uses, conjuncts->data[i], outcome->uses.at[i]);
  recollection->uncounted |= outcome->uncounted;
  recollection->effort += outcome->effort;
}

void recollection_truncate(Recollection *recollection, uint32_t count) {
  while (recollection->items.size > count) {
    Recalled item = vec_pop(recollection->items);
    numbering_free(&item.numbering);
    text_free(&item.model);
    text_free(&item.report);
  }
}

void recollection_free(Recollection *recollection) {
  recollection_truncate(recollection, 0);
  vec_free(recollection->items);
  map_free(&recollection->uses);
  *recollection = (Recollection){0};
}

void recollection_fill_model(Recollection *recollection, Model *model) {
  vec_each (item, recollection->items)
    read_sizes(model, &item->numbering, cursor_of(&item->model));
  vec_each (item, recollection->items)
    read_model(model, &item->numbering, cursor_of(&item->model));
}

void recollection_fill_report(Recollection *recollection, Terms *terms, Report *report) {
  vec_each (item, recollection->items)
    read_report(terms, report, &item->numbering, cursor_of(&item->report));
}
