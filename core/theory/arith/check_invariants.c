/* The invariants of simplex.h. They hold between any two of its calls, feasible or not. */
#include "theory/arith/simplex.h"

#ifndef NDEBUG

/* Each bound is tighter than the one that it replaced, and each variable has its newest two. */
bool simplex_bounds_are_stacked(const Simplex *simplex) {
  BoundId(*newest)[2] = memory_zeroed(simplex->variables.size, sizeof *newest);
  const Bound *bounds = simplex->bounds.data;
  bool holds = MAX(simplex->permanent, simplex->satisfied) <= simplex->bounds.size;
  for (BoundId id = 1; holds && id < simplex->bounds.size; id++) {
    const Bound *bound = &bounds[id];
    holds = bound->previous == newest[bound->var][bound->side] &&
            (!bound->previous ||
             side_exceeds(bound->side, &bounds[bound->previous].value, &bound->value)) &&
            (!simplex_variable(simplex, bound->var)->integer || delta_is_integer(&bound->value));
    newest[bound->var][bound->side] = id;
  }
  for (ArithVar var = 1; holds && var < simplex->variables.size; var++) {
    const BoundId *own = simplex_variable(simplex, var)->bounds;
    holds = own[LOWER] == newest[var][LOWER] && own[UPPER] == newest[var][UPPER] &&
            simplex_is_bounded(simplex, var) == (own[LOWER] || own[UPPER]);
  }
  free(newest);
  return holds;
}

static bool row_is_linked(const Simplex *simplex, ArithVar basic) {
  const Row *row = &simplex_variable(simplex, basic)->row;
  for (uint32_t position = 0; position < row->entries.size; position++) {
    const RowEntry *entry = &row->entries.data[position];
    const Variable *variable = simplex_variable(simplex, entry->var);
    if (simplex_is_basic(simplex, entry->var) || rational_is_zero(&entry->coefficient) ||
        !rational_is_integer(&entry->coefficient) || entry->position >= variable->column.size)
      return false;
    const ColumnEntry cell = variable->column.data[entry->position];
    if (cell.basic != basic || cell.position != position)
      return false;
  }
  return rational_sign(&row->denominator) > 0 && rational_is_integer(&row->denominator);
}

/* Only basic originals have rows. Each entry has a cell of its own, and no cell is left over. */
bool simplex_columns_match_rows(const Simplex *simplex) {
  uint64_t entries = 0;
  uint64_t cells = 0;
  for (ArithVar var = 1; var < simplex->variables.size; var++) {
    const Variable *variable = simplex_variable(simplex, var);
    const bool has_row = simplex_is_basic(simplex, var) && !simplex_is_slack(simplex, var);
    if (has_row ? !row_is_linked(simplex, var) : variable->row.entries.size != 0)
      return false;
    entries += variable->row.entries.size;
    cells += variable->column.size;
  }
  return entries == cells;
}

/* Rows may leave out such a variable. */
static bool is_fixed_for_good(const Simplex *simplex, ArithVar var) {
  const Bound *bounds = simplex->bounds.data;
  BoundId ids[2];
  for (Side side = LOWER; side <= UPPER; side++) {
    ids[side] = simplex_variable(simplex, var)->bounds[side];
    while (ids[side] >= simplex->permanent)
      ids[side] = bounds[ids[side]].previous;
  }
  return ids[LOWER] && ids[UPPER] &&
         delta_equal(&bounds[ids[LOWER]].value, &bounds[ids[UPPER]].value);
}

/* Whether the definition, with each basic original replaced by its row, is the slack itself. */
static bool rows_solve_definition(const Simplex *simplex, ArithVar slack) {
  Linear rest = {0};
  linear_push(&rest, slack, &RATIONAL_MINUS_ONE);
  vec_each (monomial, simplex_variable(simplex, slack)->definition.monomials) {
    const Row *row = &simplex_variable(simplex, monomial->leaf)->row;
    if (!simplex_is_basic(simplex, monomial->leaf))
      linear_push(&rest, monomial->leaf, &monomial->coefficient);
    vec_each (entry, row->entries) {
      linear_push(&rest, entry->var, &entry->coefficient);
      Rational *coefficient = &vec_top(rest.monomials).coefficient;
      rational_mul(coefficient, coefficient, &monomial->coefficient);
      rational_div(coefficient, coefficient, &row->denominator);
    }
  }
  linear_tidy(&rest);
  bool holds = true;
  vec_each (monomial, rest.monomials)
    holds &= is_fixed_for_good(simplex, monomial->leaf);
  linear_free(&rest);
  return holds;
}

/* There are as many rows as nonbasic slacks, so the definitions of those determine them. */
bool simplex_rows_solve_definitions(const Simplex *simplex) {
  uint32_t rows = 0;
  uint32_t nonbasic_slacks = 0;
  for (ArithVar var = 1; var < simplex->variables.size; var++) {
    const bool basic = simplex_is_basic(simplex, var);
    const bool slack = simplex_is_slack(simplex, var);
    rows += basic && !slack;
    nonbasic_slacks += slack && !basic;
    if (slack && !basic && !rows_solve_definition(simplex, var))
      return false;
  }
  return rows == nonbasic_slacks;
}

static bool value_is_tracked(const Simplex *simplex, ArithVar var) {
  Monomial itself;
  const Linear sum = simplex_expansion(simplex, var, &itself);
  Delta value = DELTA_ZERO;
  vec_each (monomial, sum.monomials)
    delta_add_product(&value, &simplex_variable(simplex, monomial->leaf)->value,
                      &monomial->coefficient);
  const uint8_t state = simplex->states.data[var];
  const bool listed = state & STATE_SUSPECT || (state & STATE_BASIC && state & STATE_VIOLATED);
  bool holds = state & STATE_STALE || delta_equal(&value, &simplex_variable(simplex, var)->value);
  for (Side side = LOWER; !listed && side <= UPPER; side++) {
    const Delta *bound = simplex_bound(simplex, var, side);
    holds &= !bound || !side_exceeds(side, &value, bound);
  }
  delta_free(&value);
  return holds;
}

static bool flags_match_list(const Simplex *simplex, uint8_t flag, const IdVec *list) {
  vec_each (var, *list)
    if (!(simplex->states.data[*var] & flag))
      return false;
  uint32_t flagged = 0;
  vec_each (state, simplex->states)
    flagged += (*state & flag) != 0;
  return flagged == list->size;
}

/* A slack has the value of its definition unless it is stale, and the next check will find each
 * variable that is outside its bounds. */
bool simplex_assignment_is_tracked(const Simplex *simplex) {
  for (ArithVar var = 1; var < simplex->variables.size; var++)
    if (!value_is_tracked(simplex, var))
      return false;
  return flags_match_list(simplex, STATE_SUSPECT, &simplex->suspects) &&
         flags_match_list(simplex, STATE_VIOLATED, &simplex->violated);
}

void simplex_check_invariants(const Simplex *simplex) {
  if (!simplex->options->check_invariants)
    return;
  assert(simplex_bounds_are_stacked(simplex));
  assert(simplex_columns_match_rows(simplex));
  assert(simplex_rows_solve_definitions(simplex));
  assert(simplex_assignment_is_tracked(simplex));
}

#endif
