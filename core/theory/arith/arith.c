/* The theory's table of functions. */
#include "theory/arith/ranges.h"

static void *create(Combiner *combiner) {
  Arith *arith = NEW(Arith);
  arith->combiner = combiner;
  arith->terms = combiner_terms(combiner);
  arith->options = arith->terms->options;
  arith->choices.terms = arith->terms;
  arith->sat = combiner_sat(combiner);
  simplex_init(&arith->simplex, combiner_budget(combiner), arith->options);
  arith->propagated = arith->simplex.bounds.size;
  vec_cover(arith->atoms, 1);
  return arith;
}

static void destroy(void *theory) {
  Arith *arith = theory;
  simplex_free(&arith->simplex);
  vec_free(arith->integers.originals);
  difference_graph_free(&arith->graph);
  bound_atoms_free(&arith->bound_atoms);
  vec_each (affine, arith->affines)
    affine_free(affine);
  vec_each (atom, arith->atoms)
    delta_free(&atom->threshold);
  vec_each (atoms, arith->var_atoms)
    vec_free(*atoms);
  IdVec *vectors[] = {&arith->leaf_vars,   &arith->undefined,     &arith->affine_ids,
                      &arith->leaves,      &arith->first_atoms,   &arith->guards,
                      &arith->fresh_atoms, &arith->disequalities, &arith->touched,
                      &arith->is_touched,  &arith->reasons,       &arith->open_atoms,
                      &arith->assigned,    &arith->equalities};
  for (size_t i = 0; i < COUNT_OF(vectors); i++)
    vec_free(*vectors[i]);
  for (size_t i = 0; i < COUNT_OF(arith->lifted); i++)
    map_free(&arith->lifted[i]);
  nonlinear_free(&arith->nonlinear);
  dormancy_free(&arith->dormancy);
  choices_free(&arith->choices);
  map_free(&arith->slacks);
  map_free(&arith->enumerated);
  vec_free(arith->affines);
  vec_free(arith->atoms);
  vec_free(arith->var_atoms);
  vec_free(arith->levels);
  vec_free(arith->implications);
  rational_free(&arith->delta);
  free(arith);
}

static void register_node(void *theory, Node node) {
  Arith *arith = theory;
  const Term term = node_term(combiner_egraph(arith->combiner), node);
  if (sort_is_numeric(term_sort(arith->terms, term)) && !arith_stays_dormant(arith, term))
    arith_affine(arith, term);
}

static void propagate(void *theory) {
  arith_share_dormant(theory);
  arith_propagate(theory);
}

static void push_level(void *theory) {
  Arith *arith = theory;
  vec_push(arith->levels, (ArithLevel){arith->simplex.bounds.size, arith->implications.size,
                                       arith->disequalities.size, arith->assigned.size});
}

static void backtrack(void *theory, uint32_t level) {
  Arith *arith = theory;
  if (level >= arith->levels.size)
    return;
  const ArithLevel mark = arith->levels.data[level];
  arith->levels.size = level;
  simplex_backtrack(&arith->simplex, mark.bounds);
  difference_graph_backtrack(&arith->graph, mark.bounds);
  arith->implications.size = mark.implications;
  arith->disequalities.size = mark.disequalities;
  while (arith->assigned.size > mark.assigned)
    arith->open_atoms.data[vec_pop(arith->assigned)]++;
  arith->propagated = MIN(arith->propagated, mark.bounds);
  while (arith->touched.size)
    arith->is_touched.data[vec_pop(arith->touched)] = false;
}

static void inspect(void *theory) {
  Arith *arith = theory;
  difference_graph_consider(arith);
  arith_count_intervals(arith);
}

/* Deciding an atom as the assignment has it costs no pivot. The condition of an ite says more
 * than its guard does, so a hard search is better led by its own phases there. */
static Lit choose_phase(void *theory, Lit lit) {
  Arith *arith = theory;
  const Atom *atom = &arith->atoms.data[ids_get(&arith->first_atoms, lit_var(lit))];
  if (!atom->var || !arith->options->arith_phase || difference_graph_suffices(&arith->graph) ||
      (atom->kind == ATOM_GUARD && sat_is_hard(arith->sat, HARD)))
    return lit;
  const int order = delta_compare(simplex_value(&arith->simplex, atom->var), &atom->threshold);
  const bool holds = atom->kind == ATOM_AT_MOST ? order <= 0 : !order;
  return holds ? atom->lit : lit_not(atom->lit);
}

/* Makes the search decide which side of its fractional value a combination lies on. */
static void branch(Arith *arith, Linear *direction) {
  Affine affine = arith_affine_of_sum(arith, direction);
  Delta value = delta_copy(simplex_value(&arith->simplex, affine.var));
  const Lit below = arith_bound_literal(arith, affine.var, UPPER, &value);
  assert(!sat_value(arith->sat, below));
  sat_set_phase(arith->sat, delta_sign(&value) > 0 ? below : lit_not(below));
  /* The atom may be an old one that was optional. */
  sat_set_optional(arith->sat, lit_var(below), false);
  combiner_continue(arith->combiner);
  combiner_count(arith->combiner, COUNTER_ARITH_BRANCH);
  TRACE(arith->options, ARITH, "branch on v%u at %g", affine.var,
        rational_approximate(&value.real));
  delta_free(&value);
  affine_free(&affine);
}

static bool try_cut(Arith *arith, const Linear *direction) {
  return arith->options->arith_cuts &&
         ++arith->branches % arith->options->arith_cut_interval == 0 &&
         direction->monomials.size == 1 && arith_cut(arith, direction->monomials.data[0].leaf);
}

/* With an atom for each integer that has two values, the search propagates them through their sums
 * and learns about them. True if there is a new one. */
static bool add_binary_atoms(Arith *arith) {
  const uint64_t check = combiner_check_number(arith->combiner);
  if (arith->binary_check == check ||
      !first_fractional(&arith->simplex, &arith->integers.originals))
    return false;
  arith->binary_check = check;
  const AtomId before = arith->atoms.size;
  SmallRanges ranges = ranges_find(arith);
  vec_each (var, arith->integers.originals) {
    const SmallRange range = ranges.of[*var];
    if (range.count == 2 && !range.base)
      arith_bound_literal(arith, *var, UPPER, &(Delta){.real = rational_small(range.low)});
  }
  ranges_free(&ranges);
  return arith->atoms.size > before;
}

static bool check_integers(Arith *arith) {
  if (arith->options->arith_binary_atoms && add_binary_atoms(arith))
    return false;
  Linear direction = {0};
  const Feasibility result = integers_check(&arith->integers, &arith->simplex, &direction);
  if (result == INFEASIBLE)
    arith_conflict(arith, RULE_ARITH_NO_INTEGER);
  else if (direction.monomials.size && !arith->simplex.budget->stopped &&
           !try_cut(arith, &direction))
    branch(arith, &direction);
  linear_free(&direction);
  return result == FEASIBLE;
}

static void final_check(void *theory) {
  Arith *arith = theory;
  rational_free(&arith->delta);
  map_clear(&arith->dormancy.values);
  if (difference_graph_suffices(&arith->graph)) {
    difference_graph_solve(arith);
    if (!arith_check_bounds(arith))
      return;
  }
  if (check_integers(arith))
    arith_check_disequalities(arith);
  if (arith->simplex.variables.size <= SMALL_SIMPLEX)
    simplex_check_invariants(&arith->simplex);
}

static Term value(void *theory, Term term) {
  return arith_value(theory, term);
}

const TheorySolver arith_solver = {
    .create = create,
    .destroy = destroy,
    .register_atom = arith_register_atom,
    .register_node = register_node,
    .assign = arith_assign,
    .propagate = propagate,
    .explain = arith_explain,
    .push_level = push_level,
    .backtrack = backtrack,
    .inspect = inspect,
    .choose_phase = choose_phase,
    .final_check = final_check,
    .spread = arith_spread,
    .value = value,
    .refine = nonlinear_refine,
    .resume = nonlinear_resume,
};
