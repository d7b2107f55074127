/* Product by product, holds one part at its value, which makes the product linear, and solves
 * again. The bounds and slacks for that are retracted afterwards, and so is the assignment if it
 * fails. */
#include "theory/arith/nonlinear/round.h"

static bool fix(Simplex *simplex, ArithVar var, const Rational *value) {
  const Delta bound = {.real = *value};
  return simplex_assert(simplex, var, LOWER, &bound, 0) &&
         simplex_assert(simplex, var, UPPER, &bound, 0);
}

/* Mostly the part that is in more products, since that leaves more variables free. */
static ArithVar choose_held(Round *round, const Split *split) {
  if (simplex_is_fixed(round->simplex, split->factor))
    return split->factor;
  if (simplex_is_fixed(round->simplex, split->rest))
    return split->rest;
  const uint32_t factor = round->vars[split->factor].splits.size;
  const uint32_t rest = round->vars[split->rest].splits.size;
  return simplex_random(round->simplex, factor + rest) < factor ? split->factor : split->rest;
}

/* Its value now, which earlier steps may have moved. */
static Rational held_value(Round *round, ArithVar var) {
  Rational value = RATIONAL_ZERO;
  const Delta *exact = simplex_value(round->simplex, var);
  rational_set(&value, &exact->real);
  rational_add_product(&value, &exact->infinitesimal, &round->arith->delta);
  if (simplex_variable(round->simplex, var)->integer) {
    rational_add(&value, &value, &ONE_HALF);
    rational_floor(&value, &value);
  }
  return value;
}

/* Leaves the bounds as they were if it fails. */
static bool linearize(Round *round, const Split *split, ArithVar held) {
  Simplex *simplex = round->simplex;
  const uint32_t bounds = simplex->bounds.size;
  Rational value = held_value(round, held);
  Linear sum = {0};
  linear_push(&sum, split->product, &RATIONAL_MINUS_ONE);
  linear_push(&sum, held == split->factor ? split->rest : split->factor, &value);
  linear_tidy(&sum);
  linear_make_primitive(&sum);
  const ArithVar var = sum.monomials.size == 1 ? split->product : simplex_add_slack(simplex, &sum);
  const bool feasible = rational_bits(&value) <= NUMBER_BITS_LIMIT && fix(simplex, held, &value) &&
                        fix(simplex, var, &RATIONAL_ZERO) && simplex_check(simplex) == FEASIBLE;
  if (!feasible)
    simplex_backtrack(simplex, bounds);
  linear_free(&sum);
  rational_free(&value);
  return feasible;
}

static bool solve_linearized(Round *round) {
  Simplex *simplex = round->simplex;
  const uint32_t count = round->splits.size;
  const uint32_t first = simplex_random(simplex, count);
  Map done = {0};
  bool feasible = true;
  for (uint32_t i = 0; i < count && feasible; i++) {
    const Split *split = &round->splits.data[(first + i) % count];
    const ArithVar held = choose_held(round, split);
    feasible = !map_add(&done, split->product) || linearize(round, split, held) ||
               linearize(round, split, held == split->factor ? split->rest : split->factor);
  }
  map_free(&done);
  return feasible && branch_and_bound(simplex, &round->arith->integers.originals,
                                      round->options->arith_branch_nodes) == FEASIBLE;
}

bool repair_products(Round *round) {
  Simplex *simplex = round->simplex;
  const uint32_t bounds = simplex->bounds.size;
  const ArithVar first_slack = simplex->variables.size;
  Delta *saved = memory_zeroed(first_slack, sizeof *saved);
  for (ArithVar var = 1; var < first_slack; var++)
    if (!simplex_is_slack(simplex, var))
      delta_set(&saved[var], simplex_value(simplex, var));
  const bool solved = solve_linearized(round);
  simplex_backtrack(simplex, bounds);
  simplex_drop_slacks(simplex, first_slack);
  for (ArithVar var = 1; var < first_slack; var++) {
    if (!solved && !simplex_is_slack(simplex, var)) {
      delta_sub(&saved[var], &saved[var], simplex_value(simplex, var));
      if (delta_sign(&saved[var]))
        simplex_shift(simplex, var, &saved[var]);
    }
    delta_free(&saved[var]);
  }
  free(saved);
  return simplex_check(simplex) == FEASIBLE && solved;
}
