/* The atoms of each variable, in order of their thresholds. */
#include "theory/arith/internal.h"

uint32_t arith_atom_position(const Arith *arith, ArithVar var, const Delta *value) {
  const IdVec *atoms = &arith->var_atoms.data[var];
  uint32_t low = 0;
  for (uint32_t high = atoms->size; low < high;) {
    const uint32_t middle = low + (high - low) / 2;
    if (delta_compare(&arith->atoms.data[atoms->data[middle]].threshold, value) < 0)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Among equal thresholds the guards come last, so there are at most two atoms to look at. */
static Lit find_atom(const Arith *arith, ArithVar var, AtomKind kind, const Delta *threshold) {
  const IdVec *atoms = &arith->var_atoms.data[var];
  for (uint32_t i = arith_atom_position(arith, var, threshold); i < atoms->size; i++) {
    const Atom *atom = &arith->atoms.data[atoms->data[i]];
    if (atom->kind == ATOM_GUARD || !delta_equal(&atom->threshold, threshold))
      break;
    if (atom->kind == kind)
      return atom->lit;
  }
  return NO_LIT;
}

Lit arith_equality(const Arith *arith, ArithVar var, const Delta *value) {
  return find_atom(arith, var, ATOM_EQUAL, value);
}

bool arith_excludes(const Arith *arith, ArithVar var, const Delta *value) {
  const Lit equal = arith_equality(arith, var, value);
  return equal && sat_value(arith->sat, equal) < 0;
}

void arith_step_inwards(const Arith *arith, ArithVar var, Side side, Delta *value) {
  Rational *part =
      simplex_variable(&arith->simplex, var)->integer ? &value->real : &value->infinitesimal;
  rational_add(part, part, side == LOWER ? &RATIONAL_ONE : &RATIONAL_MINUS_ONE);
}

Lit arith_new_literal(Arith *arith) {
  const Var var = sat_new_var(arith->sat);
  combiner_watch(arith->combiner, THEORY_ARITH, var);
  return lit_of(var);
}

static void add_atom(Arith *arith, ArithVar var, AtomKind kind, const Delta *threshold, Lit lit) {
  Delta above = delta_copy(threshold);
  if (kind == ATOM_GUARD)
    rational_add(&above.infinitesimal, &above.infinitesimal, &RATIONAL_ONE);
  const uint32_t position = arith_atom_position(arith, var, &above);
  delta_free(&above);

  sat_decide_by_scores(arith->sat);
  const AtomId id = arith->atoms.size;
  vec_push(arith->atoms,
           (Atom){delta_copy(threshold), var, lit, kind, arith->makes_optional_atoms, 0});
  const AtomId first = ids_get(&arith->first_atoms, lit_var(lit));
  if (first) {
    arith->atoms.data[id].next = arith->atoms.data[first].next;
    arith->atoms.data[first].next = id;
  } else {
    ids_set(&arith->first_atoms, lit_var(lit), id);
  }
  IdVec *atoms = &arith->var_atoms.data[var];
  vec_push(*atoms, id);
  memmove(atoms->data + position + 1, atoms->data + position,
          (atoms->size - 1 - position) * sizeof(AtomId));
  atoms->data[position] = id;
  arith->open_atoms.data[var]++;
  arith->equalities.data[var] += kind == ATOM_EQUAL;
  if (simplex_is_bounded(&arith->simplex, var))
    vec_push(arith->fresh_atoms, id);
}

static Lit atom_literal(Arith *arith, ArithVar var, AtomKind kind, const Delta *threshold) {
  Lit lit = find_atom(arith, var, kind, threshold);
  if (!lit) {
    lit = arith_new_literal(arith);
    add_atom(arith, var, kind, threshold, lit);
  }
  Atom *atom = &arith->atoms.data[ids_get(&arith->first_atoms, lit_var(lit))];
  if (atom->optional) {
    atom->optional = arith->makes_optional_atoms;
    sat_set_optional(arith->sat, lit_var(lit), atom->optional);
  }
  return lit;
}

Lit arith_bound_literal(Arith *arith, ArithVar var, Side side, const Delta *value) {
  Delta threshold = delta_copy(value);
  if (simplex_variable(&arith->simplex, var)->integer)
    (side == UPPER ? delta_floor : delta_ceil)(&threshold);
  if (side == LOWER)
    arith_step_inwards(arith, var, UPPER, &threshold);
  const Lit at_most = atom_literal(arith, var, ATOM_AT_MOST, &threshold);
  delta_free(&threshold);
  return side == UPPER ? at_most : lit_not(at_most);
}

/* The value of the variable that makes the affine term zero. */
static Delta root(const Affine *affine) {
  Delta value = DELTA_ZERO;
  rational_div(&value.real, &affine->offset, &affine->factor);
  rational_negate(&value.real);
  return value;
}

Lit arith_at_most_zero(Arith *arith, const Affine *affine) {
  if (!affine->var)
    return rational_sign(&affine->offset) <= 0 ? LIT_TRUE : LIT_FALSE;
  Delta value = root(affine);
  const Side side = side_through(UPPER, &affine->factor);
  const Lit lit = arith_bound_literal(arith, affine->var, side, &value);
  delta_free(&value);
  return lit;
}

/* The constant that affine = 0 is, or else NO_LIT and the root. */
static Lit solve(const Arith *arith, const Affine *affine, Delta *value) {
  if (!affine->var)
    return rational_is_zero(&affine->offset) ? LIT_TRUE : LIT_FALSE;
  *value = root(affine);
  const bool integer = simplex_variable(&arith->simplex, affine->var)->integer;
  return integer && !delta_is_integer(value) ? LIT_FALSE : NO_LIT;
}

Lit arith_equals_zero(Arith *arith, const Affine *affine) {
  Delta value = DELTA_ZERO;
  Lit lit = solve(arith, affine, &value);
  if (!lit)
    lit = atom_literal(arith, affine->var, ATOM_EQUAL, &value);
  delta_free(&value);
  return lit;
}

static void add_equivalence(Arith *arith, Rule rule, Lit a, Lit b) {
  add_clause(arith->combiner, rule, (Lit[]){lit_not(a), b}, 2);
  add_clause(arith->combiner, rule, (Lit[]){a, lit_not(b)}, 2);
}

/* `assign` will not hear again of a literal that has a value, so that one gets an equivalent new
 * one. */
void arith_bind_equality(Arith *arith, Lit lit, const Affine *affine) {
  Delta value = DELTA_ZERO;
  if (solve(arith, affine, &value) || sat_value(arith->sat, lit) ||
      arith_equality(arith, affine->var, &value))
    add_equivalence(arith, RULE_ARITH_DEFINITION, lit, arith_equals_zero(arith, affine));
  else
    add_atom(arith, affine->var, ATOM_EQUAL, &value, lit);
  delta_free(&value);
}

/* An equivalent literal that is unassigned, so that `assign` is still to hear of it. */
static Lit watched_literal(Arith *arith, Lit condition) {
  const Var var = lit_var(condition);
  Lit lit = ids_get(&arith->guards, var);
  if (!lit && ids_get(&arith->first_atoms, var))
    lit = lit_of(var);
  if (!lit || sat_value(arith->sat, lit)) {
    lit = arith_new_literal(arith);
    ids_set(&arith->guards, var, lit);
    add_equivalence(arith, RULE_ITE, lit, lit_of(var));
  }
  return lit_is_negative(condition) ? lit_not(lit) : lit;
}

void arith_guard(Arith *arith, Lit condition, const Affine *affine) {
  if (sat_fixed_value(arith->sat, condition) < 0)
    return;
  Delta value = DELTA_ZERO;
  const Lit constant = solve(arith, affine, &value);
  if (constant)
    add_clause(arith->combiner, RULE_ITE, (Lit[]){lit_not(condition), constant}, 2);
  else
    add_atom(arith, affine->var, ATOM_GUARD, &value, watched_literal(arith, condition));
  delta_free(&value);
}
