/* Cached instances, into a search and out of it; see cache/instances.h.
 *
 * They guide one extra search, before the usual ones and in a combiner of its own. Only its `unsat`
 * counts: after anything else the check starts again as if it had not been.
 */
#include "cache/instances.h"

#include "solver/internal.h"

static bool has_variables(const Solver *solver) {
  vec_each (assertion, solver->assertions)
    if (term_is_open(solver->terms, assertion->formula))
      return true;
  vec_each (assumption, solver->assumptions)
    if (term_is_open(solver->terms, *assumption))
      return true;
  return false;
}

static Sketch goal_of(const Solver *solver) {
  IdVec formulas = {0};
  vec_each (assertion, solver->assertions)
    if (assertion->level == vec_top(solver->assertions).level)
      vec_push(formulas, assertion->formula);
  ids_append(&formulas, solver->assumptions.data, solver->assumptions.size);
  const Sketch goal = sketch_of_goal(solver->terms, &formulas);
  vec_free(formulas);
  return goal;
}

/* What a win by the first strategy, without instances, could pass on is what happens anyway. */
static void store_instances(Solver *solver, const Sketch *goal, uint64_t work) {
  CachedInstances own = {solver->attempts, {.work = work}};
  combiner_write_guide(solver->combiner, &own.guide.words);
  uint32_t turns = 0;
  for (uint32_t i = 0; i < MOST_STRATEGIES; i++)
    turns += own.attempts.turns[i];
  if (own.attempts.strategy && (turns || own.guide.words.size))
    instances_store(solver->reuse.cache, goal, &own);
  vec_free(own.guide.words);
}

static bool refute_by_instances(Solver *solver, const Sketch *goal) {
  CachedInstances stored = {0};
  const bool refuted = instances_recall(solver->reuse.cache, goal, &stored) &&
                       refute_with_guide(solver, stored.attempts, &stored.guide);
  if (refuted) {
    solver->counters.guided = true;
    store_instances(solver, goal, stored.guide.work);
  }
  vec_free(stored.guide.words);
  return refuted;
}

Verdict check_with_cached_instances(Solver *solver) {
  if (!cache_has_layer(solver->reuse.cache, DECORUM_LAYER_WITNESSES) || !has_variables(solver))
    return check_by_search(solver);
  const Sketch goal = goal_of(solver);
  if (refute_by_instances(solver, &goal))
    return VERDICT_UNSAT;
  const uint64_t start = budget_work(solver->budget);
  const Verdict verdict = check_by_search(solver);
  const uint64_t end = budget_work(solver->budget);
  if (verdict == VERDICT_UNSAT && end - start >= solver->terms->options->cache_instance_work)
    store_instances(solver, &goal, end - solver->reuse.work_at_load);
  return verdict;
}
