/* Holds one part of each product at its value, which makes the product linear, and solves the rest.
 * The bounds and slacks for that are retracted again, and so is the assignment if it fails. */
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

static bool linearize(Round *round, const Split *split) {
  const ArithVar held = choose_held(round, split);
  Linear sum = {0};
  linear_push(&sum, split->product, &RATIONAL_MINUS_ONE);
  linear_push(&sum, held == split->factor ? split->rest : split->factor, round_value(round, held));
  linear_tidy(&sum);
  linear_make_primitive(&sum);
  const ArithVar var =
      sum.monomials.size == 1 ? split->product : simplex_add_slack(round->simplex, &sum);
  linear_free(&sum);
  return fix(round->simplex, held, round_value(round, held)) &&
         fix(round->simplex, var, &RATIONAL_ZERO);
}

static bool solve_linearized(Round *round) {
  Simplex *simplex = round->simplex;
  ArithVar last = 0;
  vec_each (split, round->splits) {
    if (split->product != last && !linearize(round, split))
      return false;
    last = split->product;
  }
  return simplex_check(simplex) == FEASIBLE &&
         branch_and_bound(simplex, &round->arith->integers.originals,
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
