/* Each list of fields is a series of items that start with a number other than zero. */
#include "cache/stored_model.h"

#include "cache/reader.h"
#include "cache/writer.h"

static void write_sizes(Model *model, const Numbering *numbering, const Map *confined,
                        Text *bytes) {
  Text sizes = {0};
  for (uint32_t i = 0; i < numbering->sorts.size; i++) {
    if (map_get(confined, numbering->sorts.data[i])) {
      put_number(&sizes, i);
      put_number(&sizes, domain_size(model_domains(model), numbering->sorts.data[i]));
    }
  }
  put_block(bytes, sizes.data, sizes.size);
  text_free(&sizes);
}

void read_sizes(Model *model, Numbering *numbering, Cursor bytes) {
  for (Cursor sizes = take_block(&bytes); cursor_left(&sizes);) {
    const Sort sort = ids_get(&numbering->sorts, (uint32_t)take_number(&sizes));
    const uint64_t size = take_number(&sizes);
    if (sort && size && sort_kind(model_terms(model), sort) == KIND_DECLARED)
      domain_bound(model_domains(model), sort, size);
  }
}

static bool is_own_point(const Terms *terms, const Numbering *numbering, Term point) {
  const TermInfo *info = term_info(terms, point);
  if (info->op == OP_APPLY)
    return map_get(&numbering->symbol_numbers, info->payload);
  if (info->op == OP_FIELD &&
      symbol_info(terms, info->payload)->constructor == term_payload(terms, info->args[0]))
    return false;
  const uint64_t key = open_operator(terms, point);
  return key && !(theory_of_op((Op)info->op)->flags & THEORY_ADDS_STRUCTURE) &&
         map_get(&numbering->open_operators, key);
}

/* A table lists its cells in the order of the ids of their indices. Making values again in the
 * order of their age has a model printed as it was. */
static void write_values_by_age(Writer *writer, const IdVec *roots) {
  IdVec found = {0};
  Map seen = {0};
  ids_append(&found, roots->data, roots->size);
  for (uint32_t i = 0; i < found.size; i++) {
    const TermInfo *info = term_info(writer->terms, found.data[i]);
    if (info->arity && map_add(&seen, found.data[i]))
      ids_append(&found, info->args, info->arity);
  }
  found.size = ids_sort_unique(found.data, found.size);
  vec_each (term, found)
    if (term_op(writer->terms, *term) != OP_CELLS)
      writer_term(writer, *term);
  vec_free(found);
  map_free(&seen);
}

static void write_pairs(Writer *writer, const IdVec *pairs) {
  for (uint32_t i = 0; i < pairs->size; i += 2)
    writer_put_terms(writer, pairs->data + i, 2);
  put_number(&writer->fields, 0);
}

static void write_points(Writer *writer, Model *model) {
  IdVec points = {0};
  IdVec pairs = {0};
  model_all_points(model, &points);
  vec_each (point, points) {
    const bool own = is_own_point(writer->terms, writer->numbering, *point);
    const Term value = own ? model_get(model, *point) : NO_TERM;
    if (value)
      ids_append(&pairs, (Term[]){*point, value}, 2);
  }
  write_values_by_age(writer, &pairs);
  write_pairs(writer, &pairs);
  vec_clear(pairs);
  model_suggestions(model, &pairs);
  write_pairs(writer, &pairs);
  vec_free(points);
  vec_free(pairs);
}

static void read_pairs(Reader *reader, Model *model, void (*set)(Model *, Term, Term)) {
  const Terms *terms = reader->terms;
  IdVec pair = {0};
  do {
    if (reader_terms(reader, &pair) && pair.size == 2 && term_is_value(terms, pair.data[1]) &&
        term_sort(terms, pair.data[0]) == term_sort(terms, pair.data[1]))
      set(model, pair.data[0], pair.data[1]);
  } while (pair.size);
  vec_free(pair);
}

static void write_defaults(Writer *writer, Model *model) {
  const IdVec *symbols = &writer->numbering->symbols;
  for (uint32_t i = 0; i < symbols->size; i++) {
    const SymbolInfo *info = symbol_info(writer->terms, symbols->data[i]);
    if (info->kind != SYMBOL_DECLARED || !info->arity)
      continue;
    const Term value = model_otherwise(model, symbols->data[i]);
    if (writer_put_terms(writer, &value, 1))
      put_number(&writer->fields, i);
  }
  put_number(&writer->fields, 0);
}

static void read_defaults(Reader *reader, Model *model) {
  while (take_number(&reader->fields)) {
    const Term value = reader_term(reader);
    const Symbol function =
        ids_get(&reader->numbering->symbols, (uint32_t)take_number(&reader->fields));
    if (function && value && term_is_value(reader->terms, value) &&
        term_sort(reader->terms, value) == symbol_info(reader->terms, function)->range)
      model_set_otherwise(model, function, value);
  }
}

void write_model(Model *model, Numbering *numbering, const Map *confined, Text *bytes) {
  Writer writer = {.terms = model_terms(model), .numbering = numbering};
  write_sizes(model, numbering, confined, bytes);
  write_points(&writer, model);
  write_defaults(&writer, model);
  for (TheoryId id = 0; id < THEORY_COUNT; id++)
    if (theory_table[id]->store)
      theory_table[id]->store(&writer, model);
  writer_finish(&writer, bytes);
}

void read_model(Model *model, Numbering *numbering, Cursor bytes) {
  Reader reader = {
      .terms = model_terms(model), .numbering = numbering, .domains = model_domains(model)};
  take_block(&bytes);
  reader_open(&reader, &bytes);
  read_pairs(&reader, model, model_set);
  read_pairs(&reader, model, model_suggest);
  read_defaults(&reader, model);
  for (TheoryId id = 0; id < THEORY_COUNT; id++)
    if (theory_table[id]->load)
      theory_table[id]->load(&reader, model);
  reader_finish(&reader);
}
