/* The constructors behind theory/bitvec/rewrite.h. Arguments and results are in normal form. */
#ifndef DECORUM_THEORY_BITVEC_REWRITE_BUILD_H
#define DECORUM_THEORY_BITVEC_REWRITE_BUILD_H

#include "term/bitvec_constant.h"
#include "theory/bitvec/rewrite.h"

/* An argument with more arguments than this is not merged into its parent, which keeps the work on
 * a long chain linear. */
enum { BV_FLATTEN_LIMIT = 32 };

static inline Term bv_keep_binary(Terms *terms, Op op, Sort sort, Term a, Term b) {
  return term_make(terms, op, sort, 0, 2, (Term[]){a, b});
}

/* An associative operator over one or more arguments, which are freed. */
static inline Term bv_keep_all(Terms *terms, Op op, Sort sort, IdVec *args) {
  assert(args->size && args->data);
  const Term result =
      args->size == 1 ? args->data[0] : term_make(terms, op, sort, 0, args->size, args->data);
  vec_free(*args);
  return result;
}

/* Whether it is the sum of one monomial and a value. */
static inline bool bv_is_offset(const Terms *terms, Term term) {
  const TermInfo *info = term_info(terms, term);
  return info->op == OP_BV_ADD && info->arity == 2 && term_is_value(terms, info->args[1]);
}

/* Values: fold.c */

static inline Term bv_zero(Terms *terms, uint32_t width) {
  return term_bitvec_from_uint(terms, width, 0);
}

static inline Term bv_one(Terms *terms, uint32_t width) {
  return term_bitvec_from_uint(terms, width, 1);
}

static inline bool bv_is_zero(const Terms *terms, Term term) {
  return term_is_value(terms, term) && !term_payload(terms, term);
}

static inline bool bv_is_one(const Terms *terms, Term term) {
  return term_is_value(terms, term) && term_payload(terms, term) == 1 &&
         term_words(terms, term)[0] == 1;
}

Term bv_ones(Terms *terms, uint32_t width);
bool bv_is_ones(const Terms *terms, Term term);
bool bv_is_power_of_two(const Terms *terms, Term term, uint32_t *exponent);

/* For bvand, bvor, bvxor, bvadd, bvsub, bvmul, concat, and bvudiv and bvurem except by zero. */
Term bv_fold(Terms *terms, Op op, Term a, Term b);
Term bv_fold_extract(Terms *terms, Term value, uint32_t low, uint32_t width);
bool bv_fold_less(const Terms *terms, Term a, Term b);

/* The multiplicative inverse of an odd value. */
Term bv_fold_inverse(Terms *terms, Term value);

/* Equalities: equality.c */

Term bv_equals_zero(Terms *terms, Term term);

/* Slices: slice.c */

Term bv_extract(Terms *terms, Term term, uint32_t low, uint32_t width);
Term bv_concat_all(Terms *terms, const Term *pieces, uint32_t count);
Term bv_concat(Terms *terms, Term high, Term low);
Term bv_zero_extend(Terms *terms, Term term, uint32_t extra);
Term bv_sign_extend(Terms *terms, Term term, uint32_t extra);
Term bv_repeat(Terms *terms, Term term, uint32_t times);
Term bv_rotate_left(Terms *terms, Term term, uint32_t amount);
Term bv_shift_by(Terms *terms, Op op, Term term, uint32_t amount);
Term bv_shift(Terms *terms, Op op, Term term, Term amount);

/* Bits: bitwise.c */

Term bv_from_formula(Terms *terms, Term formula);
Term bv_to_formula(Terms *terms, Term bit);
Term bv_is_negative(Terms *terms, Term term);
Term bv_not(Terms *terms, Term term);
Term bv_bitwise(Terms *terms, Op op, const Term *args, uint32_t count);

/* Arithmetic: arithmetic.c */

Term bv_sum(Terms *terms, const Term *args, uint32_t count);
Term bv_subtract(Terms *terms, Term a, Term b);
Term bv_negate(Terms *terms, Term term);
Term bv_product(Terms *terms, const Term *args, uint32_t count);
Term bv_unsigned_divide(Terms *terms, Op op, Term a, Term b);
Term bv_signed_divide(Terms *terms, Op op, Term a, Term b);

/* Order: order.c */

Term bv_unsigned_less(Terms *terms, Term a, Term b);
Term bv_signed_less(Terms *terms, Term a, Term b);

#endif
