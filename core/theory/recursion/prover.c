#include "theory/recursion/prover.h"

#include "combine/combiner.h"

/* Work is counted in polls, not in time, so that what is proved does not depend on the machine. */
enum { POLL_LIMIT = 64, CONFLICT_LIMIT = 500, CHECKS_PER_COMBINER = 16 };

void prover_free(Prover *prover) {
  combiner_free(prover->combiner);
  prover->combiner = NULL;
  prover->checks = 0;
}

static StopReason poll_limits(void *context) {
  Prover *prover = context;
  if (budget_poll(prover->outer))
    return prover->outer->stopped;
  return ++prover->polls > POLL_LIMIT ? STOP_TIMEOUT : STOP_NONE;
}

bool prove(Prover *prover, Term hypothesis, Term goal) {
  if (goal == TERM_TRUE || hypothesis == TERM_FALSE || goal == hypothesis)
    return true;
  if (prover->outer->stopped)
    return false;
  prover->polls = 0;
  prover->budget =
      (Budget){.max_conflicts = CONFLICT_LIMIT, .poll = poll_limits, .context = prover};
  if (!prover->combiner) {
    prover->combiner = combiner_new(prover->terms, &prover->budget);
    combiner_exclude(prover->combiner, THEORY_RECURSION);
  }
  Combiner *combiner = prover->combiner;
  combiner_reset(combiner);
  Lit assumptions[2];
  assumptions[0] = combiner_assumption(combiner, hypothesis);
  assumptions[1] = lit_not(combiner_assumption(combiner, goal));
  const bool proved = combiner_solve(combiner, assumptions, 2) == SAT_UNSATISFIABLE;
  if (prover->budget.stopped || ++prover->checks == CHECKS_PER_COMBINER)
    prover_free(prover);
  return proved;
}
