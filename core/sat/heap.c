#include "sat/heap.h"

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
  if (!heap->positions[var])
    return;
  if (rises)
    sift_up(heap, var, heap->positions[var] - 1);
  else
    sift_down(heap, var, heap->positions[var] - 1);
}
