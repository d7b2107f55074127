/* Which variables a pivot exchanges.
 *
 * A check is a dual simplex whose objective is made up: each nonbasic variable pays for leaving its
 * bound, by how many constraints that disturbs. The objective rises with each pivot, which keeps
 * the search from wandering. Costs are floating point, and can only change the order of exact
 * steps.
 */
#include "theory/arith/pricing.h"

#include <math.h>

enum {
  DISTURBANCE_LIMIT = 1000,
  JITTER_STEPS = 1024, /* equal costs would let the objective stall */
};

static double squared(const Rational *value) {
  const double approximation = rational_approximate(value);
  return approximation * approximation;
}

/* The distance to the bound, squared, for each entry that the row is likely to have. */
static double urgency(Simplex *simplex, ArithVar var, Side side) {
  const Variable *variable = simplex_variable(simplex, var);
  const double gap = rational_approximate(&simplex_bound(simplex, var, side)->real) -
                     rational_approximate(&variable->value.real);
  double norm = !simplex_is_slack(simplex, var);
  uint64_t length = 1 + variable->row.entries.size;
  vec_each (monomial, variable->definition.monomials) {
    norm += squared(&monomial->coefficient);
    length += MAX(1, simplex_variable(simplex, monomial->leaf)->row.entries.size);
  }
  return (gap * gap + 1e-18) / (norm * (double)length);
}

ArithVar pricing_leaving(Simplex *simplex, bool bland, Side *violated) {
  IdVec *vars = &simplex->violated;
  ArithVar best = 0;
  double best_score = 0;
  uint32_t candidates = bland ? UINT32_MAX : simplex->options->arith_candidates;
  for (uint32_t i = vars->size; i-- && candidates;) {
    const ArithVar var = vars->data[i];
    Side side = LOWER;
    if (!simplex_is_violated(simplex, var, &side)) {
      simplex->states.data[var] &= (uint8_t)~STATE_VIOLATED;
      vars->data[i] = vars->data[--vars->size];
      continue;
    }
    candidates--;
    const double score = bland || vars->size == 1 ? -(double)var : urgency(simplex, var, side);
    if (!best || score > best_score) {
      best = var;
      best_score = score;
      *violated = side;
    }
  }
  return best;
}

static bool can_move(Simplex *simplex, ArithVar var, Side side) {
  const Delta *bound = simplex_bound(simplex, var, side);
  return !bound || !delta_equal(simplex_value(simplex, var), bound);
}

static uint32_t constraints_on(const Simplex *simplex, ArithVar var) {
  return simplex_is_bounded(simplex, var) + simplex_variable(simplex, var)->slacks.size;
}

/* Roughly how many constraints a move would disturb. Stops counting above `limit`. */
static uint32_t disturbance(const Simplex *simplex, ArithVar var, uint32_t limit) {
  uint32_t total = constraints_on(simplex, var);
  vec_each (cell, simplex_variable(simplex, var)->column) {
    total += constraints_on(simplex, cell->basic);
    if (total > limit)
      break;
  }
  return total;
}

static double *cost_of(Simplex *simplex, ArithVar var) {
  Variable *variable = simplex_variable(simplex, var);
  if (variable->priced_in == simplex->checks)
    return &variable->cost;
  variable->priced_in = simplex->checks;
  variable->cost = can_move(simplex, var, UPPER) - can_move(simplex, var, LOWER);
  if (variable->cost != 0)
    variable->cost *= (double)disturbance(simplex, var, DISTURBANCE_LIMIT) *
                      (2 * JITTER_STEPS + simplex_random(simplex, JITTER_STEPS));
  return &variable->cost;
}

static void update_costs(Simplex *simplex, ArithVar basic, const Row *row, const RowEntry *pivot) {
  const double rate = *cost_of(simplex, pivot->var) / rational_approximate(&pivot->coefficient);
  for (uint32_t i = 0; rate != 0 && i < row->entries.size; i++) {
    const RowEntry *entry = &row->entries.data[i];
    *cost_of(simplex, entry->var) -= rate * rational_approximate(&entry->coefficient);
  }
  Variable *leaving = simplex_variable(simplex, basic);
  leaving->priced_in = simplex->checks;
  leaving->cost = rate * rational_approximate(&row->denominator);
}

const RowEntry *pricing_entering(Simplex *simplex, ArithVar basic, const Row *row, Side side,
                                 bool bland) {
  const RowEntry *best = NULL;
  double best_ratio = 0;
  uint32_t best_disturbance = 0;
  vec_each (entry, row->entries) {
    if (!can_move(simplex, entry->var, side_through(side, &entry->coefficient)))
      continue;
    const double ratio =
        bland ? entry->var
              : fabs(*cost_of(simplex, entry->var) / rational_approximate(&entry->coefficient));
    if (best && ratio > best_ratio)
      continue;
    const bool tie = best && ratio == best_ratio;
    const uint32_t disturbed =
        ratio == 0 ? disturbance(simplex, entry->var, tie ? best_disturbance : DISTURBANCE_LIMIT)
                   : 0;
    if (tie && disturbed >= best_disturbance)
      continue;
    best = entry;
    best_ratio = ratio;
    best_disturbance = disturbed;
  }
  if (best && !bland)
    update_costs(simplex, basic, row, best);
  return best;
}
