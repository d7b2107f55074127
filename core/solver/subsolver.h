/* Sub-solvers: how any part of the core asks a question of its own in the middle of a check. */
#ifndef DECORUM_SOLVER_SUBSOLVER_H
#define DECORUM_SOLVER_SUBSOLVER_H

#include "combine/combiner.h"
#include "solver/solver.h"

/* A solver over the same terms, to be freed by solver_free. With limits it has a child budget; see
 * budget_child. Without any it spends the parent's, and so each of its stops is the parent's. */
Solver *subsolver_new(Terms *terms, Budget *parent, WorkLimits limits);

Budget *subsolver_budget(const Solver *subsolver);

/* Gives one that has limits the whole of them again. */
void subsolver_renew(Solver *subsolver);

/* Its search, for formulas in normal form that need no preprocessing and models that the caller
 * verifies. Use either this or solver_check. */
Combiner *subsolver_combiner(Solver *subsolver);

#endif
