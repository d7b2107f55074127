/* What holds of the engine whenever propagation has reached its fixed point. */
#include "sat/internal.h"

#include <stdio.h>

#ifndef NDEBUG

/* A formula up to this size is checked at each full assignment. */
enum { SMALL_FORMULA_WORDS = 2048 };

static bool is_false_before(const Sat *sat, Lit lit, uint32_t position) {
  return sat_value(sat, lit) < 0 && sat_position(sat, lit) < position;
}

static bool is_reason(const Sat *sat, Lit lit) {
  const Cause cause = sat->causes[lit_var(lit)];
  const uint32_t level = sat_level_of(sat, lit);
  if (cause.reason == REASON_DECISION)
    return level == sat_base_level(sat) || cause.position == sat->frames.data[level].trail_start;
  if (cause.reason == REASON_BINARY)
    return is_false_before(sat, cause.detail, cause.position);
  if (cause.reason < FIRST_CLAUSE)
    return cause.reason == REASON_UNIT || sat->flags[lit_var(lit)].frozen;
  const Clause *clause = sat_clause(sat, cause.reason);
  uint32_t false_lits = 0;
  for (uint32_t i = 0; i < clause->size; i++)
    false_lits += is_false_before(sat, clause->lits[i], cause.position);
  return false_lits + 1 == clause->size && (clause->lits[0] == lit || clause->lits[1] == lit);
}

/* Nothing reads the reasons of level 0, so their clauses may be gone. */
static const char *check_trail(const Sat *sat) {
  if (sat->frames.size != sat_level(sat) + 1)
    return "each level has a frame";
  for (uint32_t i = 0, level = 0; i < sat_trail(sat)->size; i++) {
    const Lit lit = sat_trail(sat)->data[i];
    while (level < sat_level(sat) && sat->frames.data[level + 1].trail_start <= i)
      level++;
    if (sat_value(sat, lit) <= 0 || sat_position(sat, lit) != i || sat_level_of(sat, lit) != level)
      return "a literal on the trail is true, and knows its position and level";
    if (level && !is_reason(sat, lit))
      return "a literal is a decision, or follows from earlier ones by its reason";
  }
  return NULL;
}

static const char *check_variables(const Sat *sat) {
  uint32_t eliminated = 0;
  for (Var var = 1; var < sat->var_count; var++) {
    const Lit lit = lit_of(var);
    if (sat_value(sat, lit) != -sat_value(sat, lit_not(lit)) ||
        (sat_value(sat, lit) != 0) != sat_is_on_trail(sat, var))
      return "just the variables on the trail have values";
    if (sat->marks[var])
      return "marks are clear between conflicts";
    if (!sat->flags[var].eliminated)
      continue;
    eliminated++;
    if (sat->flags[var].frozen || sat_value(sat, lit) || sat->watches[lit].size ||
        sat->watches[lit_not(lit)].size)
      return "an eliminated variable is not frozen, assigned or watched";
    if (lit_var(ids_get(&sat->removed, sat->causes[var].detail)) != var)
      return "an eliminated variable knows the record of its clauses";
  }
  return eliminated == sat->eliminated_count ? NULL : "eliminated variables are counted";
}

static const char *check_clause(const Sat *sat, const Lit *lits, uint32_t size) {
  uint32_t support = 0;
  for (uint32_t i = 0; i < size; i++) {
    if (sat->flags[lit_var(lits[i])].eliminated)
      return "no clause has an eliminated variable";
    support += (uint32_t)(sat_value(sat, lits[i]) + 1);
  }
  return support >= 2 ? NULL : "a clause has a true literal, or two that are unassigned";
}

static uint64_t hash_watch(Lit lit, Lit other, ClauseRef ref) {
  return hash_step(hash_step(hash_word(lit), other), ref);
}

/* Each watch adds its hash to `balance`, and what calls for that watch subtracts it. */
static const char *check_watches(const Sat *sat) {
  const char *broken = NULL;
  uint64_t balance = 0;
  for (Lit lit = LIT_TRUE; lit < 2 * sat->var_count; lit++) {
    vec_each (watch, sat->watches[lit]) {
      const bool binary = watch_is_binary(*watch);
      balance += hash_watch(lit, binary ? watch->blocker : NO_LIT, watch->clause);
      if (binary)
        balance -= hash_watch(watch->blocker, lit, watch->clause);
      if (binary && !broken)
        broken = check_clause(sat, (Lit[]){lit, watch->blocker}, 2);
    }
  }
  clause_each (ref, sat, FIRST_CLAUSE) {
    const Clause *clause = sat_clause(sat, ref);
    balance -= hash_watch(clause->lits[0], NO_LIT, ref) + hash_watch(clause->lits[1], NO_LIT, ref);
    if (clause->redundant && ref < sat->first_redundant)
      return "no clause before first_redundant is redundant";
    if (!broken)
      broken = check_clause(sat, clause->lits, clause->size);
  }
  return balance ? "a clause is watched by its first two literals, and by no others" : broken;
}

static const char *check_heap(const Sat *sat) {
  const ScoreHeap *heap = &sat->heap;
  for (uint32_t i = 0; i < heap->members.size; i++) {
    const HeapEntry entry = heap->members.data[i];
    if (heap->positions[entry.var] != i + 1 || heap->scores[entry.var] != entry.score)
      return "the heap knows each member's position and score";
    if (i && heap->members.data[(i - 1) / HEAP_ARITY].score < entry.score)
      return "no member of the heap has a higher score than its parent";
  }
  for (Var var = sat->unscored + 1; !sat->queued && var < sat->var_count; var++)
    if (sat_is_undecided(sat, var) && !heap->positions[var])
      return "each open variable above `unscored` is in the heap";
  return NULL;
}

static const char *check_queue(const Sat *sat) {
  const QueueLink *links = sat->queue.links;
  uint32_t count = 1;
  for (Var var = sat->queue.newest; var; var = links[var].older, count++) {
    const QueueLink older = links[links[var].older];
    if (older.newer != var || older.stamp >= links[var].stamp)
      return "the queue is linked both ways, in the order of its stamps";
    if (sat->queued && sat_is_undecided(sat, var) &&
        links[var].stamp > links[sat->queue.cursor].stamp)
      return "no open variable is newer than the queue's cursor";
  }
  return count == sat->var_count ? NULL : "each variable is in the queue";
}

const char *sat_broken_invariant(const Sat *sat) {
  static const char *(*const checks[])(const Sat *) = {check_trail, check_variables, check_watches,
                                                       check_heap, check_queue};
  const char *broken = NULL;
  for (size_t i = 0; i < COUNT_OF(checks) && !broken; i++)
    broken = checks[i](sat);
  return broken;
}

/* The intervals grow geometrically, and start longer for a large formula. */
void sat_check_invariants(Sat *sat) {
  Schedule *schedule = &sat->schedule;
  const uint64_t words = sat_formula_words(sat);
  const bool is_full = sat_trail(sat)->size + sat->eliminated_count + 1 == sat->var_count;
  if (!sat->options->check_invariants ||
      (++schedule->rounds < schedule->check_round && !(is_full && words <= SMALL_FORMULA_WORDS)))
    return;
  schedule->check_round = schedule->rounds + schedule->rounds / 2 + words / 32;
  const char *broken = sat_broken_invariant(sat);
  if (broken)
    (void)fprintf(stderr, "SAT invariant broken: %s\n", broken);
  assert(!broken);
}

#endif
