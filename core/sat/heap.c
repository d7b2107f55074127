#include "sat/heap.h"

static void place(ScoreHeap *heap, HeapEntry entry, uint32_t index) {
  heap->members.data[index] = entry;
  heap->positions[entry.var] = index + 1;
}

static void sift_up(ScoreHeap *heap, HeapEntry entry, uint32_t index) {
  while (index) {
    const HeapEntry parent = heap->members.data[(index - 1) / HEAP_ARITY];
    if (parent.score >= entry.score)
      break;
    place(heap, parent, index);
    index = (index - 1) / HEAP_ARITY;
  }
  place(heap, entry, index);
}

static size_t better(const HeapEntry *members, size_t a, size_t b) {
  return members[b].score > members[a].score ? b : a;
}

static size_t best_child(const HeapEntry *members, size_t first, size_t size) {
  if (first + HEAP_ARITY <= size) {
    const size_t left = first + (members[first + 1].score > members[first].score);
    const size_t right = first + 2 + (members[first + 3].score > members[first + 2].score);
    return better(members, left, right);
  }
  size_t best = first;
  for (size_t child = first + 1; child < size; child++)
    best = better(members, best, child);
  return best;
}

static void sift_down(ScoreHeap *heap, HeapEntry entry, uint32_t index) {
  const HeapEntry *members = heap->members.data;
  const size_t size = heap->members.size;
  while (HEAP_ARITY * (size_t)index + 1 < size) {
    const size_t child = best_child(members, HEAP_ARITY * (size_t)index + 1, size);
    if (members[child].score <= entry.score)
      break;
    place(heap, members[child], index);
    index = (uint32_t)child;
  }
  place(heap, entry, index);
}

void sat_heap_insert(ScoreHeap *heap, Var var) {
  assert(!heap->positions[var]);
  const HeapEntry entry = {heap->scores[var], var};
  vec_push(heap->members, entry);
  sift_up(heap, entry, heap->members.size - 1);
}

Var sat_heap_pop(ScoreHeap *heap) {
  assert(heap->members.size);
  const Var best = heap->members.data[0].var;
  const HeapEntry last = vec_pop(heap->members);
  heap->positions[best] = 0;
  if (last.var != best)
    sift_down(heap, last, 0);
  return best;
}

void sat_heap_update(ScoreHeap *heap, Var var, double score) {
  const bool rises = score > heap->scores[var];
  heap->scores[var] = score;
  if (!heap->positions[var])
    return;
  if (rises)
    sift_up(heap, (HeapEntry){score, var}, heap->positions[var] - 1);
  else
    sift_down(heap, (HeapEntry){score, var}, heap->positions[var] - 1);
}

void sat_heap_divide(ScoreHeap *heap, uint32_t var_count, double divisor) {
  for (Var var = 0; var < var_count; var++)
    heap->scores[var] /= divisor;
  vec_each (entry, heap->members)
    entry->score = heap->scores[entry->var];
}
