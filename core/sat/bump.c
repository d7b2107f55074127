/* Brings the variables of a conflict forward: in the queue, or by scores, to which each conflict
 * adds more than the one before (Moskewicz et al.; Een and Sorensson). */
#include "sat/internal.h"

static const double SCORE_LIMIT = 1e150;
enum { REASON_SIDE_FACTOR = 3 };

/* What implied the learned clause's literals is close to the conflict too (Liang et al.). That is
 * not worth asking a theory for. */
static void add_reason_side(Sat *sat) {
  const size_t limit = REASON_SIDE_FACTOR * (size_t)sat->analyzed.size;
  for (uint32_t i = 1; i < sat->learned.size && sat->analyzed.size < limit; i++) {
    const Var var = lit_var(sat->learned.data[i]);
    if (sat->causes[var].reason != REASON_THEORY)
      sat_mark_analyzed(sat, sat_reason(sat, var));
  }
}

/* They keep their order among themselves. */
static void move_to_front(Sat *sat) {
  vec_clear(sat->keys);
  vec_each (var, sat->analyzed)
    vec_push(sat->keys, (uint64_t)sat->queue.links[*var].stamp << 32 | *var);
  sat_sort_keys(sat);
  vec_each (key, sat->keys)
    sat_queue_move_to_front(&sat->queue, (Var)*key);
}

static void raise_scores(Sat *sat) {
  vec_each (var, sat->analyzed)
    sat_heap_update(&sat->heap, *var, sat->heap.scores[*var] + sat->increment);
  sat->increment /= sat->options->sat_decay / 1000.0;
  if (sat->increment > SCORE_LIMIT) {
    sat_heap_divide(&sat->heap, sat->var_count, SCORE_LIMIT);
    sat->increment /= SCORE_LIMIT;
  }
}

/* They are all assigned, so the heap and the queue's cursor hear of them on backtracking. */
void sat_bump_analyzed(Sat *sat) {
  if (sat->options->sat_bump_reasons)
    add_reason_side(sat);
  if (sat->queued)
    move_to_front(sat);
  else
    raise_scores(sat);
}
