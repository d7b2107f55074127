/* In a series of checks the last model often satisfies the next one too. Trying it costs an
 * evaluation of the new assertions, since it remembers the values of the others. */
#include "solver/internal.h"
#include "term/user_theories.h"

/* A hit pays for a few misses. Once those are used up, only one check in so many tries. */
enum { MISSES_PER_HIT = 4, MISS_LIMIT = 8, CHECKS_PER_TRY = 32 };

/* A candidate that failed may define a constant by a term whose value cannot be computed. */
static bool has_model_to_try(const Solver *solver) {
  return solver->terms->options->solver_last_model && solver->combiner &&
         combiner_has_lasting_model(solver->combiner) && !solver->retries.failed &&
         !user_theory_count(solver->terms);
}

static bool holds_or_extends(Solver *solver, Model *model) {
  const uint32_t verified = verified_assertions(solver, model);
  const uint32_t remembered = model_value_count(model);
  if (is_model(solver, model))
    return true;
  if (!verified || verified_assertions(solver, model) < verified)
    return false;
  /* The attempt has read the new constants. */
  model_rewind(model, remembered);
  model_note_verified(model, verified);
  return extend_model(solver, model, verified) && is_model(solver, model);
}

static bool last_model_holds(Solver *solver) {
  Retries *retries = &solver->retries;
  if (!has_model_to_try(solver))
    return false;
  if (retries->misses == MISS_LIMIT && ++retries->skipped % CHECKS_PER_TRY)
    return false;
  const bool holds = holds_or_extends(solver, combiner_model(solver->combiner));
  if (holds)
    retries->misses -= MIN(retries->misses, MISSES_PER_HIT);
  else
    retries->misses = MIN(retries->misses + 1, MISS_LIMIT);
  return holds;
}

Verdict check_by_retry_or_search(Solver *solver) {
  solver->retries.answered = last_model_holds(solver);
  if (!solver->retries.answered)
    return check_by_search(solver);
  TRACE(solver->terms->options, SOLVER, "the last model holds");
  solver->verdict = VERDICT_SAT;
  return VERDICT_SAT;
}
