/* Numbers a + b*delta for a positive infinitesimal delta, which turn strict bounds into weak ones
 * (Dutertre and de Moura, Section 5). They own memory as a Rational does. */
#ifndef DECORUM_THEORY_ARITH_DELTA_H
#define DECORUM_THEORY_ARITH_DELTA_H

#include "util/rational.h"

typedef struct Delta {
  Rational real;
  Rational infinitesimal;
} Delta;

static const Delta DELTA_ZERO = {{.numerator = 0}, {.numerator = 0}};
static const Rational ONE_HALF = {.numerator = 1, .excess = 1};

static inline void delta_free(Delta *a) {
  rational_free(&a->real);
  rational_free(&a->infinitesimal);
}

static inline void delta_set(Delta *result, const Delta *a) {
  rational_set(&result->real, &a->real);
  rational_set(&result->infinitesimal, &a->infinitesimal);
}

static inline Delta delta_copy(const Delta *a) {
  return (Delta){rational_copy(&a->real), rational_copy(&a->infinitesimal)};
}

static inline int delta_compare(const Delta *a, const Delta *b) {
  const int order = rational_compare(&a->real, &b->real);
  return order ? order : rational_compare(&a->infinitesimal, &b->infinitesimal);
}

static inline bool delta_equal(const Delta *a, const Delta *b) {
  return rational_equal(&a->real, &b->real) && rational_equal(&a->infinitesimal, &b->infinitesimal);
}

static inline int delta_sign(const Delta *a) {
  const int sign = rational_sign(&a->real);
  return sign ? sign : rational_sign(&a->infinitesimal);
}

static inline bool delta_is_integer(const Delta *a) {
  return rational_is_integer(&a->real) && rational_is_zero(&a->infinitesimal);
}

static inline void delta_negate(Delta *a) {
  rational_negate(&a->real);
  rational_negate(&a->infinitesimal);
}

static inline void delta_add(Delta *result, const Delta *a, const Delta *b) {
  rational_add(&result->real, &a->real, &b->real);
  rational_add(&result->infinitesimal, &a->infinitesimal, &b->infinitesimal);
}

static inline void delta_sub(Delta *result, const Delta *a, const Delta *b) {
  rational_sub(&result->real, &a->real, &b->real);
  rational_sub(&result->infinitesimal, &a->infinitesimal, &b->infinitesimal);
}

static inline void delta_mul(Delta *result, const Delta *a, const Rational *factor) {
  rational_mul(&result->real, &a->real, factor);
  rational_mul(&result->infinitesimal, &a->infinitesimal, factor);
}

static inline void delta_div(Delta *result, const Delta *a, const Rational *divisor) {
  rational_div(&result->real, &a->real, divisor);
  rational_div(&result->infinitesimal, &a->infinitesimal, divisor);
}

/* sum += a * factor */
static inline void delta_add_product(Delta *sum, const Delta *a, const Rational *factor) {
  rational_add_product(&sum->real, &a->real, factor);
  if (!rational_is_zero(&a->infinitesimal))
    rational_add_product(&sum->infinitesimal, &a->infinitesimal, factor);
}

static inline void delta_floor(Delta *a) {
  if (!rational_is_integer(&a->real))
    rational_floor(&a->real, &a->real);
  else if (rational_sign(&a->infinitesimal) < 0)
    rational_sub(&a->real, &a->real, &RATIONAL_ONE);
  rational_free(&a->infinitesimal);
}

static inline void delta_ceil(Delta *a) {
  delta_negate(a);
  delta_floor(a);
  delta_negate(a);
}

/* To the nearest integer. */
static inline void delta_round(Delta *a) {
  rational_add(&a->real, &a->real, &ONE_HALF);
  delta_floor(a);
}

#endif
