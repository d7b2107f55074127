/* Connectives. Nested ones stay nested, and so shared; clausification flattens what is not. */
#include "term/rewrite.h"

enum { SMALL_ARITY = 16 };

Term term_not(Terms *terms, Term a) {
  if (a == TERM_TRUE || a == TERM_FALSE)
    return term_bool(a == TERM_FALSE);
  if (term_op(terms, a) == OP_NOT)
    return term_arg(terms, a, 0);
  return term_make(terms, OP_NOT, SORT_BOOL, 0, 1, &a);
}

static Term sorted_junction(Terms *terms, Op op, const Term *args, uint32_t count) {
  const Term absorbing = term_bool(op == OP_OR);
  const Term neutral = term_bool(op != OP_OR);
  for (uint32_t i = 0; i < count; i++) {
    if (args[i] == absorbing)
      return rewritten(terms, REWRITE_JUNCTION_DECIDED, absorbing);
    if (term_op(terms, args[i]) == OP_NOT && ids_contain(args, i, term_arg(terms, args[i], 0)))
      return rewritten(terms, REWRITE_JUNCTION_DECIDED, absorbing);
  }
  if (count && args[0] == neutral) {
    args++;
    count--;
  }
  if (count <= 1)
    return count ? args[0] : neutral;
  return term_make(terms, op, SORT_BOOL, 0, count, args);
}

static Term junction(Terms *terms, Op op, const Term *args, uint32_t count) {
  Term small[SMALL_ARITY];
  Term *sorted = count <= SMALL_ARITY ? small : memory_allocate(count, sizeof(Term));
  for (uint32_t i = 0; i < count; i++)
    sorted[i] = args[i];
  const Term result = sorted_junction(terms, op, sorted, ids_sort_unique(sorted, count));
  if (sorted != small)
    free(sorted);
  return result;
}

Term term_and_all(Terms *terms, const Term *args, uint32_t count) {
  return junction(terms, OP_AND, args, count);
}

Term term_or_all(Terms *terms, const Term *args, uint32_t count) {
  return junction(terms, OP_OR, args, count);
}

Term term_and(Terms *terms, Term a, Term b) {
  return junction(terms, OP_AND, (Term[]){a, b}, 2);
}

Term term_or(Terms *terms, Term a, Term b) {
  return junction(terms, OP_OR, (Term[]){a, b}, 2);
}

Term term_implies(Terms *terms, Term a, Term b) {
  return term_or(terms, term_not(terms, a), b);
}

static bool is_negative(const Terms *terms, Term term) {
  return term == TERM_FALSE || term_op(terms, term) == OP_NOT;
}

static bool are_opposite(const Terms *terms, Term a, Term b) {
  return (term_op(terms, a) == OP_NOT && term_arg(terms, a, 0) == b) ||
         (term_op(terms, b) == OP_NOT && term_arg(terms, b, 0) == a);
}

Term rewrite_boolean_eq(Terms *terms, Term a, Term b) {
  const bool negated = is_negative(terms, a) != is_negative(terms, b);
  a = is_negative(terms, a) ? term_not(terms, a) : a;
  b = is_negative(terms, b) ? term_not(terms, b) : b;
  Term equal = TERM_TRUE;
  if (a == TERM_TRUE || b == TERM_TRUE)
    equal = a == TERM_TRUE ? b : a;
  else if (a != b)
    equal = term_plain_eq(terms, a, b);
  return negated ? term_not(terms, equal) : equal;
}

Term rewrite_boolean_ite(Terms *terms, Term condition, Term then, Term otherwise) {
  if (then == TERM_TRUE || then == condition)
    return term_or(terms, condition, otherwise);
  if (otherwise == TERM_FALSE || otherwise == condition)
    return term_and(terms, condition, then);
  if (then == TERM_FALSE || are_opposite(terms, then, condition))
    return term_and(terms, term_not(terms, condition), otherwise);
  if (otherwise == TERM_TRUE || are_opposite(terms, otherwise, condition))
    return term_implies(terms, condition, then);
  if (are_opposite(terms, then, otherwise))
    return rewrite_boolean_eq(terms, condition, then);
  return NO_TERM;
}
