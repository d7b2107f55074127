/* Decides when a new combiner is cheaper than the old one with its dead terms. */
#include "solver/internal.h"

/* In the time that a check spends on one term: building one anew, and learning one clause again. */
enum { BUILD_COST = 16, CONFLICT_COST = 64, SMALL_PROBLEM = 128 };

void discard_combiner(Solver *solver) {
  combiner_free(solver->combiner);
  solver->combiner = NULL;
  solver->candidate = false;
  solver->loaded = 0;
  solver->has_cached_lemmas = solver->was_guided = false;
  vec_clear(solver->edited);
  solver->symmetry_guard = NO_LIT;
  vec_each (scope, solver->scopes)
    scope->guard = NO_LIT;
}

uint64_t dead_weight(const Solver *solver) {
  return (uint64_t)preprocessor_dead_count(solver->preprocessor) + solver->dead_guards;
}

static bool is_worth_keeping(const Solver *solver) {
  const uint64_t live = preprocessor_live_count(solver->preprocessor) + SMALL_PROBLEM;
  const uint64_t conflicts = sat_statistics(combiner_sat(solver->combiner))->conflicts;
  return solver->terms->options->solver_keep_search && dead_weight(solver) <= live &&
         solver->waste <= BUILD_COST * live + CONFLICT_COST * conflicts;
}

void choose_combiner(Solver *solver) {
  if (solver->combiner && is_worth_keeping(solver))
    return;
  TRACE(solver->terms->options, SOLVER, "a new combiner, without %u dead terms",
        preprocessor_dead_count(solver->preprocessor));
  discard_combiner(solver);
  preprocessor_forget_dead(solver->preprocessor);
  solver->combiner = combiner_new(solver->terms, solver->budget);
  combiner_allow_attempts(solver->combiner, &solver->attempts);
  if (solver->reuse.cache)
    combiner_keep_lemmas(solver->combiner);
  solver->dead_guards = 0;
  solver->waste = 0;
}
