/* Iterative deepening.
 *
 * Left alone, the search may satisfy each unfolding by recursing once more, and never return to the
 * choice that has a small model. So it first decides that calls stop at some depth, and the limit
 * grows when that is refuted or proves hard. The literal is never assumed, so a refutation does not
 * depend on it.
 */
#include "theory/datatype/evaluate.h"
#include "theory/recursion/internal.h"

/* Refuting the old literal takes back every decision after it. */
static void set_limit(Depth *depth, Combiner *combiner, uint32_t limit) {
  Sat *sat = combiner_sat(combiner);
  TRACE(combiner_terms(combiner)->options, RECURSION, "depth limit %u", limit);
  depth->limit = limit;
  if (depth->used)
    add_clause(combiner, RULE_RECURSION_DEEPEN, (Lit[]){lit_not(depth->within_limit)}, 1);
  if (depth->used || !depth->within_limit) {
    depth->within_limit = lit_of(sat_new_var(sat));
    sat_freeze(sat, lit_var(depth->within_limit));
  }
  depth->used = false;
}

static bool is_spent(const Depth *depth, const Sat *sat, const Options *options) {
  return depth->used &&
         (sat_value(sat, depth->within_limit) < 0 ||
          sat_statistics(sat)->conflicts - depth->conflicts > options->recursion_depth_conflicts);
}

void steer_depth(void *state) {
  RecursionTheory *theory = state;
  Depth *depth = &theory->depth;
  Sat *sat = combiner_sat(theory->combiner);
  const Options *options = theory->terms->options;
  if (!depth->needed || !options->recursion_deepening)
    return;
  if (depth->check != combiner_check_number(theory->combiner))
    set_limit(depth, theory->combiner, options->recursion_first_depth);
  else if (is_spent(depth, sat, options))
    set_limit(depth, theory->combiner, depth->limit + depth->limit / 2);
  depth->check = combiner_check_number(theory->combiner);
  if (!sat_value(sat, depth->within_limit))
    sat_prefer(sat, depth->within_limit);
}

void note_callee(RecursionTheory *theory, Term call, Term callee) {
  Map *depths = &theory->depth.of_call;
  if (!map_get(depths, callee))
    map_put(depths, callee, map_get(depths, call) + 1);
}

void limit_depth(RecursionTheory *theory, Term call, Term stops) {
  Depth *depth = &theory->depth;
  if (!depth->within_limit || map_get(&depth->of_call, call) < depth->limit)
    return;
  if (!depth->used)
    depth->conflicts = sat_statistics(combiner_sat(theory->combiner))->conflicts;
  depth->used = true;
  const Lit clause[] = {lit_not(depth->within_limit), combiner_literal(theory->combiner, stops)};
  add_clause(theory->combiner, RULE_RECURSION_DEPTH, clause, 2);
}

void limit_structure(RecursionTheory *theory, Term call) {
  Terms *terms = theory->terms;
  const Term value = term_arg(terms, call, called_function(theory, call)->position);
  const Symbol base =
      domain_base_constructor(combiner_domains(theory->combiner), term_sort(terms, value));
  limit_depth(theory, call, term_is(terms, base, value));
}
