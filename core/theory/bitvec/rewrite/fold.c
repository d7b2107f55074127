/* Arithmetic on values. */
#include "theory/bitvec/rewrite/build.h"

Term bv_ones(Terms *terms, uint32_t width) {
  if (width <= 64)
    return term_bitvec_from_uint(terms, width, UINT64_MAX);
  return bv_fold(terms, OP_BV_SUB, bv_zero(terms, width), bv_one(terms, width));
}

static uint32_t count_ones(const Terms *terms, Term value) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < term_payload(terms, value); i++)
    count += (uint32_t)__builtin_popcount(term_words(terms, value)[i]);
  return count;
}

bool bv_is_ones(const Terms *terms, Term term) {
  return term_is_value(terms, term) && count_ones(terms, term) == term_width(terms, term);
}

bool bv_is_power_of_two(const Terms *terms, Term term, uint32_t *exponent) {
  if (!term_is_value(terms, term) || count_ones(terms, term) != 1)
    return false;
  const uint32_t top = term_payload(terms, term) - 1;
  *exponent = 32 * top + (uint32_t)__builtin_ctz(term_words(terms, term)[top]);
  return true;
}

static uint64_t fold_words(Op op, uint64_t a, uint64_t b, uint32_t width_of_b) {
  switch (op) {
  case OP_BV_AND:
    return a & b;
  case OP_BV_OR:
    return a | b;
  case OP_BV_XOR:
    return a ^ b;
  case OP_BV_ADD:
    return a + b;
  case OP_BV_SUB:
    return a - b;
  case OP_BV_MUL:
    return a * b;
  case OP_CONCAT:
    return a << width_of_b | b;
  default:
    assert(b);
    return op == OP_BV_UDIV ? a / b : a % b;
  }
}

static void fold_numbers(Op op, mpz_t a, const mpz_t b, uint32_t width_of_b) {
  static void (*const operations[])(mpz_ptr, mpz_srcptr, mpz_srcptr) = {
      [OP_BV_AND] = mpz_and, [OP_BV_OR] = mpz_ior,      [OP_BV_XOR] = mpz_xor,
      [OP_BV_ADD] = mpz_add, [OP_BV_SUB] = mpz_sub,     [OP_BV_MUL] = mpz_mul,
      [OP_CONCAT] = mpz_ior, [OP_BV_UDIV] = mpz_tdiv_q, [OP_BV_UREM] = mpz_tdiv_r,
  };
  if (op == OP_CONCAT)
    mpz_mul_2exp(a, a, width_of_b);
  operations[op](a, a, b);
}

Term bv_fold(Terms *terms, Op op, Term a, Term b) {
  const uint32_t width_of_b = term_width(terms, b);
  const uint32_t width = op == OP_CONCAT ? term_width(terms, a) + width_of_b : width_of_b;
  if (width <= 64) {
    const uint64_t word =
        fold_words(op, term_bitvec_to_uint(terms, a), term_bitvec_to_uint(terms, b), width_of_b);
    return term_bitvec_from_uint(terms, width, word);
  }
  mpz_t left;
  mpz_t right;
  mpz_inits(left, right, NULL);
  term_bitvec_to_mpz(terms, a, left);
  term_bitvec_to_mpz(terms, b, right);
  fold_numbers(op, left, right, width_of_b);
  const Term value = term_bitvec_from_mpz(terms, width, left);
  mpz_clears(left, right, NULL);
  return value;
}

Term bv_fold_extract(Terms *terms, Term value, uint32_t low, uint32_t width) {
  if (low + width <= 64)
    return term_bitvec_from_uint(terms, width, term_bitvec_to_uint(terms, value) >> low);
  const uint32_t end = MIN(term_payload(terms, value), (low + width - 1) / 32 + 1);
  if (low / 32 >= end)
    return bv_zero(terms, width);
  mpz_t number;
  mpz_init(number);
  mpz_import(number, end - low / 32, -1, sizeof(uint32_t), 0, 0,
             term_words(terms, value) + low / 32);
  mpz_tdiv_q_2exp(number, number, low % 32);
  const Term slice = term_bitvec_from_mpz(terms, width, number);
  mpz_clear(number);
  return slice;
}

bool bv_fold_less(const Terms *terms, Term a, Term b) {
  uint32_t count = term_payload(terms, a);
  if (count != term_payload(terms, b))
    return count < term_payload(terms, b);
  while (count--)
    if (term_words(terms, a)[count] != term_words(terms, b)[count])
      return term_words(terms, a)[count] < term_words(terms, b)[count];
  return false;
}

Term bv_fold_inverse(Terms *terms, Term value) {
  assert(term_bitvec_bit(terms, value, 0));
  const uint32_t width = term_width(terms, value);
  if (bv_is_one(terms, value) || bv_is_ones(terms, value))
    return value;
  mpz_t number;
  mpz_t modulus;
  mpz_inits(number, modulus, NULL);
  term_bitvec_to_mpz(terms, value, number);
  mpz_setbit(modulus, width);
  mpz_invert(number, number, modulus);
  const Term inverse = term_bitvec_from_mpz(terms, width, number);
  mpz_clears(number, modulus, NULL);
  return inverse;
}
