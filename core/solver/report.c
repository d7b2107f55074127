/* The combiner's report, without what it remembers of popped assertions. */
#include "solver/internal.h"

/* Whether everything that the user declared in the term is live. `current` holds terms known to be.
 */
static bool is_current(const Solver *solver, Term term, Map *current) {
  const Terms *terms = solver->terms;
  IdVec stack = {0};
  Map seen = {0};
  bool result = true;
  vec_push(stack, term);
  while (result && stack.size) {
    const Term top = vec_pop(stack);
    if (preprocessor_is_live(solver->preprocessor, top) || map_get(current, top) ||
        !map_add(&seen, top))
      continue;
    if (!term_is_constant(terms, top)) {
      ids_append(&stack, term_args(terms, top), term_arity(terms, top));
      continue;
    }
    const SymbolInfo *symbol = symbol_info(terms, term_payload(terms, top));
    result = symbol->kind == SYMBOL_WITNESS;
    if (result)
      vec_push(stack, symbol->body);
  }
  if (result)
    map_add(current, term);
  vec_free(stack);
  map_free(&seen);
  return result;
}

const Report *solver_report(Solver *solver) {
  Report *report = &solver->report;
  report_clear(report);
  if (!solver->combiner)
    return report;
  combiner_report(solver->combiner, solver->verdict == VERDICT_SAT, report);
  if (!has_dead_terms(solver))
    return report;
  Map current = {0};
  uint32_t kept = 0;
  vec_each (use, report->witnesses)
    if (is_current(solver, use->literal, &current))
      report->witnesses.data[kept++] = *use;
  report->witnesses.size = kept;
  kept = 0;
  vec_each (pair, report->arrangement)
    if (is_current(solver, pair->left, &current) && is_current(solver, pair->right, &current))
      report->arrangement.data[kept++] = *pair;
  report->arrangement.size = kept;
  map_free(&current);
  return report;
}
