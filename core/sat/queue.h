/* The variables in the order of their latest conflicts or their making (Biere and Frohlich,
 * "variable move to front"). Deciding and backtracking take constant time for each, where a heap
 * takes more. */
#ifndef DECORUM_SAT_QUEUE_H
#define DECORUM_SAT_QUEUE_H

#include "sat/sat.h"

typedef struct QueueLink {
  Var older;
  Var newer;
  uint32_t stamp; /* ascends from the oldest to the newest */
} QueueLink;

/* Variable 0 is always the oldest. */
typedef struct VarQueue {
  QueueLink *links; /* by variable */
  Var newest;
  Var cursor; /* no open variable is newer */
  uint32_t stamp;
} VarQueue;

/* Makes a variable the newest: one that is not in the queue, and one that is. */
void sat_queue_append(VarQueue *queue, Var var);
void sat_queue_move_to_front(VarQueue *queue, Var var);

/* For a variable that has become open, or is open and has moved. */
static inline void sat_queue_reopen(VarQueue *queue, Var var) {
  if (queue->links[var].stamp > queue->links[queue->cursor].stamp)
    queue->cursor = var;
}

#endif
