/* Arrays: their language, and the descriptor. */
#include "term/signature_rules.h"
#include "theory/array/array.h"
#include "theory/array/closure.h"
#include "theory/array/evaluate.h"
#include "theory/array/rewrite.h"

static Sort cell_sort_at(const SortCheck *call, uint32_t position) {
  return sort_info(call->terms, call_sort(call, position))->cell;
}

/* Checks the array and the indices, which `rest` arguments follow. Gives the indices as one term.
 */
static Term expect_array_and_index(SortCheck *call, uint32_t rest) {
  if (!call_expect_kind(call, 0, KIND_ARRAY))
    return NO_TERM;
  const Sort index = call_index_sort(call, 0);
  uint32_t count = 0;
  const Sort *sorts = sort_components(call->terms, &index, &count);
  if (call->arity != 1 + count + rest)
    return call_refuse(call, MISMATCH_ARITY, 1 + count + rest, NULL);
  for (uint32_t i = 0; i < count; i++)
    if (!call_expect(call, 1 + i, sorts[i]))
      return NO_TERM;
  return term_tuple(call->terms, index, call->args + 1);
}

static Term check_select(SortCheck *call) {
  const Term index = expect_array_and_index(call, 0);
  if (!index)
    return NO_TERM;
  return term_make(call->terms, OP_SELECT, cell_sort_at(call, 0), 0, 2,
                   (Term[]){call->args[0], index});
}

static Term check_store(SortCheck *call) {
  const Term index = expect_array_and_index(call, 1);
  if (!index || !call_expect(call, call->arity - 1, cell_sort_at(call, 0)))
    return NO_TERM;
  const Term args[] = {call->args[0], index, call->args[call->arity - 1]};
  return term_make(call->terms, OP_STORE, call_sort(call, 0), 0, 3, args);
}

static Term check_const_array(SortCheck *call) {
  if (!call_expect_ascribed(call, KIND_ARRAY) ||
      !call_expect(call, 0, sort_info(call->terms, call->ascribed)->cell))
    return NO_TERM;
  return call_make(call, call->ascribed, 0);
}

static const Signature signatures[] = {
    {"select", OP_SELECT, 0, 2, ANY_ARITY, check_select},
    {"store", OP_STORE, 0, 3, ANY_ARITY, check_store},
    {"const", OP_CONST_ARRAY, 0, 1, 1, check_const_array},
    {0},
};

/* A select or store, with the components of a tuple in the place of its index. */
static Term spread_index(Terms *terms, Application a) {
  const TermInfo index = *term_info(terms, a.args[1]);
  if (index.op != OP_CONSTRUCT || !sort_info(terms, index.sort)->tuple)
    return term_make(terms, a.op, a.sort, 0, a.arity, a.args);
  IdVec args = {0};
  vec_push(args, a.args[0]);
  ids_append(&args, index.args, index.arity);
  ids_append(&args, a.args + 2, a.arity - 2);
  const Term spread = term_make(terms, a.op, a.sort, 0, args.size, args.data);
  vec_free(args);
  return spread;
}

static Term raise_array(Terms *terms, Term term, uint32_t *variables) {
  const TermInfo info = *term_info(terms, term);
  if (info.op == OP_LAMBDA)
    return written_lambda(terms, term, variables);
  if (info.op != OP_SELECT && info.op != OP_STORE)
    return NO_TERM;
  const Term spread =
      spread_index(terms, (Application){(Op)info.op, info.sort, 0, info.arity, info.args});
  return spread == term ? NO_TERM : spread;
}

static Term spell(Terms *terms, Sort sort, Term default_cell, const Term *entries, size_t count) {
  Term array = term_make(terms, OP_CONST_ARRAY, sort, 0, 1, &default_cell);
  for (size_t i = 0; i < count; i++)
    array = spread_index(terms, (Application){OP_STORE, sort, 0, 3,
                                              (Term[]){array, entries[2 * i], entries[2 * i + 1]}});
  return array;
}

const SortClass array_sorts = {.name = "Array",
                               .alias = "=>",
                               .phrase = "an array",
                               .theory = THEORY_ARRAY,
                               .parameters = 2,
                               .spell = spell,
                               .lambda = convert_lambda};

const SortClass template_sorts = {.name = "@Template", .theory = THEORY_ARRAY, .internal = true};

const Theory array_theory = {
    .name = "array",
    .flags = THEORY_IS_TOTAL | THEORY_IS_CONTAINER | THEORY_COMPARES_KEYS,
    .signatures = signatures,
    .raise = raise_array,
    .rewrite = rewrite_array,
    .semantics = &array_semantics,
    .solver = &array_solver,
    .preprocessor = &array_preprocessor,
};
