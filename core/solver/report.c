/* The combiner's report, without what it remembers of popped assertions. */
#include "solver/internal.h"
#include "term/walk.h"

/* Whether everything that the user declared in the term is live. `current` holds terms known to be.
 */
static bool is_current(const Solver *solver, Term root, Map *current) {
  const Terms *terms = solver->terms;
  Walk walk = walk_from(terms, root);
  Term term = NO_TERM;
  while ((term = walk_next(&walk))) {
    if (preprocessor_is_live(solver->preprocessor, term) || map_get(current, term))
      continue;
    if (!term_is_constant(terms, term))
      walk_enter(&walk, term);
    else if (symbol_info(terms, term_payload(terms, term))->kind == SYMBOL_WITNESS)
      walk_push(&walk, symbol_info(terms, term_payload(terms, term))->body);
    else
      break;
  }
  if (!term)
    map_add(current, root);
  walk_free(&walk);
  return !term;
}

static bool are_current(const Solver *solver, const IdVec *terms, Map *current) {
  vec_each (term, *terms)
    if (!is_current(solver, *term, current))
      return false;
  return true;
}

static void drop_popped(const Solver *solver, Report *report) {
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
  kept = 0;
  vec_each (conflict, report->counting) {
    if (are_current(solver, &conflict->terms, &current))
      report->counting.data[kept++] = *conflict;
    else
      vec_free(conflict->terms);
  }
  report->counting.size = kept;
  map_free(&current);
}

static void add_live_sorts(const Solver *solver, Map *live) {
  const Terms *terms = solver->terms;
  IdVec parts = {0};
  for (Term term = 1; term < terms_count(terms); term++) {
    if (!preprocessor_is_live(solver->preprocessor, term) || map_get(live, term_sort(terms, term)))
      continue;
    domain_parts(terms, term_sort(terms, term), &parts);
    while (parts.size)
      map_add(live, vec_pop(parts));
  }
  vec_free(parts);
}

/* The cache needs none of this, since it stores only the sorts of its query. */
static void drop_popped_sorts(const Solver *solver, Report *report) {
  Map live = {0};
  add_live_sorts(solver, &live);
  uint32_t kept = 0;
  vec_each (step, report->plan)
    if (map_get(&live, step->sort))
      report->plan.data[kept++] = *step;
  report->plan.size = kept;
  map_free(&live);
}

/* A check may have leaned on what an earlier one learned by counting. A new solver has to count. */
static void recount(Solver *solver, Report *report) {
  Solver *second = subsolver_repeating(solver);
  if (second->verdict == VERDICT_UNSAT && second->combiner) {
    report_clear(report);
    combiner_report(second->combiner, false, report);
  }
  solver_free(second);
}

/* A check that an earlier model answered gets the report of a search, as far as that model agrees.
 */
static void report_retry(Solver *solver, Report *report) {
  Solver *second = subsolver_repeating(solver);
  if (second->verdict == VERDICT_SAT)
    make_plain_report(second, report);
  solver_free(second);
  Model *model = combiner_model(solver->combiner);
  uint32_t kept = 0;
  vec_each (pair, report->arrangement)
    if ((model_evaluate(model, pair->left) == model_evaluate(model, pair->right)) == pair->equal)
      report->arrangement.data[kept++] = *pair;
  report->arrangement.size = kept;
}

bool make_plain_report(Solver *solver, Report *report) {
  if (!solver->combiner)
    return false;
  combiner_report(solver->combiner, solver->verdict == VERDICT_SAT, report);
  if (has_dead_terms(solver))
    drop_popped(solver, report);
  const bool counted =
      combiner_rule_count(solver->combiner, RULE_COUNTING) || solver->has_cached_lemmas;
  return solver->verdict == VERDICT_UNSAT && !report->counting.size && counted;
}

const Report *solver_report(Solver *solver) {
  Reuse *reuse = &solver->reuse;
  Report *report = &solver->report;
  report_clear(report);
  if (solver->retries.answered) {
    report_retry(solver, report);
    return report;
  }
  Solver *searcher = reuse->answered ? reuse->rest : solver;
  bool uncounted = searcher && make_plain_report(searcher, report);
  if (searcher && has_dead_terms(searcher))
    drop_popped_sorts(searcher, report);
  if (reuse->answered) {
    recollection_fill_report(&reuse->recollection, solver->terms, report);
    uncounted |= reuse->recollection.uncounted;
  }
  if (uncounted)
    recount(solver, report);
  return report;
}
