/* Keeps measures and invariants in step with the functions in use, and with the values that the
 * candidate gives to the constants in their bodies.
 */
#include "theory/recursion/closed_form.h"
#include "theory/recursion/internal.h"

static void clear_specialization(RecursionTheory *theory) {
  theory->special.guard = TERM_TRUE;
  reducer_clear(&theory->special.reducer);
  domain_table_clear(&theory->value_domains);
  measures_clear(&theory->special.measures);
}

void forget_analysis(RecursionTheory *theory) {
  clear_specialization(theory);
  invariants_clear(&theory->invariants);
  reducer_clear(&theory->reducer);
  definitions_clear(&theory->definitions);
  vec_free(theory->constants);
  forget_unfoldings(theory);
  vec_each (call, theory->calls)
    call->invariants = 0;
  theory->analyzed_groups = 0;
}

/* Adds the number of cells as a measure, if the function has a closed form in that and in no
 * measure of the user's. True if it is new. It calls nothing else, so it may be the first group,
 * and have its invariants proved before the closed forms that rest on them. */
static bool add_cell_count(RecursionTheory *theory, const Function *function) {
  Definitions *definitions = &theory->definitions;
  const Sort sort = recursion_sort(theory->terms, function);
  if (!map_get(&theory->cell_counts, sort))
    map_put(&theory->cell_counts, sort, define_cell_count(theory->terms, sort));
  const Symbol count = map_get(&theory->cell_counts, sort);
  if (guess_closed_form(&theory->special, function) ||
      !guess_closed_form_by(&theory->special, function, count))
    return false;
  const uint32_t known = definitions->groups.size;
  definition_of(definitions, count);
  if (definitions->groups.size == known)
    return false;
  for (uint32_t i = known; i; i--)
    SWAP(Group *, definitions->groups.data[i], definitions->groups.data[i - 1]);
  return true;
}

/* For the functions that are no measures. True if a measure has been added for one. */
static bool analyze_other_functions(RecursionTheory *theory) {
  Definitions *definitions = &theory->definitions;
  IdVec others = {0};
  vec_each (group, definitions->groups)
    vec_each (symbol, (*group)->functions)
      if (!measure_of(&theory->special.measures, theory->terms, *symbol))
        vec_push(others, *symbol);
  theory->depth.needed |= others.size > 0;
  bool added = false;
  vec_each (symbol, others) {
    const Function *function = definition_of(definitions, *symbol);
    if (function->group->recursion == RECURSION_STRUCTURAL)
      added |= add_cell_count(theory, function);
  }
  vec_free(others);
  return added;
}

void analyze_definitions(RecursionTheory *theory) {
  Definitions *definitions = &theory->definitions;
  vec_each (call, theory->calls)
    called_function(theory, node_term(theory->egraph, call->node));
  if (theory->analyzed_groups == definitions->groups.size)
    return;
  while (theory->analyzed_groups < definitions->groups.size) {
    const Group *group = definitions->groups.data[theory->analyzed_groups++];
    vec_each (symbol, group->functions)
      collect_measure_constants(definitions, definition_of(definitions, *symbol),
                                &theory->constants);
  }
  theory->constants.size = ids_sort_unique(theory->constants.data, theory->constants.size);
  clear_specialization(theory);
  find_measures(&theory->special.measures, &theory->special.reducer);
  if (analyze_other_functions(theory))
    find_measures(&theory->special.measures, &theory->special.reducer);
  theory->analyzed_groups = definitions->groups.size;
  TRACE(theory->terms->options, RECURSION, "%u groups, %u measures", definitions->groups.size,
        theory->special.measures.all.size);
  find_invariants(&theory->invariants, &theory->special);
  vec_each (constant, theory->constants)
    combiner_node(theory->combiner, *constant);
}

static Term constant_key(const RecursionTheory *theory, Term constant) {
  return candidate_key(theory->combiner, egraph_node(theory->egraph, constant));
}

void specialize_to_constants(RecursionTheory *theory) {
  Terms *terms = theory->terms;
  Term guard = TERM_TRUE;
  vec_each (constant, theory->constants)
    guard = term_and(terms, guard, term_eq(terms, *constant, constant_key(theory, *constant)));
  if (guard != theory->special.guard &&
      ++theory->effort.specializations > terms->options->recursion_specializations)
    guard = TERM_TRUE;
  if (guard == theory->special.guard)
    return;
  clear_specialization(theory);
  theory->special.guard = guard;
  if (guard != TERM_TRUE) {
    vec_each (constant, theory->constants)
      map_put(&theory->special.reducer.results, *constant, constant_key(theory, *constant));
    const Lit holds = combiner_literal(theory->combiner, guard);
    sat_prefer(combiner_sat(theory->combiner), holds);
  }
  find_measures(&theory->special.measures, &theory->special.reducer);
  find_invariants(&theory->invariants, &theory->special);
}
