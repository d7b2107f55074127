/* Exact rationals that stay in machine words and overflow into GMP.
 *
 * A value is always in lowest terms, and is small whenever it fits, so equal values have equal
 * forms. A zeroed Rational is 0. A big one owns memory: assignment moves it, rational_set copies it
 * and rational_free releases it. A result must be initialised, and may be one of the operands.
 */
#ifndef DECORUM_UTIL_RATIONAL_H
#define DECORUM_UTIL_RATIONAL_H

#include "util/memory.h"

#include <assert.h>
#include <gmp.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct Rational {
  union {
    int64_t numerator; /* never INT64_MIN, so negation cannot overflow */
    mpq_ptr big;
  };
  int64_t excess; /* the denominator less one, so zero for a small integer; -1 if big */
} Rational;

static const Rational RATIONAL_ZERO = {.numerator = 0};
static const Rational RATIONAL_ONE = {.numerator = 1};
static const Rational RATIONAL_MINUS_ONE = {.numerator = -1};

/* Room for a small value to pose as a read-only mpq_t, without allocation. */
typedef struct RationalView {
  mpq_t value;
  mp_limb_t limbs[2];
} RationalView;

/* Valid while both arguments are, unchanged. */
mpq_srcptr rational_view(const Rational *a, RationalView *view);

/* `value` is in lowest terms. */
void rational_set_mpq(Rational *result, mpq_srcptr value);
void rational_set_mpz(Rational *result, mpz_srcptr value);
void rational_set_int(Rational *result, int64_t value);

/* `value` is finite. */
void rational_set_double(Rational *result, double value);

/* The general cases of the inline functions below. */
void rational_free_big(Rational *a);
double rational_approximate_big(const Rational *a);
void rational_add_general(Rational *result, const Rational *a, const Rational *b);
void rational_sub_general(Rational *result, const Rational *a, const Rational *b);
void rational_mul_general(Rational *result, const Rational *a, const Rational *b);
void rational_add_product_general(Rational *sum, const Rational *a, const Rational *b);
void rational_div_general(Rational *result, const Rational *a, const Rational *b);
void rational_divide_exactly_general(Rational *a, const Rational *b);
int rational_compare_general(const Rational *a, const Rational *b);

void rational_floor(Rational *result, const Rational *a);
void rational_ceil(Rational *result, const Rational *a);
void rational_denominator(Rational *result, const Rational *a);

/* The largest g >= 0 such that a and b are both integer multiples of g; fractions are allowed. */
void rational_gcd(Rational *result, const Rational *a, const Rational *b);

/* The smallest positive number that is an integer multiple of both; neither is zero. */
void rational_lcm(Rational *result, const Rational *a, const Rational *b);

/* SMT-LIB's division: a = b * div + mod with 0 <= mod < |b|, for b other than zero. */
void rational_euclidean_div(Rational *result, const Rational *a, const Rational *b);
void rational_euclidean_mod(Rational *result, const Rational *a, const Rational *b);

/* Of numerator and denominator together. */
uint64_t rational_bits(const Rational *a);
uint32_t rational_hash(const Rational *a);

/* `value` is not INT64_MIN. The result needs no freeing. */
static inline Rational rational_small(int64_t value) {
  assert(value != INT64_MIN);
  return (Rational){.numerator = value};
}

static inline bool rational_is_big(const Rational *a) {
  return a->excess < 0;
}

/* What an operation on it costs a Budget, roughly. */
static inline uint32_t rational_steps(const Rational *a) {
  return rational_is_big(a) ? 16 : 1;
}

/* Leaves zero. */
static inline void rational_free(Rational *a) {
  if (rational_is_big(a))
    rational_free_big(a);
  *a = RATIONAL_ZERO;
}

/* Gives `value`, and any memory that it owns, to `result`. */
static inline void rational_move(Rational *result, Rational value) {
  if (rational_is_big(result))
    rational_free_big(result);
  *result = value;
}

static inline void rational_set(Rational *result, const Rational *a) {
  if (rational_is_big(a))
    rational_set_mpq(result, a->big);
  else
    rational_move(result, *a);
}

static inline Rational rational_copy(const Rational *a) {
  Rational copy = RATIONAL_ZERO;
  rational_set(&copy, a);
  return copy;
}

static inline int rational_sign(const Rational *a) {
  return rational_is_big(a) ? mpq_sgn(a->big) : COMPARE(a->numerator, 0);
}

/* For heuristics. NaN if it is far outside the range of a double. */
static inline double rational_approximate(const Rational *a) {
  if (rational_is_big(a))
    return rational_approximate_big(a);
  return a->excess ? (double)a->numerator / (double)(a->excess + 1) : (double)a->numerator;
}

static inline bool rational_is_zero(const Rational *a) {
  return !(a->numerator | a->excess);
}

static inline bool rational_is(const Rational *a, int64_t value) {
  return !a->excess && a->numerator == value;
}

static inline bool rational_is_integer(const Rational *a) {
  return !a->excess || (rational_is_big(a) && !mpz_cmp_ui(mpq_denref(a->big), 1));
}

static inline bool rational_equal(const Rational *a, const Rational *b) {
  if (a->excess != b->excess)
    return false;
  return rational_is_big(a) ? mpq_equal(a->big, b->big) : a->numerator == b->numerator;
}

/* -1, 0 or 1. */
static inline int rational_compare(const Rational *a, const Rational *b) {
  if (a->excess | b->excess)
    return rational_compare_general(a, b);
  return COMPARE(a->numerator, b->numerator);
}

static inline void rational_negate(Rational *a) {
  if (rational_is_big(a))
    mpq_neg(a->big, a->big);
  else
    a->numerator = -a->numerator;
}

static inline void rational_abs(Rational *a) {
  if (rational_sign(a) < 0)
    rational_negate(a);
}

static inline void rational_add(Rational *result, const Rational *a, const Rational *b) {
  int64_t sum = 0;
  if ((a->excess | b->excess) || __builtin_add_overflow(a->numerator, b->numerator, &sum) ||
      sum == INT64_MIN)
    rational_add_general(result, a, b);
  else
    rational_move(result, rational_small(sum));
}

static inline void rational_sub(Rational *result, const Rational *a, const Rational *b) {
  int64_t difference = 0;
  if ((a->excess | b->excess) || __builtin_sub_overflow(a->numerator, b->numerator, &difference) ||
      difference == INT64_MIN)
    rational_sub_general(result, a, b);
  else
    rational_move(result, rational_small(difference));
}

static inline void rational_mul(Rational *result, const Rational *a, const Rational *b) {
  int64_t product = 0;
  if ((a->excess | b->excess) || __builtin_mul_overflow(a->numerator, b->numerator, &product) ||
      product == INT64_MIN)
    rational_mul_general(result, a, b);
  else
    rational_move(result, rational_small(product));
}

/* b is not zero. */
static inline void rational_div(Rational *result, const Rational *a, const Rational *b) {
  if (!(a->excess | b->excess) && (b->numerator == 1 || b->numerator == -1))
    rational_move(result, rational_small(a->numerator * b->numerator));
  else
    rational_div_general(result, a, b);
}

/* a /= b, for integers of which b divides a. */
static inline void rational_divide_exactly(Rational *a, const Rational *b) {
  if (a->excess | b->excess)
    rational_divide_exactly_general(a, b);
  else if (b->numerator != 1)
    a->numerator /= b->numerator;
}

/* sum += a * b */
static inline void rational_add_product(Rational *sum, const Rational *a, const Rational *b) {
  int64_t word = 0;
  if ((sum->excess | a->excess | b->excess) ||
      __builtin_mul_overflow(a->numerator, b->numerator, &word) ||
      __builtin_add_overflow(word, sum->numerator, &word) || word == INT64_MIN)
    rational_add_product_general(sum, a, b);
  else
    sum->numerator = word;
}

#endif
