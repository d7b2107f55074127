#include "theory/array/rewrite.h"

/* How far a read looks down a chain of stores. Comparing values is far cheaper than rewriting. */
enum { STORE_WALK_LIMIT = 4096, REWRITTEN_COMPARISON_COST = 32 };

Term term_select(Terms *terms, Term array, Term index) {
  uint32_t work = 0;
  while (term_op(terms, array) == OP_STORE && work < STORE_WALK_LIMIT) {
    const Term *store = term_args(terms, array);
    const Term same = term_eq(terms, store[1], index);
    if (same == TERM_TRUE)
      return rewritten(terms, REWRITE_ARRAY_READ_OVER_WRITE, store[2]);
    if (same != TERM_FALSE)
      break;
    work += term_is_value(terms, index) ? 1 : REWRITTEN_COMPARISON_COST;
    array = store[0];
  }
  if (term_op(terms, array) == OP_CONST_ARRAY)
    return rewritten(terms, REWRITE_ARRAY_READ_CONSTANT, term_arg(terms, array, 0));
  const Sort cell = sort_info(terms, term_sort(terms, array))->cell;
  const Term read = term_make(terms, OP_SELECT, cell, 0, 2, (Term[]){array, index});
  return work ? rewritten(terms, REWRITE_ARRAY_READ_OVER_WRITE, read) : read;
}

static bool already_holds(const Terms *terms, Term array, Term index, Term cell) {
  if (term_op(terms, array) == OP_CONST_ARRAY)
    return term_arg(terms, array, 0) == cell;
  return term_op(terms, cell) == OP_SELECT && term_arg(terms, cell, 0) == array &&
         term_arg(terms, cell, 1) == index;
}

Term term_store(Terms *terms, Term array, Term index, Term cell) {
  const bool overwrites = term_op(terms, array) == OP_STORE && term_arg(terms, array, 1) == index;
  const Term args[] = {overwrites ? term_arg(terms, array, 0) : array, index, cell};
  if (already_holds(terms, args[0], index, cell))
    return rewritten(terms, REWRITE_ARRAY_REDUNDANT_WRITE, args[0]);
  const Term store = term_make(terms, OP_STORE, term_sort(terms, array), 0, 3, args);
  return overwrites ? rewritten(terms, REWRITE_ARRAY_OVERWRITE, store) : store;
}

Term rewrite_array(Terms *terms, Application a) {
  if (a.op == OP_SELECT)
    return term_select(terms, a.args[0], a.args[1]);
  if (a.op == OP_STORE)
    return term_store(terms, a.args[0], a.args[1], a.args[2]);
  return rewrite_keep(terms, a);
}
