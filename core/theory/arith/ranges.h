/* Integers with few values, and a literal for each value.
 *
 * The bounds are those that follow from the assertions and assumptions alone. An original without
 * such bounds may have them on its distance from another, as where one variable stands for zero.
 */
#ifndef DECORUM_THEORY_ARITH_RANGES_H
#define DECORUM_THEORY_ARITH_RANGES_H

#include "theory/arith/internal.h"

/* A variable, less `base`, is one of `count` integers from `low` on. */
typedef struct SmallRange {
  int64_t low;
  uint32_t count;  /* zero if there are many */
  ArithVar base;   /* zero for none */
  ArithVar holder; /* that difference, or its negation */
  bool negated;
  uint32_t first_literal; /* from one, once they are made */
} SmallRange;

typedef struct SmallRanges {
  Arith *arith;
  SmallRange *of; /* by variable */
  IdVec literals;
} SmallRanges;

SmallRanges ranges_find(Arith *arith);
void ranges_free(SmallRanges *ranges);

/* That a variable, less its base, has this value. NO_LIT outside its range. */
Lit ranges_literal(SmallRanges *ranges, ArithVar var, int64_t value);

/* Appends the negations of the two literals that confine a variable to its range. */
void ranges_add_outside(const SmallRanges *ranges, ArithVar var, IdVec *clause);

/* Whether it is an integer so small that a few of them add up without overflow. */
static inline bool is_small_integer(const Rational *number) {
  return rational_is_integer(number) && rational_bits(number) < 56;
}

#endif
