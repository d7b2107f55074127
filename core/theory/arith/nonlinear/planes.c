/* Lemmas about one product xy. Each multiplies a comparison of x with a number a by one of y with a
 * number b, since (x - a)(y - b) is linear in xy, x and y. */
#include "theory/arith/nonlinear/round.h"

/* sign * (var - at), and how it relates to zero. Without premises it is a guess. */
typedef struct Threshold {
  ArithVar var;
  const Rational *at;
  int sign;
  Relation relation;
  Why why;
} Threshold;

static Why premises_of(Round *round, Threshold test) {
  if (test.why)
    return test.why;
  Linear sum = {0};
  linear_push(&sum, test.var, &RATIONAL_ONE);
  rational_sub(&sum.constant, &RATIONAL_ZERO, test.at);
  if (test.sign < 0)
    linear_scale(&sum, &RATIONAL_MINUS_ONE);
  return why_guess(round, sum, test.relation);
}

static Fact multiply(ArithVar product, Threshold x, Threshold y) {
  Fact fact = {.relation = relation_of_product(x.relation, y.relation)};
  linear_push(&fact.sum, product, &RATIONAL_MINUS_ONE);
  linear_push(&fact.sum, x.var, y.at);
  linear_push(&fact.sum, y.var, x.at);
  rational_mul(&fact.sum.constant, x.at, y.at);
  rational_negate(&fact.sum.constant);
  if (x.sign == y.sign)
    linear_scale(&fact.sum, &RATIONAL_MINUS_ONE);
  return fact;
}

static bool add_plane(Round *round, Rule rule, ArithVar product, Threshold x, Threshold y) {
  Fact fact = multiply(product, x, y);
  fact.why = why_both(round, premises_of(round, x), premises_of(round, y));
  return conclude(round, rule, fact);
}

/* x = a implies xy = ay. */
static bool add_slice(Round *round, Rule rule, const Split *split, ArithVar held, Why why) {
  const Threshold x = {held, round_value(round, held), 1, IS_ZERO, why};
  const Threshold y = {held == split->factor ? split->rest : split->factor, &RATIONAL_ZERO,
                       .sign = 1};
  Fact fact = multiply(split->product, x, y);
  fact.why = premises_of(round, x);
  return conclude(round, rule, fact);
}

static Threshold compare_with_end(ArithVar var, Side side, const End *end) {
  return (Threshold){var, &end->value, side == LOWER ? 1 : -1,
                     end->strict ? ABOVE_ZERO : AT_LEAST_ZERO, end->why};
}

/* McCormick's envelope of the two intervals. */
bool refine_by_bounds(Round *round, const Split *split) {
  const ArithVar parts[] = {split->factor, split->rest};
  for (size_t i = 0; i < COUNT_OF(parts); i++) {
    const End *low = interval_end(round, parts[i], LOWER);
    const End *high = interval_end(round, parts[i], UPPER);
    if (low->finite && high->finite && rational_equal(&low->value, &high->value))
      return add_slice(round, RULE_ARITH_PRODUCT, split, parts[i],
                       why_both(round, low->why, high->why));
  }
  for (Side first = LOWER; first <= UPPER; first++)
    for (Side second = LOWER; second <= UPPER; second++) {
      const End *x = interval_end(round, split->factor, first);
      const End *y = interval_end(round, split->rest, second);
      if (x->finite && y->finite &&
          add_plane(round, RULE_ARITH_ENVELOPE, split->product,
                    compare_with_end(split->factor, first, x),
                    compare_with_end(split->rest, second, y)))
        return true;
    }
  return false;
}

static bool is_integer(const Round *round, ArithVar var) {
  return simplex_variable(round->simplex, var)->integer;
}

/* The side of zero that a variable is on; zero counts as positive. */
static Threshold compare_with_zero(Round *round, ArithVar var, bool strict) {
  const int sign = rational_sign(round_value(round, var)) < 0 ? -1 : 1;
  if (strict && is_integer(round, var))
    return (Threshold){var, sign > 0 ? &RATIONAL_ONE : &RATIONAL_MINUS_ONE, sign, AT_LEAST_ZERO, 0};
  return (Threshold){var, &RATIONAL_ZERO, sign, strict ? ABOVE_ZERO : AT_LEAST_ZERO, 0};
}

bool refine_by_signs(Round *round, const Split *split) {
  const ArithVar parts[] = {split->factor, split->rest};
  for (size_t i = 0; i < COUNT_OF(parts); i++)
    if (rational_is_zero(round_value(round, parts[i])))
      return add_slice(round, RULE_ARITH_ZERO, split, parts[i], 0);
  for (int strict = 0; strict < 2; strict++)
    if (add_plane(round, RULE_ARITH_SIGN, split->product,
                  compare_with_zero(round, split->factor, strict),
                  compare_with_zero(round, split->rest, strict)))
      return true;
  for (size_t i = 0; i < COUNT_OF(parts); i++)
    if (rational_is(round_value(round, parts[i]), 1) ||
        rational_is(round_value(round, parts[i]), -1))
      return add_slice(round, RULE_ARITH_NEUTRAL, split, parts[i], 0);
  return false;
}

/* Positive if the product's value is too small. */
static int deficit(Round *round, const Split *split) {
  Rational value = RATIONAL_ZERO;
  rational_mul(&value, round_value(round, split->factor), round_value(round, split->rest));
  const int order = rational_compare(&value, round_value(round, split->product));
  rational_free(&value);
  return order;
}

/* The nearest multiple of `step` on the side of the value from which the comparison holds. */
static Threshold compare_with_grid(Round *round, ArithVar var, int sign, const Rational *step,
                                   Rational *at) {
  rational_div(at, round_value(round, var), step);
  (sign > 0 ? rational_floor : rational_ceil)(at, at);
  rational_mul(at, at, step);
  return (Threshold){var, at, sign, AT_LEAST_ZERO, 0};
}

enum { FINEST_GRID = 64 };

/* On the coarsest grid that excludes the candidate, which keeps the numbers short. With `monotone`,
 * y is compared with zero. */
static bool add_coarse_plane(Round *round, const Split *split, ArithVar x, int x_sign,
                             bool monotone) {
  const ArithVar y = x == split->factor ? split->rest : split->factor;
  const int y_sign = x_sign * deficit(round, split);
  Rational step = RATIONAL_ONE;
  Rational at[2] = {0};
  bool added = false;
  for (int i = 0; i < FINEST_GRID && !added; i++, rational_mul(&step, &step, &ONE_HALF)) {
    const Threshold first = compare_with_grid(round, x, x_sign, &step, &at[0]);
    const Threshold second = monotone ? compare_with_zero(round, y, false)
                                      : compare_with_grid(round, y, y_sign, &step, &at[1]);
    if (x == y && x_sign == y_sign && !monotone)
      added = conclude(round, RULE_ARITH_TANGENT, multiply(split->product, first, second));
    else
      added = add_plane(round, monotone ? RULE_ARITH_MONOTONE : RULE_ARITH_TANGENT, split->product,
                        first, second);
    if (is_integer(round, x) && is_integer(round, y))
      break;
  }
  rational_free(&step);
  rational_free(&at[0]);
  rational_free(&at[1]);
  return added;
}

bool refine_at_point(Round *round, const Split *split) {
  const Options *options = round->options;
  const ArithVar parts[] = {split->factor, split->rest};
  const uint32_t before = round->lemmas;
  for (int i = 0; i < (split->factor == split->rest ? 1 : 2); i++) {
    const int sign = compare_with_zero(round, parts[1 - i], false).sign * deficit(round, split);
    if (options->arith_monotonicity)
      add_coarse_plane(round, split, parts[i], sign, true);
    if (options->arith_tangents)
      add_coarse_plane(round, split, split->factor, i ? -1 : 1, false);
    if (options->arith_slices && rational_bits(round_value(round, parts[i])) <= 4 * FINEST_GRID)
      add_slice(round, RULE_ARITH_PRODUCT, split, parts[i], 0);
  }
  return round->lemmas > before;
}
