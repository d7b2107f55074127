/* Two orders of the variables, both by recent part in conflicts.
 *
 * The heap holds exponentially decaying scores (Moskewicz et al.; Een and Sorensson). The queue
 * moves a variable to its end (Biere and Froehlich), which forgets faster and costs less.
 */
#ifndef DECORUM_SAT_ORDER_H
#define DECORUM_SAT_ORDER_H

#include "sat/sat.h"

typedef struct ScoreHeap {
  double *scores;      /* by variable */
  uint32_t *positions; /* by variable: one more than its index in `members`, or zero */
  IdVec members;
  double increment;
} ScoreHeap;

void sat_heap_insert(ScoreHeap *heap, Var var);
Var sat_heap_pop(ScoreHeap *heap);
void sat_heap_update(ScoreHeap *heap, Var var, double score);
void sat_heap_bump(ScoreHeap *heap, Var var, uint32_t var_count);

typedef struct QueueLink {
  Var previous;
  Var next;
  uint32_t stamp; /* grows along the queue */
} QueueLink;

typedef struct BumpQueue {
  QueueLink *links; /* by variable; variable 0 comes before the first */
  Var last;
  Var search; /* no variable after it can be decided */
  uint32_t stamp;
} BumpQueue;

void sat_queue_append(BumpQueue *queue, Var var);
void sat_queue_remove(BumpQueue *queue, Var var);

#endif
