/* A heap of variables, the highest score first. */
#ifndef DECORUM_SAT_HEAP_H
#define DECORUM_SAT_HEAP_H

#include "sat/sat.h"

/* Four children, with their scores beside them, make a short way down over few cache lines. */
enum { HEAP_ARITY = 4 };

typedef struct HeapEntry {
  double score;
  Var var;
} HeapEntry;

typedef struct ScoreHeap {
  double *scores;      /* by variable */
  uint32_t *positions; /* by variable: one more than its index in `members`, or zero */
  VEC(HeapEntry) members;
} ScoreHeap;

void sat_heap_insert(ScoreHeap *heap, Var var);
Var sat_heap_pop(ScoreHeap *heap);
void sat_heap_update(ScoreHeap *heap, Var var, double score);
void sat_heap_divide(ScoreHeap *heap, uint32_t var_count, double divisor);

#endif
