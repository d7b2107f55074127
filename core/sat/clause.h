/* Clauses and their watches.
 *
 * A clause of three or more literals lives in one arena and is named by its offset there. Its first
 * two literals are watched. A binary clause is nothing but its two watches. Each watch carries a
 * blocker, another literal of the clause: while that is true, the clause need not be read.
 */
#ifndef DECORUM_SAT_CLAUSE_H
#define DECORUM_SAT_CLAUSE_H

#include "sat/sat.h"
#include "util/arena.h"

typedef uint32_t ClauseRef;

/* Offsets below FIRST_CLAUSE are free to mean something else in watches and reasons. */
enum { NO_CLAUSE = 0, BINARY_CLAUSE = 1, REDUNDANT_BINARY = 2, FIRST_CLAUSE = 8 };

enum { MAX_GLUE = (1 << 20) - 1, MAX_USED = 31, CLAUSE_HEADER_WORDS = 3 };

typedef struct Clause {
  uint32_t searched;      /* where the last search for a new watch ended; never zero */
  unsigned glue : 20;     /* fewest decision levels seen among its literals, less one */
  unsigned used : 5;      /* MAX_USED when last resolved, less one for each reduction since */
  unsigned redundant : 1; /* may be forgotten */
  unsigned garbage : 1;   /* goes with the next collection */
  unsigned reason : 1;    /* justifies an assignment; only set during a reduction */
  unsigned vivified : 1;  /* tried in the current pass of vivification */
  unsigned checked : 1;   /* has been tried as a subsumer */
  uint32_t size;
  Lit lits[]; /* a clause that has shrunk is followed by NO_LIT padding */
} Clause;

typedef struct Watch {
  Lit blocker; /* of a binary clause, the other literal */
  ClauseRef clause;
} Watch;

typedef struct Watches {
  Watch *data;
  uint32_t size;
  uint32_t capacity; /* zero or a power of two */
} Watches;

/* Watch lists are cut from one pool: millions of them cost too much to allocate one by one. */
typedef struct WatchPool {
  Arena arena;
  void *unused[32]; /* by logarithm of capacity: blocks linked through their first word */
} WatchPool;

static inline bool watch_is_binary(Watch watch) {
  return watch.clause < FIRST_CLAUSE;
}

void sat_grow_watches(WatchPool *pool, Watches *watches);

/* Stores a clause without watching it. May move the arena. */
ClauseRef sat_allocate_clause(Sat *sat, const Lit *lits, uint32_t size, bool redundant,
                              uint32_t glue);

/* Stores and watches two or more different literals. May move the arena. */
ClauseRef sat_store_clause(Sat *sat, const Lit *lits, uint32_t size, bool redundant, uint32_t glue);

/* The clause after `ref`, or the arena's size. */
ClauseRef sat_next_clause(const Sat *sat, ClauseRef ref);

/* `ref` is each clause from `start` on, garbage too. */
#define clause_each(ref, sat, start)                                                               \
  for (ClauseRef ref = (start); ref < (sat)->arena.size; ref = sat_next_clause(sat, ref))

/* Drops the garbage from `start` on, closes the gaps and renames the clauses that move. */
void sat_collect(Sat *sat, ClauseRef start);

#endif
