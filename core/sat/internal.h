/* The state of the CDCL engine, shared by the files of this folder. search.c is the place to start.
 *
 * The trail is in order of levels. All assumptions share level 1, so that they count for little in
 * glue and cost the theories one round. A clause can imply a literal at a higher level than its
 * other literals need: a lemma that arrives deep in the search, or a unit. Instead of jumping back
 * for it, the engine records a late implication, and repeats it after each backtrack until it has
 * sunk to its own level.
 */
#ifndef DECORUM_SAT_INTERNAL_H
#define DECORUM_SAT_INTERNAL_H

#include "option/trace.h"
#include "sat/clause.h"
#include "sat/heap.h"
#include "sat/input.h"
#include "sat/queue.h"
#include "util/hash.h"

/* A reason is a ClauseRef or one of these. Beside each, what `detail` holds. */
enum {
  REASON_DECISION = NO_CLAUSE,
  REASON_BINARY = BINARY_CLAUSE, /* the false literal */
  REASON_UNIT = 3,
  REASON_THEORY,    /* the tag */
  REASON_EXPLAINED, /* an offset into `explanations` */
};

typedef struct Cause {
  uint32_t reason;
  uint32_t detail;
  uint32_t position; /* on the trail */
} Cause;

/* Each is 1, -1 or 0 for none. */
typedef struct Phases {
  int8_t requested; /* by the caller, for the next decision */
  int8_t saved;     /* the last value */
  int8_t target;    /* in the longest trail without conflict since rephasing */
  int8_t best;      /* the same, since it was last used for rephasing */
} Phases;

typedef struct VarFlags {
  bool frozen : 1;
  bool assumed : 1;    /* only set while simplifying */
  bool eliminated : 1; /* in no clause; `detail` is its record in `removed` */
  bool resistant : 1;  /* elimination failed, and it has lost no clause since */
  bool optional : 1;
  bool involved : 1; /* see sat_trace_conflicts */
} VarFlags;

/* Marks of conflict analysis, by variable. All are clear between conflicts. */
enum { MARK_SEEN = 1, MARK_REMOVABLE = 2, MARK_NEEDED = 4, MARK_SHRINKABLE = 8 };

typedef struct Frame {
  uint32_t trail_start;
  uint32_t late_start;
  uint32_t seen;     /* during analysis: literals of this level in the learned clause */
  uint32_t earliest; /* and the first of their positions */
  uint64_t stamp;    /* for counting levels */
} Frame;

typedef struct LateImplication {
  Lit lit;
  uint32_t reason;
  uint32_t detail;
  uint32_t level; /* from which on the other literals are false */
} LateImplication;

typedef struct LitSpan {
  const Lit *lits;
  uint32_t size;
} LitSpan;

/* An exponential moving average, which is the plain mean until its window is full. */
typedef struct Average {
  double value;
  uint32_t samples;
} Average;

/* When each periodic job is next due: in conflicts, unless it says ticks. */
typedef struct Schedule {
  uint64_t restart;
  uint64_t stable_restarts;
  uint64_t reduce;
  uint64_t reductions;
  uint64_t rephase;
  uint64_t rephasings;
  uint64_t mode_ticks;
  uint64_t mode_unit_ticks; /* what the first mode took */
  uint64_t mode_switches;
  uint64_t inspect;
  uint64_t inspect_interval;
  uint64_t matching_ticks; /* when it was last tried */
  uint64_t sweep_ticks;
  uint32_t swept_units;
  uint64_t solve_start;
  uint64_t check_start; /* what sat_is_hard counts from */
  uint64_t simplify;
  uint64_t simplify_ticks; /* when the last simplification ended */
  uint64_t simplifications;
  uint32_t elimination_slack; /* clauses that an elimination may add */
  Lit next_probe;
  uint64_t rounds; /* of the search loop, in builds that keep assertions */
  uint64_t check_round;
} Schedule;

struct Sat {
  SatAssignment assignment;
  uint32_t propagated; /* trail literals whose watches have been visited */
  uint64_t ticks;      /* about the cache lines touched by propagation: the measure of effort */

  uint32_t var_count;
  uint32_t var_capacity;
  Watches *watches; /* by literal: the clauses to visit when it becomes false */
  Cause *causes;
  Phases *phases;
  VarFlags *flags;
  uint8_t *marks;

  IdVec arena;
  WatchPool pool;
  ClauseRef first_redundant; /* no clause before it is redundant */

  VEC(Frame) frames; /* by level */
  uint64_t frame_stamp;
  VEC(LateImplication) late;
  uint32_t late_settled; /* those before it hold on the trail */
  IdVec explanations;    /* records of tag, size and false literals */
  IdVec reasons;         /* what the hook fills */

  IdVec pending; /* clauses not yet imported; see sat_record_clause */
  uint32_t pending_head;
  IdVec imported;

  bool inconsistent; /* the clauses alone are unsatisfiable */
  bool holding;      /* in a solve or keeping its answer, so that new clauses have to wait */
  bool in_conflict;
  IdVec conflict; /* false literals */
  ClauseRef conflict_clause;

  IdVec removed;         /* the clauses of eliminated variables: see restore.c */
  IdVec removed_records; /* offsets into it, oldest first */
  uint32_t eliminated_count;
  IdVec extended; /* eliminated variables that have a value, though not on the trail */
  bool probing;   /* levels are tentative: hooks and phases do not hear of them */

  IdVec assumptions;
  IdVec failed;

  IdVec learned;  /* the asserted literal first */
  bool traces;    /* see sat_trace_conflicts */
  IdVec analyzed; /* variables with MARK_SEEN */
  IdVec touched;  /* variables with other marks */
  IdVec levels;   /* those of the learned clause, but for the asserted literal's */
  IdVec stack;
  VEC(uint64_t) keys;
  VEC(uint64_t) sorted_keys;

  bool stable;      /* restarts rarely and follows target phases; otherwise focused */
  bool queued;      /* decisions come from the queue, and not from the heap */
  bool scores_only; /* also in focused mode */
  VarQueue queue;
  ScoreHeap heap;   /* while it is in use, holds at least the open variables that have a score */
  double increment; /* of a score; it grows so that old conflicts fade */
  Var unscored;     /* every open variable above it is in the heap */
  IdVec preferred;
  uint32_t target_size;
  uint32_t best_size;
  Average fast_glue;
  Average slow_glue;

  Schedule schedule;
  SatHooks hooks;
  Budget *budget;
  const Options *options;
  bool given_up;
  SatStatistics statistics;
};

static inline Clause *sat_clause(const Sat *sat, ClauseRef ref) {
  assert(ref >= FIRST_CLAUSE && ref < sat->arena.size);
  return (Clause *)(sat->arena.data + ref);
}

static inline void sat_watch(Sat *sat, Lit lit, Lit blocker, ClauseRef clause) {
  Watches *watches = &sat->watches[lit];
  if (watches->size == watches->capacity)
    sat_grow_watches(&sat->pool, watches);
  watches->data[watches->size++] = (Watch){blocker, clause};
}

/* The trail always has room for every variable. */
static inline void sat_assign(Sat *sat, Lit lit, uint32_t reason, uint32_t detail) {
  SatAssignment *assignment = &sat->assignment;
  assert(!assignment->values[lit]);
  const uint32_t position = assignment->trail.size++;
  assignment->trail.data[position] = lit;
  assignment->levels[lit_var(lit)] = assignment->level;
  sat->causes[lit_var(lit)] = (Cause){reason, detail, position};
  assignment->values[lit] = 1;
  assignment->values[lit_not(lit)] = -1;
}

/* The level that restarts return to. */
static inline uint32_t sat_base_level(const Sat *sat) {
  return sat->assumptions.size != 0;
}

/* Whether an assigned variable has its value whatever is decided. */
static inline bool sat_is_unit(const Sat *sat, Var var) {
  return !sat->assignment.levels[var] || sat->causes[var].reason == REASON_UNIT;
}

/* Lets an unassigned variable be decided. Most never meet a conflict, and stay out of the heap. */
static inline void sat_enqueue(Sat *sat, Var var) {
  if (sat->queued)
    sat_queue_reopen(&sat->queue, var);
  else if (sat->heap.scores[var] <= 0)
    sat->unscored = MAX(sat->unscored, var);
  else if (!sat->heap.positions[var])
    sat_heap_insert(&sat->heap, var);
}

static inline bool sat_is_open(const Sat *sat, Var var) {
  return !sat_value(sat, lit_of(var)) && !sat->flags[var].eliminated;
}

static inline bool sat_is_undecided(const Sat *sat, Var var) {
  return sat_is_open(sat, var) && !sat->flags[var].optional;
}

static inline bool sat_is_removable(const Sat *sat, Var var) {
  return sat_is_open(sat, var) && !sat->flags[var].frozen && !sat->flags[var].assumed;
}

/* The cost of a pass over all variables and clauses. */
static inline uint64_t sat_formula_words(const Sat *sat) {
  return sat->arena.size + 4 * (uint64_t)sat->var_count;
}

/* Whether the search has done enough since `ticks` to pay for such a pass. */
static inline bool sat_can_afford_pass(const Sat *sat, uint64_t ticks) {
  return sat->ticks - ticks >= sat->options->sat_ticks_per_word * sat_formula_words(sat);
}

/* A seed other than zero swaps variables with neighbours, and starts one in this many as true. A
 * full shuffle would lose the order of the encoding, and most theory atoms are best left false. */
enum { SEED_SPREAD = 8 };

/* Depends on the seed and the variable alone. */
static inline uint32_t sat_random(const Sat *sat, Var var) {
  return hash_finish(hash_step(hash_word(sat->options->random_seed), var));
}

/* The variable itself, or one that is slightly older. */
static inline Var sat_random_neighbour(const Sat *sat, Var var) {
  return var - sat_random(sat, var) % MIN(var, SEED_SPREAD);
}

static inline void sat_note_involved(Sat *sat, const IdVec *vars) {
  for (uint32_t i = 0; sat->traces && i < vars->size; i++)
    sat->flags[vars->data[i]].involved = true;
}

/* Clears the marks of these variables, and then the list. */
static inline void sat_unmark(Sat *sat, IdVec *vars) {
  vec_each (var, *vars)
    sat->marks[*var] = 0;
  vec_clear(*vars);
}

/* explain.c */
void sat_explain(Sat *sat, Var var);
void sat_trim_explanations(Sat *sat);

/* The false literals that implied a variable, perhaps with its own true literal among them. They
 * last until the next call, which may run a hook and so move every array indexed by variable. */
static inline LitSpan sat_reason(Sat *sat, Var var) {
  if (sat->causes[var].reason == REASON_THEORY)
    sat_explain(sat, var);
  const Cause *cause = &sat->causes[var];
  if (cause->reason >= FIRST_CLAUSE) {
    const Clause *clause = sat_clause(sat, cause->reason);
    return (LitSpan){clause->lits, clause->size};
  }
  if (cause->reason == REASON_EXPLAINED) {
    const uint32_t *record = sat->explanations.data + cause->detail;
    return (LitSpan){record + 2, record[1]};
  }
  return (LitSpan){&cause->detail, cause->reason == REASON_BINARY};
}

/* trail.c */
void sat_open_level(Sat *sat);
void sat_backtrack(Sat *sat, uint32_t level);
void sat_set_conflict(Sat *sat, const Lit *lits, uint32_t size, ClauseRef clause);
/* `lits[0]` is not false and the others are, `lits[1]` at the highest level. */
void sat_imply_by_clause(Sat *sat, const Lit *lits, uint32_t size, ClauseRef clause);
void sat_settle_late(Sat *sat);

/* import.c */
/* Appends the size, twice the glue plus one if redundant, and the literals. */
void sat_record_clause(IdVec *records, const Lit *lits, uint32_t size, bool redundant,
                       uint32_t glue);
void sat_import_pending(Sat *sat);
/* Simplification records new clauses on `stack`, then imports and propagates them at level 0. */
void sat_import_stacked(Sat *sat);

/* propagate.c: to a fixed point of clauses and hook, a conflict, or the end of the budget. */
void sat_propagate(Sat *sat);
/* Without the hook and to the end. False on a conflict, which at level 0 makes it inconsistent. */
bool sat_propagate_clauses(Sat *sat);

/* analyze.c: false if the conflict ends the solve. */
bool sat_analyze(Sat *sat);
/* Adds the variables that are neither marked nor units to `analyzed`. */
void sat_mark_analyzed(Sat *sat, LitSpan lits);

/* minimize.c */
void sat_minimize(Sat *sat);

/* assume.c: false if the assumptions contradict each other or a unit. */
bool sat_assume(Sat *sat);
void sat_analyze_failure(Sat *sat);
/* Appends the decisions that made the literals false. */
void sat_collect_decisions(Sat *sat, LitSpan false_lits, IdVec *decisions);

/* bump.c */
void sat_bump_analyzed(Sat *sat);

/* decide.c */
Var sat_next_variable(Sat *sat);
bool sat_decide(Sat *sat);

/* sort.c: sorts `keys` by their high halves. */
void sat_sort_keys(Sat *sat);

/* restart.c */
void sat_note_glue(Sat *sat, uint32_t glue);
bool sat_restarting(const Sat *sat);
void sat_restart(Sat *sat);

/* mode.c */
bool sat_switching_mode(const Sat *sat);
void sat_switch_mode(Sat *sat);

/* rephase.c */
void sat_save_target(Sat *sat);
bool sat_rephasing(const Sat *sat);
void sat_rephase(Sat *sat);

/* reduce.c */
bool sat_reducing(const Sat *sat);
void sat_reduce(Sat *sat);

/* sweep.c */
bool sat_sweeping(const Sat *sat);
void sat_sweep(Sat *sat);

/* simplify.c, and its passes. Each starts and ends at level 0, fully propagated or inconsistent,
 * and stops after about `effort` ticks. */
bool sat_simplifying(const Sat *sat);
void sat_simplify(Sat *sat);
void sat_substitute(Sat *sat);
void sat_probe(Sat *sat, uint64_t effort);
void sat_vivify(Sat *sat, uint64_t effort);
void sat_eliminate(Sat *sat, uint64_t effort);

/* restore.c */
void sat_remove_variable(Sat *sat, Lit pivot);
void sat_save_removed(Sat *sat, const Lit *lits, uint32_t size);
void sat_restore(Sat *sat, Var var);
void sat_compact_removed(Sat *sat);
void sat_extend(Sat *sat);
void sat_retract_extension(Sat *sat);

/* check_invariants.c, without NDEBUG only: the invariant that is broken, or NULL. Propagation must
 * have reached its fixed point, and eliminated variables must have no values. */
const char *sat_broken_invariant(const Sat *sat);
void sat_check_invariants(Sat *sat);

#endif
