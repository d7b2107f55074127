/* Sets and bags. In normal form there is no set.subset, bag.subbag or bag.member: inclusion is an
 * empty difference, so that its negation is witnessed like any disequality. */
#include "theory/arith/rewrite.h"
#include "term/numeral.h"
#include "theory/collection/collection.h"

static Term empty_of(Terms *terms, Sort sort) {
  const Op op = sort_kind(terms, sort) == KIND_SET ? OP_SET_EMPTY : OP_BAG_EMPTY;
  return term_make(terms, op, sort, 0, 0, NULL);
}

static Term binary(Terms *terms, Op op, Term a, Term b) {
  const Sort sort = term_sort(terms, a);
  const Term empty = empty_of(terms, sort);
  const bool difference = op == OP_SET_MINUS || op == OP_BAG_SUBTRACT || op == OP_BAG_REMOVE;
  const bool intersection = op == OP_SET_INTER || op == OP_BAG_INTER_MIN;
  if (difference ? a == empty || a == b : intersection && (a == empty || b == empty))
    return rewritten(terms, REWRITE_COLLECTION_EMPTY, empty);
  if (a == empty || b == empty)
    return rewritten(terms, REWRITE_COLLECTION_EMPTY, a == empty ? b : a);
  if (a == b && op != OP_BAG_UNION_DISJOINT)
    return rewritten(terms, REWRITE_COLLECTION_IDEMPOTENT, a);
  if (!difference && a > b)
    SWAP(Term, a, b);
  return term_make(terms, op, sort, 0, 2, (Term[]){a, b});
}

static Term member(Terms *terms, Application a) {
  const Op op = term_op(terms, a.args[1]);
  if (op == OP_SET_SINGLETON)
    return rewritten(terms, REWRITE_COLLECTION_MEMBER,
                     term_eq(terms, a.args[0], term_arg(terms, a.args[1], 0)));
  return op == OP_SET_EMPTY ? rewritten(terms, REWRITE_COLLECTION_EMPTY, TERM_FALSE)
                            : rewrite_keep(terms, a);
}

static Term count(Terms *terms, const Term *args) {
  if (term_op(terms, args[1]) == OP_BAG_EMPTY)
    return rewritten(terms, REWRITE_COLLECTION_EMPTY, term_integer(terms, SORT_INT, 0));
  return term_make(terms, OP_BAG_COUNT, SORT_INT, 0, 2, args);
}

static Term included(Terms *terms, Op difference, const Term *args) {
  const Term rest = binary(terms, difference, args[0], args[1]);
  return rewritten(terms, REWRITE_COLLECTION_INCLUSION,
                   term_eq(terms, rest, empty_of(terms, term_sort(terms, rest))));
}

Term rewrite_collection(Terms *terms, Application a) {
  switch (a.op) {
  case OP_SET_EMPTY:
  case OP_BAG_EMPTY:
  case OP_SET_SINGLETON:
    return rewrite_keep(terms, a);
  case OP_BAG_MAKE:
    if (term_is_numeral(terms, a.args[1]) && term_numeral_sign(terms, a.args[1]) <= 0)
      return rewritten(terms, REWRITE_COLLECTION_EMPTY, empty_of(terms, a.sort));
    return rewrite_keep(terms, a);
  case OP_SET_MEMBER:
    return member(terms, a);
  case OP_BAG_COUNT:
    return count(terms, a.args);
  case OP_BAG_MEMBER:
    return rewritten(terms, REWRITE_COLLECTION_MEMBER,
                     term_le(terms, term_integer(terms, SORT_INT, 1), count(terms, a.args)));
  case OP_SET_SUBSET:
    return included(terms, OP_SET_MINUS, a.args);
  case OP_BAG_SUBBAG:
    return included(terms, OP_BAG_SUBTRACT, a.args);
  default:
    return binary(terms, a.op, a.args[0], a.args[1]);
  }
}
