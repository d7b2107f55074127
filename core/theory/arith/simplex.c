/* Variables, their values and their bounds. */
#include "theory/arith/simplex.h"

void simplex_init(Simplex *simplex, Budget *budget, const Options *options) {
  *simplex = (Simplex){.budget = budget,
                       .options = options,
                       .permanent = 1,
                       .satisfied = 1,
                       .random = options->random_seed};
  vec_cover(simplex->variables, 1);
  vec_cover(simplex->states, 1);
  vec_cover(simplex->bounds, 1);
}

static void free_variable(Variable *variable) {
  delta_free(&variable->value);
  linear_free(&variable->definition);
  vec_free(variable->slacks);
  row_free(&variable->row);
  vec_free(variable->column);
}

void simplex_free(Simplex *simplex) {
  vec_each (variable, simplex->variables)
    free_variable(variable);
  vec_each (bound, simplex->bounds)
    delta_free(&bound->value);
  vec_each (saved, simplex->saved)
    delta_free(&saved->value);
  vec_free(simplex->variables);
  vec_free(simplex->states);
  vec_free(simplex->bounds);
  vec_free(simplex->saved);
  vec_free(simplex->suspects);
  vec_free(simplex->violated);
  vec_free(simplex->conflict);
  row_free(&simplex->work);
  vec_free(simplex->positions);
  vec_free(simplex->matched);
}

ArithVar simplex_add_original(Simplex *simplex, bool integer) {
  const ArithVar var = simplex->variables.size;
  vec_push(simplex->variables, (Variable){.integer = integer});
  vec_push(simplex->states, 0);
  vec_cover(simplex->positions, var + 1);
  return var;
}

ArithVar simplex_add_slack(Simplex *simplex, const Linear *definition) {
  const ArithVar var = simplex_add_original(simplex, true);
  Variable *slack = simplex_variable(simplex, var);
  vec_reserve(slack->definition.monomials, definition->monomials.size);
  vec_each (monomial, definition->monomials) {
    assert(!simplex_is_slack(simplex, monomial->leaf));
    assert(rational_is_integer(&monomial->coefficient));
    Variable *original = simplex_variable(simplex, monomial->leaf);
    linear_push(&slack->definition, monomial->leaf, &monomial->coefficient);
    slack->integer &= original->integer;
    vec_push(original->slacks, var);
  }
  simplex->states.data[var] = STATE_BASIC | STATE_STALE;
  return var;
}

void simplex_add_expanded(const Simplex *simplex, Linear *sum, ArithVar var,
                          const Rational *factor) {
  Monomial itself;
  const Linear expansion = simplex_expansion(simplex, var, &itself);
  linear_merge(sum, &expansion, factor);
}

static void remove_from(IdVec *vars, ArithVar first) {
  uint32_t kept = 0;
  vec_each (var, *vars)
    if (*var < first)
      vars->data[kept++] = *var;
  vars->size = kept;
}

void simplex_drop_slacks(Simplex *simplex, ArithVar first) {
  while (simplex->variables.size > first) {
    const ArithVar var = simplex->variables.size - 1;
    Variable *slack = simplex_variable(simplex, var);
    assert(!simplex_is_bounded(simplex, var));
    if (slack->column.size) {
      const ArithVar leaving = slack->column.data[0].basic;
      tableau_row(simplex, leaving);
      tableau_pivot(simplex, leaving, var);
      simplex_suspect(simplex, leaving);
    }
    vec_each (monomial, slack->definition.monomials)
      simplex_variable(simplex, monomial->leaf)->slacks.size--;
    free_variable(slack);
    simplex->variables.size--;
    simplex->states.size--;
  }
  remove_from(&simplex->suspects, first);
  remove_from(&simplex->violated, first);
}

void simplex_refresh(Simplex *simplex, ArithVar slack) {
  Variable *variable = simplex_variable(simplex, slack);
  delta_free(&variable->value);
  vec_each (monomial, variable->definition.monomials)
    delta_add_product(&variable->value, &simplex_variable(simplex, monomial->leaf)->value,
                      &monomial->coefficient);
  simplex->states.data[slack] &= (uint8_t)~STATE_STALE;
  budget_spend(simplex->budget, rational_steps(&variable->value.real));
}

/* Only the slacks that have all the `affected` states can have changed. */
static void change_original(Simplex *simplex, ArithVar var, const Delta *change, uint8_t affected) {
  Variable *variable = simplex_variable(simplex, var);
  uint8_t *states = simplex->states.data;
  if (!(states[var] & STATE_SAVED)) {
    states[var] |= STATE_SAVED;
    vec_push(simplex->saved, (SavedValue){delta_copy(&variable->value), var});
  }
  delta_add(&variable->value, &variable->value, change);
  if (states[var] & STATE_BOUNDED)
    simplex_suspect(simplex, var);
  vec_each (slack, variable->slacks) {
    const uint8_t state = states[*slack];
    if ((state & affected) != affected)
      continue;
    states[*slack] = state | STATE_STALE;
    if (state & STATE_BOUNDED)
      simplex_suspect(simplex, *slack);
  }
}

void simplex_shift(Simplex *simplex, ArithVar var, const Delta *change) {
  assert(!simplex_is_slack(simplex, var));
  change_original(simplex, var, change, 0);
}

void simplex_move(Simplex *simplex, ArithVar var, const Delta *change) {
  assert(!simplex_is_basic(simplex, var));
  Variable *variable = simplex_variable(simplex, var);
  if (simplex_is_slack(simplex, var))
    delta_add(&variable->value, simplex_value(simplex, var), change);
  else
    change_original(simplex, var, change, STATE_BASIC);
  Delta share = DELTA_ZERO;
  vec_each (cell, variable->column) {
    const Row *row = &simplex_variable(simplex, cell->basic)->row;
    delta_mul(&share, change, &row->entries.data[cell->position].coefficient);
    if (!rational_is(&row->denominator, 1))
      delta_div(&share, &share, &row->denominator);
    change_original(simplex, cell->basic, &share, STATE_BASIC);
  }
  delta_free(&share);
}

bool simplex_assert(Simplex *simplex, ArithVar var, Side side, const Delta *value,
                    uint32_t reason) {
  Variable *variable = simplex_variable(simplex, var);
  assert(simplex->bounds.data);
  assert(!variable->integer || delta_is_integer(value));
  const Delta *old = simplex_bound(simplex, var, side);
  if (old && !side_exceeds(side, old, value))
    return true;
  const Delta *opposite = simplex_bound(simplex, var, side_opposite(side));
  const bool crossed = opposite && side_exceeds(side, opposite, value);
  const Bound bound = {delta_copy(value), var, variable->bounds[side], reason, side, false};
  variable->bounds[side] = simplex->bounds.size;
  vec_push(simplex->bounds, bound);
  simplex->states.data[var] |= STATE_BOUNDED;
  simplex_suspect(simplex, var);
  budget_spend(simplex->budget, 2 + variable->slacks.size / 4);
  if (crossed) {
    vec_clear(simplex->conflict);
    ids_append(&simplex->conflict, variable->bounds, 2);
  }
  return !crossed;
}

static void restore_assignment(Simplex *simplex) {
  uint8_t *states = simplex->states.data;
  vec_each (saved, simplex->saved) {
    Variable *variable = simplex_variable(simplex, saved->var);
    delta_free(&variable->value);
    variable->value = saved->value;
    states[saved->var] &= (uint8_t)~STATE_SAVED;
    vec_each (slack, variable->slacks)
      states[*slack] |= STATE_STALE;
  }
  vec_each (var, simplex->suspects)
    states[*var] &= (uint8_t)~STATE_SUSPECT;
  vec_each (var, simplex->violated)
    states[*var] &= (uint8_t)~STATE_VIOLATED;
  vec_clear(simplex->saved);
  vec_clear(simplex->suspects);
  vec_clear(simplex->violated);
}

void simplex_backtrack(Simplex *simplex, uint32_t size) {
  assert(size >= simplex->permanent);
  while (simplex->bounds.size > size) {
    Bound *bound = &simplex->bounds.data[--simplex->bounds.size];
    BoundId *bounds = simplex_variable(simplex, bound->var)->bounds;
    bounds[bound->side] = bound->previous;
    if (!bounds[LOWER] && !bounds[UPPER])
      simplex->states.data[bound->var] &= (uint8_t)~STATE_BOUNDED;
    delta_free(&bound->value);
  }
  if (size <= simplex->satisfied) {
    simplex->satisfied = size;
    restore_assignment(simplex);
  }
}

uint32_t simplex_random(Simplex *simplex, uint32_t limit) {
  simplex->random = simplex->random * 6364136223846793005ULL + 1442695040888963407ULL;
  return (uint32_t)((simplex->random >> 32) * limit >> 32);
}
