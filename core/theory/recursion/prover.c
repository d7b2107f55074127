#include "theory/recursion/prover.h"

#include "solver/subsolver.h"

enum { POLL_LIMIT = 64, CONFLICT_LIMIT = 500, CHECKS_PER_COMBINER = 16 };

void prover_free(Prover *prover) {
  solver_free(prover->subsolver);
  prover->subsolver = NULL;
  prover->checks = 0;
}

bool prove(Prover *prover, Term hypothesis, Term goal) {
  if (goal == TERM_TRUE || hypothesis == TERM_FALSE || goal == hypothesis)
    return true;
  if (prover->outer->stopped)
    return false;
  if (!prover->subsolver) {
    const WorkLimits limits = {.conflicts = CONFLICT_LIMIT, .polls = POLL_LIMIT};
    prover->subsolver = subsolver_new(prover->terms, prover->outer, limits);
    combiner_exclude(subsolver_combiner(prover->subsolver), THEORY_RECURSION);
  }
  subsolver_renew(prover->subsolver);
  Combiner *combiner = subsolver_combiner(prover->subsolver);
  combiner_reset(combiner);
  Lit assumptions[2];
  assumptions[0] = combiner_assumption(combiner, hypothesis);
  assumptions[1] = lit_not(combiner_assumption(combiner, goal));
  const bool proved = combiner_solve(combiner, assumptions, 2) == SAT_UNSATISFIABLE;
  if (subsolver_budget(prover->subsolver)->stopped || ++prover->checks == CHECKS_PER_COMBINER)
    prover_free(prover);
  return proved;
}
