/* Sums, products and divisions. */
#include "theory/bitvec/rewrite/polynomial.h"

Term bv_sum(Terms *terms, const Term *args, uint32_t count) {
  const uint32_t width = term_width(terms, args[0]);
  if (width == 1)
    return bv_bitwise(terms, OP_BV_XOR, args, count);
  BvPolynomial sum = bv_polynomial_new(terms, width);
  const Term one = bv_one(terms, width);
  for (uint32_t i = 0; i < count; i++)
    bv_polynomial_add(&sum, one, args[i]);
  return bv_polynomial_finish(&sum);
}

Term bv_subtract(Terms *terms, Term a, Term b) {
  if (term_width(terms, a) == 1)
    return bv_bitwise(terms, OP_BV_XOR, (Term[]){a, b}, 2);
  BvPolynomial difference = bv_polynomial_difference(terms, a, b);
  return bv_polynomial_finish(&difference);
}

Term bv_negate(Terms *terms, Term term) {
  return bv_subtract(terms, bv_zero(terms, term_width(terms, term)), term);
}

/* A factor as a coefficient times the rest, which is NO_TERM for a value. */
static BvMonomial split_factor(Terms *terms, Term factor) {
  const uint32_t width = term_width(terms, factor);
  BvMonomial result = {bv_one(terms, width), factor};
  BvPolynomial parts = bv_polynomial_new(terms, width);
  bv_polynomial_add(&parts, result.coefficient, factor);
  if (!parts.monomials.size)
    result = (BvMonomial){parts.constant, NO_TERM};
  else if (parts.monomials.size == 1 && bv_is_zero(terms, parts.constant))
    result = parts.monomials.data[0];
  vec_free(parts.monomials);
  return result;
}

Term bv_product(Terms *terms, const Term *args, uint32_t count) {
  const uint32_t width = term_width(terms, args[0]);
  if (width == 1)
    return bv_bitwise(terms, OP_BV_AND, args, count);
  Term coefficient = bv_one(terms, width);
  Term product = NO_TERM;
  for (uint32_t i = 0; i < count; i++) {
    const BvMonomial factor = split_factor(terms, args[i]);
    coefficient = bv_fold(terms, OP_BV_MUL, coefficient, factor.coefficient);
    product = bv_multiply_products(terms, product, factor.product);
  }
  if (!product)
    return coefficient;
  BvPolynomial result = bv_polynomial_new(terms, width);
  bv_polynomial_add(&result, coefficient, product);
  return bv_polynomial_finish(&result);
}

Term bv_unsigned_divide(Terms *terms, Op op, Term a, Term b) {
  const uint32_t width = term_width(terms, a);
  const bool quotient = op == OP_BV_UDIV;
  const Term zero = bv_zero(terms, width);
  if (b == zero)
    return quotient ? bv_ones(terms, width) : a;
  if (term_is_value(terms, a) && term_is_value(terms, b))
    return bv_fold(terms, op, a, b);
  if (width == 1)
    return bv_bitwise(terms, quotient ? OP_BV_OR : OP_BV_AND, (Term[]){a, bv_not(terms, b)}, 2);
  uint32_t exponent = 0;
  if (bv_is_power_of_two(terms, b, &exponent)) {
    if (quotient)
      return bv_shift_by(terms, OP_BV_LSHR, a, exponent);
    return exponent ? bv_zero_extend(terms, bv_extract(terms, a, 0, exponent), width - exponent)
                    : zero;
  }
  if (a == b || a == zero) {
    if (!quotient)
      return zero;
    const Term otherwise = a == zero ? zero : bv_one(terms, width);
    return term_ite(terms, bv_equals_zero(terms, b), bv_ones(terms, width), otherwise);
  }
  if (!quotient && term_op(terms, a) == OP_BV_UREM && term_arg(terms, a, 1) == b)
    return a;
  return bv_keep_binary(terms, op, term_sort(terms, a), a, b);
}

static Term negate_if(Terms *terms, Term condition, Term term) {
  return term_ite(terms, condition, bv_negate(terms, term), term);
}

Term bv_signed_divide(Terms *terms, Op op, Term a, Term b) {
  const Term a_negative = bv_is_negative(terms, a);
  const Term b_negative = bv_is_negative(terms, b);
  const Term same_sign = term_eq(terms, a_negative, b_negative);
  const Term dividend = negate_if(terms, a_negative, a);
  const Term divisor = negate_if(terms, b_negative, b);
  if (op == OP_BV_SDIV) {
    const Term quotient = bv_unsigned_divide(terms, OP_BV_UDIV, dividend, divisor);
    return negate_if(terms, term_not(terms, same_sign), quotient);
  }
  const Term magnitude = bv_unsigned_divide(terms, OP_BV_UREM, dividend, divisor);
  const Term remainder = negate_if(terms, a_negative, magnitude);
  if (op == OP_BV_SREM)
    return remainder;
  const Term follows_divisor = term_or(terms, same_sign, bv_equals_zero(terms, magnitude));
  return term_ite(terms, follows_divisor, remainder, bv_sum(terms, (Term[]){remainder, b}, 2));
}
