#include "sat/order.h"

static const double SCORE_LIMIT = 1e150;

static void place(ScoreHeap *heap, Var var, uint32_t index) {
  heap->members.data[index] = var;
  heap->positions[var] = index + 1;
}

static void sift_up(ScoreHeap *heap, Var var, uint32_t index) {
  const double score = heap->scores[var];
  while (index) {
    const Var parent = heap->members.data[(index - 1) / 2];
    if (heap->scores[parent] >= score)
      break;
    place(heap, parent, index);
    index = (index - 1) / 2;
  }
  place(heap, var, index);
}

static void sift_down(ScoreHeap *heap, Var var, uint32_t index) {
  const double *scores = heap->scores;
  const Var *members = heap->members.data;
  const uint32_t size = heap->members.size;
  const double score = scores[var];
  for (uint32_t child = 2 * index + 1; child < size; child = 2 * index + 1) {
    if (child + 1 < size)
      child += scores[members[child + 1]] > scores[members[child]];
    if (scores[members[child]] <= score)
      break;
    place(heap, members[child], index);
    index = child;
  }
  place(heap, var, index);
}

void sat_heap_insert(ScoreHeap *heap, Var var) {
  assert(!heap->positions[var]);
  vec_push(heap->members, var);
  sift_up(heap, var, heap->members.size - 1);
}

Var sat_heap_pop(ScoreHeap *heap) {
  const Var best = heap->members.data[0];
  const Var last = vec_pop(heap->members);
  heap->positions[best] = 0;
  if (last != best)
    sift_down(heap, last, 0);
  return best;
}

void sat_heap_update(ScoreHeap *heap, Var var, double score) {
  const bool rises = score > heap->scores[var];
  heap->scores[var] = score;
  if (heap->positions[var])
    (rises ? sift_up : sift_down)(heap, var, heap->positions[var] - 1);
}

void sat_heap_bump(ScoreHeap *heap, Var var, uint32_t var_count) {
  heap->scores[var] += heap->increment;
  if (heap->positions[var])
    sift_up(heap, var, heap->positions[var] - 1);
  if (heap->scores[var] < SCORE_LIMIT)
    return;
  for (Var other = 0; other < var_count; other++)
    heap->scores[other] /= SCORE_LIMIT;
  heap->increment /= SCORE_LIMIT;
}

static void restamp(BumpQueue *queue) {
  queue->stamp = 0;
  for (Var var = queue->links[0].next; var; var = queue->links[var].next)
    queue->links[var].stamp = ++queue->stamp;
}

void sat_queue_append(BumpQueue *queue, Var var) {
  if (queue->stamp == UINT32_MAX)
    restamp(queue);
  queue->links[var] = (QueueLink){.previous = queue->last, .stamp = ++queue->stamp};
  queue->links[queue->last].next = var;
  queue->last = var;
}

void sat_queue_remove(BumpQueue *queue, Var var) {
  const QueueLink link = queue->links[var];
  queue->links[link.previous].next = link.next;
  if (link.next)
    queue->links[link.next].previous = link.previous;
  else
    queue->last = link.previous;
  if (queue->search == var)
    queue->search = link.previous;
}
