/* Arrays: their language, and the descriptor. */
#include "term/signature_rules.h"
#include "theory/array/array.h"
#include "theory/array/evaluate.h"
#include "theory/array/rewrite.h"

static Sort cell_sort_at(const SortCheck *call, uint32_t position) {
  return sort_info(call->terms, call_sort(call, position))->cell;
}

static bool expect_array_and_index(SortCheck *call) {
  return call_expect_kind(call, 0, KIND_ARRAY) && call_expect(call, 1, call_index_sort(call, 0));
}

static Term check_select(SortCheck *call) {
  return expect_array_and_index(call) ? call_make(call, cell_sort_at(call, 0), 0) : NO_TERM;
}

static Term check_store(SortCheck *call) {
  if (!expect_array_and_index(call) || !call_expect(call, 2, cell_sort_at(call, 0)))
    return NO_TERM;
  return call_make(call, call_sort(call, 0), 0);
}

static Term check_const_array(SortCheck *call) {
  if (!call_expect_ascribed(call, KIND_ARRAY) ||
      !call_expect(call, 0, sort_info(call->terms, call->ascribed)->cell))
    return NO_TERM;
  return call_make(call, call->ascribed, 0);
}

static const Signature signatures[] = {
    {"select", OP_SELECT, 0, 2, 2, check_select},
    {"store", OP_STORE, 0, 3, 3, check_store},
    {"const", OP_CONST_ARRAY, 0, 1, 1, check_const_array},
    {0},
};

static Term spell(Terms *terms, Sort sort, Term default_cell, const Term *entries, size_t count) {
  Term array = term_make(terms, OP_CONST_ARRAY, sort, 0, 1, &default_cell);
  for (size_t i = 0; i < count; i++)
    array =
        term_make(terms, OP_STORE, sort, 0, 3, (Term[]){array, entries[2 * i], entries[2 * i + 1]});
  return array;
}

const SortClass array_sorts = {
    .name = "Array", .phrase = "an array", .theory = THEORY_ARRAY, .parameters = 2, .spell = spell};

const Theory array_theory = {
    .name = "array",
    .flags = THEORY_IS_TOTAL | THEORY_IS_CONTAINER | THEORY_COMPARES_KEYS,
    .signatures = signatures,
    .rewrite = rewrite_array,
    .semantics = &array_semantics,
    .solver = &array_solver,
    .preprocessor = &array_preprocessor,
};
