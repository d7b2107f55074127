/* The solver's state.
 *
 * Commands only edit the assertion stack. A check first brings two layers up to date with it: the
 * preprocessor, which has a scope for each level with assertions, and the combiner, in which each
 * scope's formulas hold under a guard. The combiner cannot forget, so a popped scope leaves dead
 * terms in it, and is replaced by a new one when those cost more than starting again.
 */
#ifndef DECORUM_SOLVER_INTERNAL_H
#define DECORUM_SOLVER_INTERNAL_H

#include "preprocess/preprocess.h"
#include "solver/reuse/reuse.h"
#include "solver/subsolver.h"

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
  uint64_t revived;     /* of its terms, how many a popped scope had */
  uint32_t first_assertion;
  uint32_t first_formula;
  uint32_t first_tracked;
  Lit guard; /* NO_LIT until the combiner has a formula of it */
} Scope;

typedef struct Counters {
  SatStatistics sat;
  uint64_t rules[RULE_COUNT];
  uint64_t events[COUNTER_COUNT];
  uint64_t adopted[DECORUM_LAYER_COUNT]; /* clauses and phases from the cache */
  bool guided;                           /* cached instances led to the refutation */
} Counters;

/* A formula that a similar query in the cache lacked. It is assumed in every check of its scope, so
 * that what is learned from the others does not rest on it. */
typedef struct Edited {
  uint32_t position; /* among the formulas */
  Lit lit;
} Edited;

/* See retry.c. */
typedef struct Retries {
  bool answered; /* the last check did not search, and the combiner's state is not about it */
  bool failed;   /* the last search to end with a candidate could not verify it */
  uint32_t misses;
  uint32_t skipped;
  const Model *verified_in; /* the last that is_model was asked about; it may have been freed */
  uint32_t unpopped;        /* how many of the assertions of that time are left */
} Retries;

struct Solver {
  Terms *terms;
  Budget *budget;
  Budget *child_budget; /* the same, if it is a sub-solver's own; otherwise NULL */
  VEC(Assertion) assertions;
  uint32_t depth;
  uint32_t lowest_depth; /* since the last check */
  bool expects_cores;
  bool has_checked;
  bool interrupted; /* the last search ended without an answer */

  void *confirmations[THEORY_COUNT]; /* the memos of Theory.confirm */
  Preprocessor *preprocessor;
  VEC(Scope) scopes;
  uint32_t preprocessed; /* assertions */
  IdVec formulas;
  VEC(Tracked) tracked;

  Combiner *combiner;
  Attempts attempts;
  uint32_t loaded;    /* formulas that the combiner has */
  Lit symmetry_guard; /* of the clauses that hold for one check */
  VEC(Edited) edited;
  uint32_t dead_guards;
  bool has_cached_lemmas; /* in the combiner */
  bool was_guided;        /* the combiner, which is then good for one check only */
  uint64_t loads;         /* counted only for the invariant checker */
  uint64_t waste;         /* dead terms, summed over the checks that dragged them along */

  IdVec assumptions;        /* of the last check */
  bool asserts_assumptions; /* instead of tracking them */
  IdVec assumed;            /* the literals that it searched under */
  Verdict verdict;
  bool candidate; /* the last check has a model, verified or not */
  const char *unknown_reason;
  Symbol unknown_symbol;
  Counters counters;
  const Counters *search_start; /* the combiner's, while a search runs */
  Report report;
  Profile profile;
  Reuse reuse;
  Retries retries;
};

/* solver.c */

/* A check without the cache's verdicts. It adds to the counters. */
Verdict check_by_search(Solver *solver);

/* One search in a new combiner, with these attempts and the guide. True if it refutes the check. */
bool refute_with_guide(Solver *solver, Attempts attempts, const Guide *guide);

/* Lowers the budget's limit on conflicts to where a check is HARDER. Returns the old limit,
 * which the caller restores in the end. */
uint64_t stop_when_hard(Solver *solver);

/* If the search stopped only for that, lets it go on with what is left of the old limit. */
bool resume_if_hard(Solver *solver, uint64_t limit);

/* Whether every assertion and assumption is true in it. If not, it may set the reason for
 * `unknown`. */
bool is_model(Solver *solver, Model *model);

/* How many assertions, from the first on, the model remembers to be true. */
uint32_t verified_assertions(const Solver *solver, const Model *model);

/* extend.c: gives constants that the model has not read values under which the assertions from
 * `first` on, and the assumptions, should hold. False if it has changed nothing. */
bool extend_model(Solver *solver, Model *model, uint32_t first);

/* retry.c */
Verdict check_by_retry_or_search(Solver *solver);

/* report.c: the report as the combiner has it. True if it lacks counting conflicts. */
bool make_plain_report(Solver *solver, Report *report);

/* scopes.c: false if the budget stops. */
bool update_scopes(Solver *solver);

/* subsolver.c: all three spend the budget that they are given, or the solver's. */

/* With the same assertions, or with only those that have no name. */
Solver *subsolver_of_stack(const Solver *solver, bool with_named);

/* One that has repeated the last check from scratch, and tracked its assumptions. */
Solver *subsolver_repeating(const Solver *solver);

Solver *subsolver_of_conjuncts(Terms *terms, Budget *budget, const IdVec *conjuncts,
                               const Map *named);

/* unsat_core.c. After VERDICT_UNSAT by search: gives each conjunct of the refutation its Use. */
void note_uses(Solver *solver, Map *uses);

/* garbage.c */
void discard_combiner(Solver *solver);
uint64_t dead_weight(const Solver *solver);

static inline bool has_dead_terms(const Solver *solver) {
  return dead_weight(solver) > 0;
}

/* Makes a new combiner, unless the old one is worth keeping. */
void choose_combiner(Solver *solver);

/* load.c: one past the last formula of a scope. */
uint32_t end_of_scope(const Solver *solver, uint32_t index);

/* Fills `assumed`. New formulas in `edited`, which may be NULL, are assumed instead of asserted.
 * False if the budget stops. */
bool load_combiner(Solver *solver, const Map *edited);

/* Appends the formulas that the combiner has for good. */
void list_facts(const Solver *solver, IdVec *facts);

/* Adds to `assumed`, if the formulas have symmetries to break. */
void load_symmetry_clauses(Solver *solver);

/* check_invariants.c, without NDEBUG only: the invariant that is broken, or NULL. They hold from
 * load_combiner to the next change of the assertion stack. */
const char *solver_broken_invariant(const Solver *solver);
void solver_check_invariants(Solver *solver);

#endif
