/* The solver's state.
 *
 * Commands only edit the assertion stack. A check first brings two layers up to date with it: the
 * preprocessor, which has a scope for each level with assertions, and the combiner, in which each
 * scope's formulas hold under a guard. The combiner cannot forget, so a popped scope leaves dead
 * terms in it, and is replaced by a new one when those cost more than starting again.
 */
#ifndef DECORUM_SOLVER_INTERNAL_H
#define DECORUM_SOLVER_INTERNAL_H

#include "combine/combiner.h"
#include "preprocess/preprocess.h"
#include "solver/solver.h"
#include "theory/bridge/definition.h"

typedef struct Assertion {
  Term formula;
  uint32_t level;
  bool named;
} Assertion;

/* A formula that is assumed, so that a core can name it. */
typedef struct Tracked {
  Term formula;    /* preprocessed */
  uint32_t number; /* of a named assertion, or the position of an assumption */
  bool assumption;
  Lit lit;
} Tracked;

/* Each scope starts where the one below ends. The assumptions of a check are a scope too. */
typedef struct Scope {
  uint32_t level;
  uint32_t mark;        /* of the preprocessor, at its start */
  uint32_t live_before; /* how many terms were live then */
  uint32_t first_assertion;
  uint32_t first_formula;
  uint32_t first_tracked;
  Lit guard; /* NO_LIT until the combiner has a formula of it */
} Scope;

typedef struct Counters {
  SatStatistics sat;
  uint64_t rules[RULE_COUNT];
} Counters;

struct Solver {
  Terms *terms;
  Budget *budget;
  VEC(Assertion) assertions;
  uint32_t depth;
  uint32_t lowest_depth; /* since the last check */
  bool expects_cores;
  bool has_checked;

  Definitions definitions; /* of the recursive functions that models have called */
  Preprocessor *preprocessor;
  VEC(Scope) scopes;
  uint32_t preprocessed; /* assertions */
  IdVec formulas;
  VEC(Tracked) tracked;

  Combiner *combiner;
  uint32_t loaded;    /* formulas that the combiner has */
  Lit symmetry_guard; /* of the clauses that hold for one check */
  uint32_t dead_guards;
  uint64_t waste; /* dead terms, summed over the checks that dragged them along */

  IdVec assumptions;        /* of the last check */
  bool asserts_assumptions; /* instead of tracking them */
  IdVec assumed;            /* the literals that it searched under */
  Verdict verdict;
  const char *obstacle;
  Symbol obstacle_symbol;
  Counters counters;
  const Counters *search_start; /* the combiner's, while a search runs */
  Report report;
};

/* scopes.c: false if the budget stops. */
bool update_scopes(Solver *solver);

/* core.c: a new solver with the same assertions, or with only those that have no name. */
Solver *second_solver(const Solver *solver, bool with_named);

/* load.c */
void discard_combiner(Solver *solver);
bool has_dead_terms(const Solver *solver);

/* Fills `assumed`. False if the budget stops. */
bool load_combiner(Solver *solver);

/* Adds to `assumed`, if the formulas have symmetries to break. */
void load_symmetry_clauses(Solver *solver);

#endif
