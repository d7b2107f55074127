/* Moves the variables of a conflict up in the order of the current mode. */
#include "sat/internal.h"

static const double SCORE_DECAY = 0.95;

static void bump_scores(Sat *sat) {
  vec_each (var, sat->analyzed)
    sat_heap_bump(&sat->heap, *var, sat->var_count);
  sat->heap.increment /= SCORE_DECAY;
}

/* Keeps their order among themselves. They are all assigned, so `search` need not follow. */
static void move_to_end(Sat *sat) {
  BumpQueue *queue = &sat->queue;
  vec_clear(sat->keys);
  vec_each (var, sat->analyzed)
    vec_push(sat->keys, (uint64_t)queue->links[*var].stamp << 32 | *var);
  sat_sort_keys(sat, 32);
  vec_each (key, sat->keys) {
    sat_queue_remove(queue, (Var)*key);
    sat_queue_append(queue, (Var)*key);
  }
}

void sat_bump_analyzed(Sat *sat) {
  if (sat->stable)
    bump_scores(sat);
  else
    move_to_end(sat);
}
