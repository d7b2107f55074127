/* The search for an assignment within the bounds. */
#include "theory/arith/simplex.h"

/* Bland's rule, which cannot cycle, takes over once this many variables have left the basis twice.
 */
enum { REPEATS_BEFORE_BLAND = 1000 };

static void push_violated(Simplex *simplex, ArithVar var) {
  if (simplex->states.data[var] & STATE_VIOLATED)
    return;
  simplex->states.data[var] |= STATE_VIOLATED;
  vec_push(simplex->violated, var);
  uint32_t *heap = simplex->violated.data;
  for (uint32_t i = simplex->violated.size - 1; i && heap[(i - 1) / 2] > var; i = (i - 1) / 2)
    SWAP(uint32_t, heap[(i - 1) / 2], heap[i]);
}

static ArithVar pop_violated(Simplex *simplex) {
  uint32_t *heap = simplex->violated.data;
  const ArithVar top = heap[0];
  const uint32_t size = --simplex->violated.size;
  heap[0] = heap[size];
  for (uint32_t i = 0, child = 1; child < size; i = child, child = 2 * i + 1) {
    child += child + 1 < size && heap[child + 1] < heap[child];
    if (heap[child] > heap[i])
      break;
    SWAP(uint32_t, heap[child], heap[i]);
  }
  simplex->states.data[top] &= (uint8_t)~STATE_VIOLATED;
  return top;
}

static bool is_violated(Simplex *simplex, ArithVar var, Side *side) {
  const Delta *value = simplex_value(simplex, var);
  const Delta *lower = simplex_bound(simplex, var, LOWER);
  const Delta *upper = simplex_bound(simplex, var, UPPER);
  *side = lower && delta_compare(value, lower) < 0 ? LOWER : UPPER;
  return *side == LOWER || (upper && delta_compare(value, upper) > 0);
}

/* What takes a variable to its bound. */
static Delta distance(Simplex *simplex, ArithVar var, Side side) {
  Delta change = DELTA_ZERO;
  delta_sub(&change, simplex_bound(simplex, var, side), simplex_value(simplex, var));
  return change;
}

static void move_to_bound(Simplex *simplex, ArithVar var, Side side) {
  Delta change = distance(simplex, var, side);
  simplex_move(simplex, var, &change);
  delta_free(&change);
}

/* Leaves every nonbasic variable within its bounds. */
static void examine_suspects(Simplex *simplex) {
  while (simplex->suspects.size) {
    const ArithVar var = vec_pop(simplex->suspects);
    simplex->states.data[var] &= (uint8_t)~STATE_SUSPECT;
    Side side = LOWER;
    if (!is_violated(simplex, var, &side))
      continue;
    if (simplex_is_basic(simplex, var))
      push_violated(simplex, var);
    else
      move_to_bound(simplex, var, side);
  }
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

/* An entry that can take the basic variable towards `side`, or NULL. */
static const RowEntry *choose_entering(Simplex *simplex, const Row *row, Side side, bool bland) {
  const RowEntry *best = NULL;
  uint32_t best_score = UINT32_MAX;
  uint32_t ties = 0;
  vec_each (entry, row->entries) {
    if (!can_move(simplex, entry->var, side_through(side, &entry->coefficient)))
      continue;
    const uint32_t score = bland ? entry->var : disturbance(simplex, entry->var, best_score);
    if (score > best_score)
      continue;
    ties = score < best_score ? 1 : ties + 1;
    best_score = score;
    if (ties == 1 || !simplex_random(simplex, ties))
      best = entry;
  }
  return best;
}

/* Adds to the conflict the oldest bound that keeps `surplus`, its margin, positive. */
static void blame(Simplex *simplex, ArithVar var, Side side, const Rational *coefficient,
                  Delta *surplus) {
  const Bound *bounds = simplex->bounds.data;
  BoundId id = simplex_variable(simplex, var)->bounds[side];
  Delta loss = DELTA_ZERO;
  for (; id >= simplex->permanent && bounds[id].previous; id = bounds[id].previous) {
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
  Delta surplus = distance(simplex, basic, violated);
  delta_mul(&surplus, &surplus, &row->denominator);
  if (violated == UPPER)
    delta_negate(&surplus);
  vec_clear(simplex->conflict);
  blame(simplex, basic, violated, &row->denominator, &surplus);
  vec_each (entry, row->entries)
    blame(simplex, entry->var, side_through(side_opposite(violated), &entry->coefficient),
          &entry->coefficient, &surplus);
  delta_free(&surplus);
}

static bool repair(Simplex *simplex, ArithVar basic, Side violated, bool bland) {
  const Row *row = tableau_row(simplex, basic);
  const RowEntry *entry = choose_entering(simplex, row, side_opposite(violated), bland);
  if (!entry) {
    explain_row(simplex, basic, row, violated);
    push_violated(simplex, basic);
    return false;
  }
  const ArithVar entering = entry->var;
  Delta change = distance(simplex, basic, violated);
  delta_mul(&change, &change, &row->denominator);
  delta_div(&change, &change, &entry->coefficient);
  simplex_move(simplex, entering, &change);
  delta_free(&change);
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

Feasibility simplex_check(Simplex *simplex) {
  simplex->checks++;
  uint32_t repeats = 0;
  for (examine_suspects(simplex); simplex->violated.size; examine_suspects(simplex)) {
    if (budget_spend(simplex->budget, 4 + simplex->work.entries.size))
      return UNDECIDED;
    const ArithVar var = pop_violated(simplex);
    Side side = LOWER;
    if (!is_violated(simplex, var, &side))
      continue;
    Variable *variable = simplex_variable(simplex, var);
    repeats += variable->left_in == simplex->checks;
    variable->left_in = simplex->checks;
    if (!repair(simplex, var, side, repeats > REPEATS_BEFORE_BLAND))
      return INFEASIBLE;
  }
  commit_assignment(simplex);
  return FEASIBLE;
}
