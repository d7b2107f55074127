/* The assertion stack and its checks: what the SMT-LIB commands do, once they are terms. */
#ifndef DECORUM_SOLVER_SOLVER_H
#define DECORUM_SOLVER_SOLVER_H

#include "combine/profile.h"
#include "combine/report.h"
#include "decorum.h"
#include "model/model.h"

typedef struct Solver Solver;

typedef enum Verdict { VERDICT_UNKNOWN, VERDICT_SAT, VERDICT_UNSAT } Verdict;

/* Borrows both. The caller arms the budget before each call that searches. */
Solver *solver_new(Terms *terms, Budget *budget);
void solver_free(Solver *solver);

/* These three take constant time per assertion, and end the life of the last check's results.
 * Assertions are closed raw formulas, numbered from 0 up the stack. */
void solver_assert(Solver *solver, Term formula, bool named);
void solver_push(Solver *solver);
void solver_pop(Solver *solver, uint32_t levels);

/* Says that cores will be asked for, so that each check tracks the named assertions. Without it
 * solver_core searches again. */
void solver_expect_cores(Solver *solver, bool expected);

/* For later checks; NULL is none. The cache is borrowed. */
void solver_set_cache(Solver *solver, DecorumCache *cache);

/* Whether stored verdicts decided the last check, but for a smaller rest that met no conflict. */
bool solver_was_cached(const Solver *solver);

/* VERDICT_SAT only with a model in which every assertion and assumption evaluates to true. After
 * VERDICT_UNKNOWN the budget says why, or else solver_unknown_reason does. */
Verdict solver_check(Solver *solver, const Term *assumptions, uint32_t count);

/* After VERDICT_SAT: whether these recursive definitions, used or not, are known to have a
 * solution. If not, the verdict is now VERDICT_UNKNOWN. */
bool solver_confirm_definitions(Solver *solver, const IdVec *functions);

/* A phrase such as "a nonlinear product", and the symbol concerned or NO_SYMBOL. */
const char *solver_unknown_reason(const Solver *solver, Symbol *symbol);

/* Whether the last check ended with a model. After VERDICT_UNKNOWN that is one which could not be
 * verified, and it is whole only if the budget lasted. */
bool solver_has_candidate(const Solver *solver);

/* Appends the symbols of the labels on the path that the last candidate takes through the formulas.
 */
void solver_labels(Solver *solver, IdVec *symbols);

/* After VERDICT_SAT, or if there is a candidate. The solver owns it. */
Model *solver_model(Solver *solver);

/* After VERDICT_UNSAT: appends the numbers of named assertions, and the positions of assumptions,
 * that are unsatisfiable together with the unnamed assertions. That holds even if the budget runs
 * out; only then may a `minimal` core have a member to spare, and the result is false. */
bool solver_core(Solver *solver, bool minimal, IdVec *assertions, IdVec *assumptions);

/* After VERDICT_UNSAT: the positions of assumptions that contradict all the assertions. */
void solver_failed_assumptions(Solver *solver, IdVec *assumptions);

/* How the last check was decided. The solver owns it. */
const Report *solver_report(Solver *solver);

/* Replaces a profile by that of the last check, which the solver then no longer has. */
void solver_take_profile(Solver *solver, Profile *profile);

/* What preprocessing made of a term for the last check, or NO_TERM. */
Term solver_simplified(const Solver *solver, Term term);

/* Visits the counters of the running or last check. Names are lower case with hyphens, and static.
 */
typedef void CounterVisitor(void *context, const char *name, uint64_t value);
void solver_counters(const Solver *solver, CounterVisitor *visit, void *context);

/* How many terms the search still needs, roughly. An owner whose table is several times larger than
 * this plus its own live terms should start afresh. */
uint32_t solver_live_terms(const Solver *solver);

#endif
