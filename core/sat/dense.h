/* The dense form of the formula, in which variables are eliminated (Een and Biere).
 *
 * Every clause is in the arena, binary ones too, and the watch lists serve as occurrence lists of
 * the irredundant ones. An entry's blocker is the clause's signature, a bit for each variable
 * modulo 32. Entries of garbage stay until their list is flushed. Units are applied at once, so no
 * listed clause has an assigned literal.
 */
#ifndef DECORUM_SAT_DENSE_H
#define DECORUM_SAT_DENSE_H

#include "sat/internal.h"

typedef struct Dense {
  Sat *sat;
  uint32_t *counts;     /* by literal: its live occurrences */
  bool *marked;         /* by literal: in the clause that others are compared with */
  ScoreHeap candidates; /* for elimination, cheapest first */
  IdVec unchecked;      /* clauses to try as subsumers */
  IdVec subsumed;       /* pairs of a clause and the literal that it loses, or NO_LIT if it goes */
  uint32_t applied;     /* units on the trail that the clauses no longer contain */
  uint64_t polled;      /* ticks that the budget has been charged for */
  uint64_t limit;       /* in ticks */
} Dense;

static inline uint32_t dense_signature(Lit lit) {
  return 1U << lit_var(lit) % 32;
}

static inline void dense_mark(Dense *dense, const Clause *clause, bool marked) {
  for (uint32_t i = 0; i < clause->size; i++)
    dense->marked[clause->lits[i]] = marked;
}

/* dense.c */
void dense_enter(Dense *dense, Sat *sat, uint64_t effort);
void dense_leave(Dense *dense);
bool dense_must_stop(Dense *dense);
void dense_add(Dense *dense, const Lit *lits, uint32_t size);
void dense_remove(Dense *dense, ClauseRef ref);
void dense_strengthen(Dense *dense, ClauseRef ref, Lit lit);
void dense_apply_units(Dense *dense);
void dense_flush(Dense *dense, Lit lit);

/* subsume.c: tries the unchecked clauses. */
void dense_subsume(Dense *dense);

/* The clauses at the start of a variable's two lists that define it, by sign. */
typedef struct Gate {
  uint32_t sizes[2];
} Gate;

/* gate.c: reorders the flushed lists. Without a definition, all clauses count as the gate. */
Gate dense_find_gate(Dense *dense, Var var);

#endif
