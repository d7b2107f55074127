/* Keeps measures and invariants in step with the functions in use, and with the values that the
 * candidate gives to the constants in their bodies. */
#include "theory/recursion/internal.h"
#include "theory/recursion/law.h"

/* After so many different values in one check, constants are left unknown. */
enum { SETTING_LIMIT = 16 };

static void clear_setting(Bridge *bridge) {
  bridge->setting.guard = TERM_TRUE;
  reducer_clear(&bridge->setting.reducer);
  stocks_clear(&bridge->stocks);
  measures_clear(&bridge->setting.measures);
}

void forget_study(Bridge *bridge) {
  clear_setting(bridge);
  invariants_clear(&bridge->invariants);
  reducer_clear(&bridge->reducer);
  definitions_clear(&bridge->definitions);
  vec_free(bridge->constants);
  forget_unfoldings(bridge);
  vec_each (call, bridge->calls)
    call->invariants = 0;
  bridge->studied_groups = 0;
}

/* The count calls nothing else, so it may go first, and have its invariants proved before the laws
 * that rest on them. True if it was needed and is new. */
static bool add_cell_count(Bridge *bridge, const Function *function) {
  Definitions *definitions = &bridge->definitions;
  const Sort sort = recursion_sort(bridge->terms, function);
  if (!map_get(&bridge->cell_counts, sort))
    map_put(&bridge->cell_counts, sort, define_cell_count(bridge->terms, sort));
  const Symbol count = map_get(&bridge->cell_counts, sort);
  if (guess_law(&bridge->setting, function) || !guess_law_by(&bridge->setting, function, count))
    return false;
  const uint32_t known = definitions->groups.size;
  definition_of(definitions, count);
  if (definitions->groups.size == known)
    return false;
  for (uint32_t i = known; i; i--)
    SWAP(Group *, definitions->groups.data[i], definitions->groups.data[i - 1]);
  return true;
}

/* Attends to the functions that are no measures. True if that has added one that is. */
static bool study_other_functions(Bridge *bridge) {
  Definitions *definitions = &bridge->definitions;
  IdVec others = {0};
  vec_each (group, definitions->groups)
    vec_each (symbol, (*group)->functions)
      if (!measure_of(&bridge->setting.measures, bridge->terms, *symbol))
        vec_push(others, *symbol);
  bridge->depth.needed |= others.size > 0;
  bool added = false;
  vec_each (symbol, others) {
    const Function *function = definition_of(definitions, *symbol);
    if (function->group->recursion == RECURSION_STRUCTURAL)
      added |= add_cell_count(bridge, function);
  }
  vec_free(others);
  return added;
}

void study_definitions(Bridge *bridge) {
  Definitions *definitions = &bridge->definitions;
  vec_each (call, bridge->calls)
    called_function(bridge, node_term(bridge->egraph, call->node));
  if (bridge->studied_groups == definitions->groups.size)
    return;
  while (bridge->studied_groups < definitions->groups.size) {
    const Group *group = definitions->groups.data[bridge->studied_groups++];
    vec_each (symbol, group->functions)
      collect_measure_constants(definitions, definition_of(definitions, *symbol),
                                &bridge->constants);
  }
  bridge->constants.size = ids_sort_unique(bridge->constants.data, bridge->constants.size);
  clear_setting(bridge);
  find_measures(&bridge->setting.measures, &bridge->setting.reducer);
  if (study_other_functions(bridge))
    find_measures(&bridge->setting.measures, &bridge->setting.reducer);
  bridge->studied_groups = definitions->groups.size;
  find_invariants(&bridge->invariants, &bridge->setting);
  vec_each (constant, bridge->constants)
    combiner_node(bridge->combiner, *constant);
}

static Term constant_key(const Bridge *bridge, Term constant) {
  return candidate_key(bridge->combiner, egraph_node(bridge->egraph, constant));
}

void follow_constants(Bridge *bridge) {
  Terms *terms = bridge->terms;
  Term guard = TERM_TRUE;
  vec_each (constant, bridge->constants)
    guard = term_and(terms, guard, term_eq(terms, *constant, constant_key(bridge, *constant)));
  if (guard != bridge->setting.guard && ++bridge->effort.settings > SETTING_LIMIT)
    guard = TERM_TRUE;
  if (guard == bridge->setting.guard)
    return;
  clear_setting(bridge);
  bridge->setting.guard = guard;
  if (guard != TERM_TRUE) {
    vec_each (constant, bridge->constants)
      map_put(&bridge->setting.reducer.images, *constant, constant_key(bridge, *constant));
    const Lit holds = combiner_literal(bridge->combiner, guard);
    sat_prefer(combiner_sat(bridge->combiner), holds);
  }
  find_measures(&bridge->setting.measures, &bridge->setting.reducer);
  find_invariants(&bridge->invariants, &bridge->setting);
}
