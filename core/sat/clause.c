#include "sat/internal.h"

enum { INITIAL_WATCHES = 4 };

void sat_grow_watches(WatchPool *pool, Watches *watches) {
  if (watches->capacity > UINT32_MAX / 2)
    memory_exhausted();
  const uint32_t capacity = watches->capacity ? 2 * watches->capacity : INITIAL_WATCHES;
  void **unused = &pool->unused[__builtin_ctz(capacity)];
  Watch *block = *unused;
  if (block)
    memcpy(unused, block, sizeof *unused);
  else
    block = arena_allocate(&pool->arena, capacity * sizeof *block);
  if (watches->capacity) {
    memcpy(block, watches->data, watches->size * sizeof *block);
    memcpy(watches->data, unused - 1, sizeof *unused);
    unused[-1] = watches->data;
  }
  watches->data = block;
  watches->capacity = capacity;
}

static void watch_pair(Sat *sat, const Lit *lits, ClauseRef ref) {
  sat_watch(sat, lits[0], lits[1], ref);
  sat_watch(sat, lits[1], lits[0], ref);
}

ClauseRef sat_allocate_clause(Sat *sat, const Lit *lits, uint32_t size, bool redundant,
                              uint32_t glue) {
  const ClauseRef ref = sat->arena.size;
  vec_reserve(sat->arena, (size_t)ref + CLAUSE_HEADER_WORDS + size);
  sat->arena.size += CLAUSE_HEADER_WORDS + size;
  Clause *clause = sat_clause(sat, ref);
  *clause = (Clause){.glue = MIN(glue, MAX_GLUE),
                     .used = MAX_USED,
                     .redundant = redundant,
                     .searched = 2,
                     .size = size};
  for (uint32_t i = 0; i < size; i++)
    clause->lits[i] = lits[i];
  if (redundant)
    sat->first_redundant = MIN(sat->first_redundant, ref);
  return ref;
}

ClauseRef sat_store_clause(Sat *sat, const Lit *lits, uint32_t size, bool redundant,
                           uint32_t glue) {
  assert(size >= 2);
  if (size == 2) {
    watch_pair(sat, lits, redundant ? REDUNDANT_BINARY : BINARY_CLAUSE);
    return BINARY_CLAUSE;
  }
  const ClauseRef ref = sat_allocate_clause(sat, lits, size, redundant, glue);
  watch_pair(sat, lits, ref);
  return ref;
}

ClauseRef sat_next_clause(const Sat *sat, ClauseRef ref) {
  ClauseRef next = ref + CLAUSE_HEADER_WORDS + sat_clause(sat, ref)->size;
  while (next < sat->arena.size && sat->arena.data[next] == NO_LIT)
    next++;
  return next;
}

static void unwatch_from(Sat *sat, Lit lit, ClauseRef start) {
  const uint8_t mark = lit_is_negative(lit) ? MARK_NEEDED : MARK_REMOVABLE;
  if (sat->marks[lit_var(lit)] & mark)
    return;
  sat->marks[lit_var(lit)] |= mark;
  vec_push(sat->touched, lit_var(lit));
  Watches *watches = &sat->watches[lit];
  uint32_t kept = 0;
  for (uint32_t i = 0; i < watches->size; i++) {
    watches->data[kept] = watches->data[i];
    kept += watches->data[i].clause < start;
  }
  watches->size = kept;
}

static void rename_reason(Sat *sat, const Clause *clause, ClauseRef from, ClauseRef to) {
  for (uint32_t i = 0; i < 2; i++) {
    Cause *cause = &sat->causes[lit_var(clause->lits[i])];
    if (sat_value(sat, clause->lits[i]) > 0 && cause->reason == from)
      cause->reason = to;
  }
}

/* Leaves each clause's new name in `searched`, and drops the watches of all of them. */
static void plan_moves(Sat *sat, ClauseRef start) {
  ClauseRef end = start;
  clause_each (ref, sat, start) {
    Clause *clause = sat_clause(sat, ref);
    unwatch_from(sat, clause->lits[0], start);
    unwatch_from(sat, clause->lits[1], start);
    if (clause->garbage)
      continue;
    clause->searched = end;
    end += CLAUSE_HEADER_WORDS + clause->size;
  }
  sat_unmark(sat, &sat->touched);
}

void sat_collect(Sat *sat, ClauseRef start) {
  plan_moves(sat, start);
  vec_each (late, sat->late)
    if (late->reason >= start)
      late->reason = sat_clause(sat, late->reason)->searched;
  if (sat->first_redundant >= start)
    sat->first_redundant = UINT32_MAX;
  ClauseRef end = start;
  for (ClauseRef ref = start, next; ref < sat->arena.size; ref = next) {
    next = sat_next_clause(sat, ref);
    Clause *clause = sat_clause(sat, ref);
    if (clause->garbage)
      continue;
    if (clause->reason)
      rename_reason(sat, clause, ref, end);
    if (clause->redundant)
      sat->first_redundant = MIN(sat->first_redundant, end);
    clause->reason = false;
    clause->searched = 2;
    watch_pair(sat, clause->lits, end);
    const uint32_t words = CLAUSE_HEADER_WORDS + clause->size;
    memmove(sat->arena.data + end, clause, words * sizeof(uint32_t));
    end += words;
  }
  sat->arena.size = end;
}
