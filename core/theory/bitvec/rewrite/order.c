/* The two orders. */
#include "theory/bitvec/rewrite/build.h"

Term bv_unsigned_less(Terms *terms, Term a, Term b) {
  if (a == b || bv_is_zero(terms, b) || bv_is_ones(terms, a))
    return TERM_FALSE;
  if (term_is_value(terms, a) && term_is_value(terms, b))
    return term_bool(bv_fold_less(terms, a, b));
  if (term_width(terms, a) == 1) {
    const Term a_is_zero = term_not(terms, bv_to_formula(terms, a));
    return term_and(terms, a_is_zero, bv_to_formula(terms, b));
  }
  if (bv_is_zero(terms, a) || bv_is_ones(terms, b))
    return term_not(terms, rewrite_bitvec_eq(terms, a, b));
  if (bv_is_one(terms, b))
    return bv_equals_zero(terms, a);
  if (term_op(terms, a) == OP_BV_UREM && term_arg(terms, a, 1) == b)
    return term_not(terms, bv_equals_zero(terms, b));
  if (term_op(terms, b) == OP_BV_UREM && term_arg(terms, b, 0) == a)
    return TERM_FALSE;
  return bv_keep_binary(terms, OP_BV_ULT, SORT_BOOL, a, b);
}

Term bv_signed_less(Terms *terms, Term a, Term b) {
  if (a == b)
    return TERM_FALSE;
  if (bv_is_zero(terms, b))
    return bv_is_negative(terms, a);
  if (bv_is_ones(terms, a))
    return term_not(terms, bv_is_negative(terms, b));
  if (term_width(terms, a) == 1)
    return bv_unsigned_less(terms, b, a);
  if (term_is_value(terms, a) && term_is_value(terms, b)) {
    const Term a_negative = bv_is_negative(terms, a);
    return a_negative == bv_is_negative(terms, b) ? bv_unsigned_less(terms, a, b) : a_negative;
  }
  return bv_keep_binary(terms, OP_BV_SLT, SORT_BOOL, a, b);
}
