/* The search for an assignment within the bounds. */
#include "theory/arith/pricing.h"
#include "theory/arith/relax.h"

/* With this many, it pays to look for a way around a pivot even on a short row. */
enum { MANY_VIOLATIONS = 256 };

/* Leaves every nonbasic variable within its bounds. */
static void examine_suspects(Simplex *simplex) {
  while (simplex->suspects.size) {
    const ArithVar var = vec_pop(simplex->suspects);
    simplex->states.data[var] &= (uint8_t)~STATE_SUSPECT;
    Side side = LOWER;
    if (!simplex_is_violated(simplex, var, &side))
      continue;
    if (!simplex_is_basic(simplex, var)) {
      Delta change = simplex_gap(simplex, var, side);
      simplex_move(simplex, var, &change);
      delta_free(&change);
    } else if (!(simplex->states.data[var] & STATE_VIOLATED)) {
      simplex->states.data[var] |= STATE_VIOLATED;
      vec_push(simplex->violated, var);
    }
  }
}

/* Adds to the conflict the oldest bound that keeps `surplus`, its margin, positive. */
static void add_weakest_bound(Simplex *simplex, ArithVar var, Side side,
                              const Rational *coefficient, Delta *surplus) {
  const Bound *bounds = simplex->bounds.data;
  BoundId id = simplex_variable(simplex, var)->bounds[side];
  Delta loss = DELTA_ZERO;
  const BoundId oldest = simplex->options->arith_weaken ? simplex->permanent : UINT32_MAX;
  for (; id >= oldest && bounds[id].previous; id = bounds[id].previous) {
    delta_sub(&loss, &bounds[id].value, &bounds[bounds[id].previous].value);
    delta_mul(&loss, &loss, coefficient);
    if (delta_sign(&loss) < 0)
      delta_negate(&loss);
    if (delta_compare(&loss, surplus) >= 0)
      break;
    delta_sub(surplus, surplus, &loss);
  }
  delta_free(&loss);
  vec_push(simplex->conflict, id);
}

static void explain_row(Simplex *simplex, ArithVar basic, const Row *row, Side violated) {
  Delta surplus = simplex_gap(simplex, basic, violated);
  delta_mul(&surplus, &surplus, &row->denominator);
  if (violated == UPPER)
    delta_negate(&surplus);
  vec_clear(simplex->conflict);
  add_weakest_bound(simplex, basic, violated, &row->denominator, &surplus);
  vec_each (entry, row->entries)
    add_weakest_bound(simplex, entry->var,
                      side_through(side_opposite(violated), &entry->coefficient),
                      &entry->coefficient, &surplus);
  delta_free(&surplus);
}

/* A column singleton is an original that occurs in this row alone. Each goes to the bound that
 * helps, unless that would close the gap: it would otherwise enter the basis, and leave it again.
 */
static void move_singletons(Simplex *simplex, ArithVar basic, const Row *row, Side violated) {
  const Side towards = side_opposite(violated);
  Delta gap = simplex_gap(simplex, basic, violated);
  delta_mul(&gap, &gap, &row->denominator);
  Delta gain = DELTA_ZERO;
  vec_each (entry, row->entries) {
    const Side side = side_through(towards, &entry->coefficient);
    if (simplex_variable(simplex, entry->var)->slacks.size != 1 ||
        simplex_variable(simplex, entry->var)->column.size > !simplex_is_slack(simplex, basic) ||
        !simplex_bound(simplex, entry->var, side))
      continue;
    Delta room = simplex_gap(simplex, entry->var, side);
    delta_mul(&gain, &room, &entry->coefficient);
    if (delta_sign(&room) && side_exceeds(towards, &gap, &gain)) {
      simplex_move(simplex, entry->var, &room);
      delta_sub(&gap, &gap, &gain);
    }
    delta_free(&room);
  }
  delta_free(&gap);
  delta_free(&gain);
}

static bool repair(Simplex *simplex, ArithVar basic, Side violated, bool bland) {
  const Row *row = tableau_row(simplex, basic);
  const bool is_long = row->entries.size >= simplex->options->arith_long_row;
  if (!bland && (is_long || simplex->violated.size >= MANY_VIOLATIONS)) {
    const Feasibility relaxed = relax(simplex, basic);
    if (relaxed != UNDECIDED)
      return relaxed == FEASIBLE;
    if (is_long && simplex->options->arith_singletons)
      move_singletons(simplex, basic, row, violated);
  }
  const RowEntry *entry = pricing_entering(simplex, basic, row, side_opposite(violated), bland);
  if (!entry) {
    explain_row(simplex, basic, row, violated);
    return false;
  }
  const ArithVar entering = entry->var;
  Delta change = simplex_gap(simplex, basic, violated);
  delta_mul(&change, &change, &row->denominator);
  delta_div(&change, &change, &entry->coefficient);
  simplex_move(simplex, entering, &change);
  delta_free(&change);
  TRACE(simplex->options, ARITH, "pivot: v%u leaves, v%u enters", basic, entering);
  tableau_pivot(simplex, basic, entering);
  simplex_suspect(simplex, entering);
  return true;
}

static void commit_assignment(Simplex *simplex) {
  vec_each (saved, simplex->saved) {
    simplex->states.data[saved->var] &= (uint8_t)~STATE_SAVED;
    delta_free(&saved->value);
  }
  vec_clear(simplex->saved);
  simplex->satisfied = simplex->bounds.size;
}

/* Bland's rule cannot cycle, and takes over once variables keep leaving the basis again. */
Feasibility simplex_check(Simplex *simplex) {
  simplex->checks++;
  if (!(simplex->checks & (simplex->checks - 1)))
    simplex_check_invariants(simplex);
  uint32_t repeats = 0;
  for (examine_suspects(simplex); simplex->violated.size; examine_suspects(simplex)) {
    if (budget_spend(simplex->budget, 4 + simplex->work.entries.size))
      return UNDECIDED;
    const bool bland = repeats > simplex->options->arith_bland + simplex->variables.size;
    Side side = LOWER;
    const ArithVar var = pricing_leaving(simplex, bland, &side);
    if (!var)
      break;
    Variable *variable = simplex_variable(simplex, var);
    repeats += variable->left_in == simplex->checks;
    variable->left_in = simplex->checks;
    if (!repair(simplex, var, side, bland))
      return INFEASIBLE;
  }
  commit_assignment(simplex);
  return FEASIBLE;
}
