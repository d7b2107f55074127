/* Polynomials of small degree over a thousand unknowns, in graded lexicographic order. */
#ifndef DECORUM_THEORY_ARITH_NONLINEAR_POLYNOMIAL_H
#define DECORUM_THEORY_ARITH_NONLINEAR_POLYNOMIAL_H

#include "util/rational.h"
#include "util/vector.h"

enum { UNKNOWN_BITS = 10, MOST_UNKNOWNS = (1 << UNKNOWN_BITS) - 1, MOST_DEGREE = 6 };

/* A product of unknowns, which count from one. From the top it has the degree, and then the
 * unknowns in descending order, so that the order of words is that of monomials. Zero is 1. */
typedef uint64_t Power;

typedef struct Summand {
  Power power;
  Rational coefficient;
} Summand;

/* The powers descend, and no coefficient is zero. */
typedef VEC(Summand) Polynomial;

static inline uint32_t power_degree(Power power) {
  return (uint32_t)(power >> UNKNOWN_BITS * MOST_DEGREE);
}

/* Zero from the degree on. */
static inline uint32_t power_unknown(Power power, uint32_t index) {
  return index < MOST_DEGREE
             ? (uint32_t)(power >> UNKNOWN_BITS * (MOST_DEGREE - 1 - index)) & MOST_UNKNOWNS
             : 0;
}

Power power_of(uint32_t unknown);

/* The degrees add up to MOST_DEGREE at most. */
Power power_multiply(Power a, Power b);

/* What is left of `a` without the unknowns that it has in common with `b`. */
Power power_cancel(Power a, Power b);

static inline bool power_divides(Power divisor, Power power) {
  return !power_cancel(divisor, power);
}

void polynomial_free(Polynomial *polynomial);
void polynomial_add_summand(Polynomial *sum, Power power, const Rational *coefficient);

/* sum += coefficient * power * addend */
void polynomial_add(Polynomial *sum, const Polynomial *addend, Power power,
                    const Rational *coefficient);

/* Makes the leading coefficient one. */
void polynomial_make_monic(Polynomial *polynomial);

static inline Power polynomial_lead(const Polynomial *polynomial) {
  return polynomial->size ? polynomial->data[0].power : 0;
}

#endif
