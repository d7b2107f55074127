/* From literals to bounds, and from bounds to literals. */
#include "theory/arith/internal.h"

void arith_explain_bound(const Arith *arith, BoundId bound, IdVec *reasons) {
  const Bound *bounds = arith->simplex.bounds.data;
  for (; bound >= arith->simplex.permanent; bound = bounds[bound].previous) {
    vec_push(*reasons, bounds[bound].reason);
    if (!bounds[bound].needs_previous)
      break;
  }
}

void arith_conflict(Arith *arith, Rule rule) {
  vec_clear(arith->reasons);
  vec_each (bound, arith->simplex.conflict)
    arith_explain_bound(arith, *bound, &arith->reasons);
  add_conflict(arith->combiner, rule, arith->reasons.data, arith->reasons.size);
}

static void assert_bound(Arith *arith, ArithVar var, Side side, const Delta *value, Lit reason) {
  if (!sat_in_conflict(arith->sat) && !simplex_assert(&arith->simplex, var, side, value, reason))
    arith_conflict(arith, RULE_ARITH_INFEASIBLE);
}

/* The variable's bound is a value that `reason` excludes. */
static void exclude_bound(Arith *arith, ArithVar var, Side side, Lit reason) {
  Simplex *simplex = &arith->simplex;
  Delta value = delta_copy(simplex_bound(simplex, var, side));
  arith_step_inwards(arith, var, side, &value);
  const bool consistent = simplex_assert(simplex, var, side, &value, reason);
  delta_free(&value);
  vec_top(simplex->bounds).needs_previous = true;
  if (!consistent)
    arith_conflict(arith, RULE_ARITH_INFEASIBLE);
}

static void assert_disequality(Arith *arith, AtomId id) {
  const Atom *atom = &arith->atoms.data[id];
  for (Side side = LOWER; side <= UPPER; side++) {
    const Delta *bound = simplex_bound(&arith->simplex, atom->var, side);
    if (!bound || side_exceeds(side, bound, &atom->threshold))
      continue;
    if (delta_equal(bound, &atom->threshold))
      exclude_bound(arith, atom->var, side, lit_not(atom->lit));
    return;
  }
  vec_push(arith->disequalities, id);
}

void arith_assign(void *theory, Lit lit) {
  Arith *arith = theory;
  AtomId id = ids_get(&arith->first_atoms, lit_var(lit));
  for (; id && !sat_in_conflict(arith->sat); id = arith->atoms.data[id].next) {
    const Atom *atom = &arith->atoms.data[id];
    arith->open_atoms.data[atom->var]--;
    vec_push(arith->assigned, atom->var);
    if (lit == atom->lit) {
      assert_bound(arith, atom->var, UPPER, &atom->threshold, lit);
      if (atom->kind != ATOM_AT_MOST)
        assert_bound(arith, atom->var, LOWER, &atom->threshold, lit);
    } else if (atom->kind == ATOM_AT_MOST) {
      Delta above = delta_copy(&atom->threshold);
      arith_step_inwards(arith, atom->var, LOWER, &above);
      assert_bound(arith, atom->var, LOWER, &above, lit);
      delta_free(&above);
    } else if (atom->kind == ATOM_EQUAL) {
      assert_disequality(arith, id);
    }
  }
}

static void imply(Arith *arith, Lit lit, Implication why) {
  if (sat_value(arith->sat, lit))
    return;
  why.time = arith->simplex.bounds.size;
  vec_push(arith->implications, why);
  const Rule rule = why.update  ? RULE_ARITH_DISTANCE
                    : why.slack ? RULE_ARITH_INTERVAL
                                : RULE_ARITH_BOUNDS;
  combiner_imply(arith->combiner, THEORY_ARITH, rule, lit, arith->implications.size - 1);
}

/* The atom's threshold is at or above an upper bound, or below a lower one. */
static void imply_atom(Arith *arith, const Atom *atom, Implication why, const Delta *bound) {
  if (why.side == UPPER && atom->kind == ATOM_AT_MOST)
    imply(arith, atom->lit, why);
  else if (why.side == LOWER || !delta_equal(&atom->threshold, bound))
    imply(arith, lit_not(atom->lit), why);
}

void arith_imply_atoms(Arith *arith, Implication why, const Delta *bound, const Delta *weaker) {
  const IdVec *atoms = &arith->var_atoms.data[why.var];
  const uint32_t step = why.side == UPPER ? 1 : UINT32_MAX;
  uint32_t i = arith_atom_position(arith, why.var, bound) - (why.side == LOWER);
  for (; i < atoms->size; i += step) {
    const Atom *atom = &arith->atoms.data[atoms->data[i]];
    if (weaker && side_exceeds(why.side, &atom->threshold, weaker))
      break;
    imply_atom(arith, atom, why, bound);
  }
}

/* An equality at the very bound tightens it if it is false, and is true if the bounds meet. */
static void propagate_equality(Arith *arith, ArithVar var, Side side) {
  const Delta *bound = simplex_bound(&arith->simplex, var, side);
  const Lit equal = arith_equality(arith, var, bound);
  if (equal && sat_value(arith->sat, equal) < 0)
    exclude_bound(arith, var, side, lit_not(equal));
  else if (equal && simplex_is_fixed(&arith->simplex, var))
    imply(arith, equal, (Implication){.var = var, .side = side, .both_sides = true});
}

/* Long definitions rarely imply anything, and cost the most to look at. */
static void touch(Arith *arith, ArithVar slack) {
  if (arith->is_touched.data[slack] ||
      simplex_variable(&arith->simplex, slack)->definition.monomials.size >
          arith->options->arith_propagate_length)
    return;
  arith->is_touched.data[slack] = true;
  vec_push(arith->touched, slack);
}

static void touch_definitions(Arith *arith, ArithVar var) {
  if (simplex_is_slack(&arith->simplex, var))
    touch(arith, var);
  vec_each (slack, simplex_variable(&arith->simplex, var)->slacks)
    touch(arith, *slack);
}

static void propagate_bounds(Arith *arith) {
  const Simplex *simplex = &arith->simplex;
  const uint32_t start = arith->propagated;
  while (arith->propagated < simplex->bounds.size && !sat_in_conflict(arith->sat)) {
    const BoundId id = arith->propagated++;
    const Bound *bounds = simplex->bounds.data;
    const ArithVar var = bounds[id].var;
    const Side side = bounds[id].side;
    const Variable *variable = simplex_variable(simplex, var);
    if (variable->bounds[side] != id)
      continue;
    if (arith->options->arith_propagate && !difference_graph_suffices(&arith->graph))
      touch_definitions(arith, var);
    BoundId weaker = bounds[id].previous;
    while (weaker >= start)
      weaker = bounds[weaker].previous;
    if (arith->open_atoms.data[var])
      arith_imply_atoms(arith, (Implication){.var = var, .side = side}, &bounds[id].value,
                        weaker ? &bounds[weaker].value : NULL);
    if (arith->equalities.data[var])
      propagate_equality(arith, var, side);
  }
}

static void propagate_fresh_atoms(Arith *arith) {
  while (arith->fresh_atoms.size) {
    const Atom *atom = &arith->atoms.data[vec_pop(arith->fresh_atoms)];
    const Delta *lower = simplex_bound(&arith->simplex, atom->var, LOWER);
    const Delta *upper = simplex_bound(&arith->simplex, atom->var, UPPER);
    if (lower && delta_compare(&atom->threshold, lower) < 0)
      imply_atom(arith, atom, (Implication){.var = atom->var, .side = LOWER}, lower);
    else if (upper && delta_compare(&atom->threshold, upper) >= 0)
      imply_atom(arith, atom, (Implication){.var = atom->var, .side = UPPER}, upper);
  }
}

bool arith_check_bounds(Arith *arith) {
  const Feasibility result = simplex_check(&arith->simplex);
  if (result == INFEASIBLE)
    arith_conflict(arith, RULE_ARITH_INFEASIBLE);
  for (; arith->pivots_reported < arith->simplex.pivots; arith->pivots_reported++)
    combiner_count(arith->combiner, COUNTER_ARITH_PIVOT);
  return result == FEASIBLE;
}

/* The cheap steps come first, and the clauses get their turn after each that implies something. */
void arith_propagate(Arith *arith) {
  Simplex *simplex = &arith->simplex;
  const uint32_t implied = arith->implications.size;
  propagate_fresh_atoms(arith);
  propagate_bounds(arith);
  if (sat_in_conflict(arith->sat) || arith->implications.size > implied)
    return;
  difference_graph_propagate(arith);
  if (sat_in_conflict(arith->sat) || arith->implications.size > implied)
    return;
  bound_atoms_start(arith);
  while (arith->touched.size && !simplex->budget->stopped) {
    const ArithVar slack = vec_pop(arith->touched);
    budget_spend(simplex->budget, 2 + simplex_variable(simplex, slack)->definition.monomials.size);
    arith->is_touched.data[slack] = false;
    arith_derive_bounds(arith, slack);
  }
  bound_atoms_finish(arith);
  if (arith->implications.size > implied)
    return;
  if (!arith->levels.size)
    simplex->permanent = simplex->bounds.size;
  if (!difference_graph_suffices(&arith->graph))
    arith_check_bounds(arith);
}

static void explain_side(const Arith *arith, ArithVar var, Side side, uint32_t time,
                         IdVec *reasons) {
  BoundId bound = simplex_variable(&arith->simplex, var)->bounds[side];
  while (bound >= time)
    bound = arith->simplex.bounds.data[bound].previous;
  assert(bound);
  arith_explain_bound(arith, bound, reasons);
}

void arith_explain(void *theory, Lit lit, uint32_t tag, IdVec *reasons) {
  (void)lit;
  Arith *arith = theory;
  const Implication why = arith->implications.data[tag];
  if (why.update) {
    difference_graph_explain(arith, why.update, 0, reasons);
    return;
  }
  if (!why.slack) {
    explain_side(arith, why.var, why.side, why.time, reasons);
    if (why.both_sides)
      explain_side(arith, why.var, side_opposite(why.side), why.time, reasons);
    return;
  }
  const Linear *definition = &simplex_variable(&arith->simplex, why.slack)->definition;
  /* The side of the sum that the other summands were at. */
  Side side = why.side;
  vec_each (monomial, definition->monomials)
    if (monomial->leaf == why.var)
      side = side_opposite(side_through(why.side, &monomial->coefficient));
  if (why.var != why.slack)
    explain_side(arith, why.slack, side_opposite(side), why.time, reasons);
  vec_each (monomial, definition->monomials)
    if (monomial->leaf != why.var)
      explain_side(arith, monomial->leaf, side_through(side, &monomial->coefficient), why.time,
                   reasons);
}
