/* Iterative deepening.
 *
 * Left alone, the search may put off an obligation to the next cell for ever, and never return to
 * the choice that has a small model. So it first decides that calls stop at some depth, and the
 * limit grows when that is refuted or proves hard. The literal is never assumed, so a refutation
 * does not depend on it.
 */
#include "theory/datatype/evaluate.h"
#include "theory/recursion/internal.h"

enum { FIRST_LIMIT = 2, CONFLICTS_PER_LIMIT = 1000 };

/* Refuting the old literal takes back every decision after it. */
static void set_limit(Depth *depth, Combiner *combiner, uint32_t limit) {
  Sat *sat = combiner_sat(combiner);
  depth->limit = limit;
  if (depth->used)
    add_clause(combiner, RULE_RECURSION_DEEPEN, (Lit[]){lit_not(depth->shallow)}, 1);
  if (depth->used || !depth->shallow) {
    depth->shallow = lit_of(sat_new_var(sat));
    sat_freeze(sat, lit_var(depth->shallow));
  }
  depth->used = false;
}

static bool is_spent(const Depth *depth, const Sat *sat) {
  return depth->used && (sat_value(sat, depth->shallow) < 0 ||
                         sat_statistics(sat)->conflicts - depth->conflicts > CONFLICTS_PER_LIMIT);
}

void steer_depth(void *theory) {
  Bridge *bridge = theory;
  Depth *depth = &bridge->depth;
  Sat *sat = combiner_sat(bridge->combiner);
  if (!depth->needed)
    return;
  if (depth->check != combiner_check_number(bridge->combiner))
    set_limit(depth, bridge->combiner, FIRST_LIMIT);
  else if (is_spent(depth, sat))
    set_limit(depth, bridge->combiner, depth->limit + depth->limit / 2);
  depth->check = combiner_check_number(bridge->combiner);
  if (!sat_value(sat, depth->shallow))
    sat_prefer(sat, depth->shallow);
}

void note_callee(Bridge *bridge, Term call, Term callee) {
  Map *depths = &bridge->depth.of_call;
  if (!map_get(depths, callee))
    map_put(depths, callee, map_get(depths, call) + 1);
}

void limit_depth(Bridge *bridge, Term call, Term stops) {
  Depth *depth = &bridge->depth;
  if (!depth->shallow || map_get(&depth->of_call, call) < depth->limit)
    return;
  if (!depth->used)
    depth->conflicts = sat_statistics(combiner_sat(bridge->combiner))->conflicts;
  depth->used = true;
  const Lit clause[] = {lit_not(depth->shallow), combiner_literal(bridge->combiner, stops)};
  add_clause(bridge->combiner, RULE_RECURSION_DEPTH, clause, 2);
}

void limit_structure(Bridge *bridge, Term call) {
  Terms *terms = bridge->terms;
  const Term value = term_arg(terms, call, called_function(bridge, call)->position);
  const Symbol base =
      domain_base_constructor(combiner_domains(bridge->combiner), term_sort(terms, value));
  limit_depth(bridge, call, term_is(terms, base, value));
}
