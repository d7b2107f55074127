/* Interval reasoning on a definition, read as a sum that is zero: its monomials, less the slack.
 * If all summands but one are bounded on one side, that one is bounded on the other. Such a bound
 * only implies atoms; it is not kept, so propagation always ends. See also bound_atoms.c. */
#include "theory/arith/internal.h"

typedef struct Summand {
  ArithVar var;
  const Rational *coefficient;
} Summand;

static Summand summand(const Linear *definition, ArithVar slack, uint32_t position) {
  if (position == definition->monomials.size)
    return (Summand){slack, &RATIONAL_MINUS_ONE};
  const Monomial *monomial = &definition->monomials.data[position];
  return (Summand){monomial->leaf, &monomial->coefficient};
}

static const Delta *extreme(const Simplex *simplex, Summand part, Side side) {
  return simplex_bound(simplex, part.var, side_through(side, part.coefficient));
}

static bool is_of_interest(const Arith *arith, ArithVar var) {
  return arith->open_atoms.data[var] ||
         (arith->bound_atoms.sampling && !simplex_is_slack(&arith->simplex, var));
}

/* `total` is the sum of the summands' extremes on `side`, where they have one. */
static void derive(Arith *arith, ArithVar slack, Summand part, Side side, const Delta *total) {
  const Simplex *simplex = &arith->simplex;
  if (!is_of_interest(arith, part.var))
    return;
  const Side bounded = side_opposite(side_through(side, part.coefficient));
  const Delta *own = extreme(simplex, part, side);
  Delta bound = DELTA_ZERO;
  delta_div(&bound, total, part.coefficient);
  delta_sub(&bound, own ? own : &DELTA_ZERO, &bound);
  if (simplex_variable(simplex, part.var)->integer)
    (bounded == UPPER ? delta_floor : delta_ceil)(&bound);
  else
    rational_move(&bound.infinitesimal, rational_small(rational_sign(&bound.infinitesimal)));
  const Delta *old = simplex_bound(simplex, part.var, bounded);
  if (!old && arith->bound_atoms.sampling)
    bound_atoms_count(arith, part.var, bounded, &bound);
  if (!old || side_exceeds(bounded, old, &bound))
    arith_imply_atoms(arith, (Implication){.var = part.var, .slack = slack, .side = bounded},
                      &bound, old);
  budget_spend(simplex->budget, rational_steps(&bound.real));
  delta_free(&bound);
}

static void derive_from_side(Arith *arith, ArithVar slack, Side side) {
  const Simplex *simplex = &arith->simplex;
  const Linear *definition = &simplex_variable(simplex, slack)->definition;
  const uint32_t count = definition->monomials.size + 1;
  Summand unbounded = {0};
  budget_spend(simplex->budget, count);
  for (uint32_t i = count; i--;) {
    const Summand part = summand(definition, slack, i);
    if (extreme(simplex, part, side))
      continue;
    if (unbounded.var || !is_of_interest(arith, part.var))
      return;
    unbounded = part;
  }
  Delta total = DELTA_ZERO;
  for (uint32_t i = 0; i < count; i++) {
    const Summand part = summand(definition, slack, i);
    if (part.var != unbounded.var)
      delta_add_product(&total, extreme(simplex, part, side), part.coefficient);
  }
  if (unbounded.var)
    derive(arith, slack, unbounded, side, &total);
  else if (!side_exceeds(side, &DELTA_ZERO, &total))
    for (uint32_t i = 0; i < count; i++)
      derive(arith, slack, summand(definition, slack, i), side, &total);
  delta_free(&total);
}

void arith_derive_bounds(Arith *arith, ArithVar slack) {
  const uint32_t *open = arith->open_atoms.data;
  bool useful = open[slack] || arith->bound_atoms.sampling;
  vec_each (monomial, simplex_variable(&arith->simplex, slack)->definition.monomials)
    useful |= open[monomial->leaf] != 0;
  budget_spend(arith->simplex.budget,
               1 + useful * simplex_variable(&arith->simplex, slack)->definition.monomials.size);
  if (!useful)
    return;
  derive_from_side(arith, slack, LOWER);
  derive_from_side(arith, slack, UPPER);
}
