/* The CDCL engine, and the hooks that make it CDCL(T).
 *
 * It has no scopes: callers guard clauses with assumptions. Variables and clauses may be added at
 * any time, also from inside a hook. Between sat_solve and sat_reset the trail keeps its answer.
 */
#ifndef DECORUM_SAT_SAT_H
#define DECORUM_SAT_SAT_H

#include "option/option.h"
#include "util/budget.h"
#include "util/vector.h"

typedef uint32_t Var;
typedef uint32_t Lit; /* twice the variable, plus one if negated */

/* Variable 0 is unused, so that zero means "none" in tables. Variable 1 is the constant true. */
enum { NO_LIT = 0, LIT_TRUE = 2, LIT_FALSE = 3 };

static inline Lit lit_of(Var var) {
  return var << 1;
}

static inline Var lit_var(Lit lit) {
  return lit >> 1;
}

static inline Lit lit_not(Lit lit) {
  return lit ^ 1;
}

static inline bool lit_is_negative(Lit lit) {
  return lit & 1;
}

typedef struct Sat Sat;

typedef enum SatResult { SAT_UNKNOWN, SAT_SATISFIABLE, SAT_UNSATISFIABLE } SatResult;

typedef enum SatFinal {
  SAT_FINAL_ACCEPT,   /* the assignment is a model */
  SAT_FINAL_CONTINUE, /* a variable, clause, implication or conflict was added, or work is left */
} SatFinal;

/* Any hook may be NULL. None is entered while another runs, and the engine never backtracks or
 * propagates inside one. */
typedef struct SatHooks {
  void *context;
  /* Called whenever unit propagation ends without conflict, until it adds nothing. It reads new
   * assignments from sat_trail, and answers with the calls of sat/input.h. */
  void (*propagate)(void *context);
  /* Appends true literals, all assigned before `lit`, that imply it. Never asked at level 0. */
  void (*explain)(void *context, Lit lit, uint32_t tag, IdVec *reasons);
  /* A decision level opens, always right after `propagate` added nothing. */
  void (*push_level)(void *context);
  /* The trail has shrunk to the end of `level`. */
  void (*backtrack)(void *context, uint32_t level);
  /* All but optional variables are assigned and propagated; eliminated variables have values too.
   */
  SatFinal (*final_check)(void *context);
  /* The assumptions are decided and propagated, and nothing else is: once at the start of a solve,
   * then after conflicts at geometrically growing intervals. It may add what `propagate` may. */
  void (*inspect)(void *context);
  /* A frozen variable is about to be decided as `lit`, and no phase was set for it. Returns `lit`
   * or its negation, and adds nothing. */
  Lit (*choose_phase)(void *context, Lit lit);
  /* An unassigned, frozen literal to decide next, or NO_LIT to leave that to the engine. */
  Lit (*decide)(void *context);
} SatHooks;

typedef struct SatStatistics {
  uint64_t decisions;
  uint64_t conflicts;
  uint64_t propagations;
  uint64_t restarts;
} SatStatistics;

/* Borrows both. The budget's max_conflicts counts from the start of each solve. */
Sat *sat_new(SatHooks hooks, Budget *budget, const Options *options);
void sat_free(Sat *sat);

Var sat_new_var(Sat *sat);

/* One more than the largest variable. */
uint32_t sat_var_count(const Sat *sat);

/* Keeps a variable that a theory reasons about on the trail: it is never eliminated or replaced.
 * Any other variable may be, and comes back when it is frozen, assumed or put in a clause. */
void sat_freeze(Sat *sat, Var var);

/* In a final check an eliminated variable has a value without being on the trail. That value goes
 * with no backtrack, also if the variable has been frozen since, so nothing may be built on it. */
bool sat_is_on_trail(const Sat *sat, Var var);

/* The engine does not choose an optional variable for a decision. It is frozen too. */
void sat_set_optional(Sat *sat, Var var, bool optional);

/* After the first, the second says whether a refutation may rest on a variable: conflict analysis
 * has met it, or it is fixed. */
void sat_trace_conflicts(Sat *sat);
bool sat_was_involved(const Sat *sat, Var var);

/* From a hook: the solve ends with SAT_UNKNOWN, and so does every later one. */
void sat_give_up(Sat *sat);

/* Of a literal on the trail. */
uint32_t sat_position(const Sat *sat, Lit lit);

/* Makes `lit` the value that its variable is next decided with. */
void sat_set_phase(Sat *sat, Lit lit);

/* Whether `lit` is true, or else was asked for, or else was true last time. */
bool sat_phase(const Sat *sat, Lit lit);

/* A weaker hint than sat_set_phase: as if `lit` had been true last time. */
void sat_save_phase(Sat *sat, Lit lit);

/* Like sat_set_phase, and has the variable decided before others. The latest request goes first. */
void sat_prefer(Sat *sat, Lit lit);

/* Decides by slowly changing scores from now on, and never by the latest conflicts alone. That
 * suits a theory that pays for each change to its solution. */
void sat_decide_by_scores(Sat *sat);

/* Unit propagation at level 0, without the hooks. It does nothing between sat_solve and sat_reset,
 * or while clauses are pending. False if the clauses are known to be unsatisfiable. */
bool sat_fix_units(Sat *sat);

/* From the `inspect` hook: reports a conflict if it finds an unsatisfiable pigeonhole constraint in
 * the clauses. It takes a share of the search's effort. */
void sat_match_demands(Sat *sat);

/* Whether clauses have been added that have yet to take effect. */
bool sat_has_pending(const Sat *sat);

bool sat_in_conflict(const Sat *sat);

/* SAT_UNKNOWN if the budget ran out or a hook gave up; the engine stays usable. All the
 * assumptions are decided together, as level 1. */
SatResult sat_solve(Sat *sat, const Lit *assumptions, uint32_t count);

/* How hard a check has proved, in multiples of the option hard_conflicts. The more a technique
 * would slow an easy check, the higher the grade that it waits for. */
typedef enum Hardness { HARD = 1, HARDER = 2, HARDEST = 3 } Hardness;

/* A check is one or more solves. Checks in a series tend to be alike, so each starts with half the
 * count of conflicts that the one before it reached. */
void sat_begin_check(Sat *sat);
bool sat_is_hard(const Sat *sat, Hardness grade);

/* Backtracks to level 0. sat_solve begins with it. */
void sat_reset(Sat *sat);

/* After SAT_UNSATISFIABLE: assumptions that are enough for it. */
const IdVec *sat_failed_assumptions(const Sat *sat);

const SatStatistics *sat_statistics(const Sat *sat);

/* Appends the units and the learned clauses that remain, each as its size and its literals. */
void sat_learned_clauses(const Sat *sat, IdVec *clauses);

/* The higher, the sooner the variable is decided. */
double sat_activity(const Sat *sat, Var var);

/* Bumps a variable `activity` times as much as the next conflict would. */
void sat_raise_activity(Sat *sat, Var var, double activity);

/* The first member of Sat, public so that the readers below are inlined. */
typedef struct SatAssignment {
  int8_t *values;   /* by literal: 1 true, -1 false, 0 unassigned */
  uint32_t *levels; /* by assigned variable */
  IdVec trail;      /* in order of assignment; level 0 is never reordered or shortened */
  uint32_t level;
} SatAssignment;

static inline int sat_value(const Sat *sat, Lit lit) {
  return ((const SatAssignment *)sat)->values[lit];
}

static inline uint32_t sat_level_of(const Sat *sat, Lit lit) {
  return ((const SatAssignment *)sat)->levels[lit_var(lit)];
}

static inline uint32_t sat_level(const Sat *sat) {
  return ((const SatAssignment *)sat)->level;
}

static inline const IdVec *sat_trail(const Sat *sat) {
  return &((const SatAssignment *)sat)->trail;
}

/* The value that a literal has for good, or 0. */
static inline int sat_fixed_value(const Sat *sat, Lit lit) {
  const int value = sat_value(sat, lit);
  return value && !sat_level_of(sat, lit) ? value : 0;
}

#endif
