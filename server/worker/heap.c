/* Page faults and misses in the TLB take a good part of a solver's time, in short checks too. So
 * the heap keeps what is freed, and a session that is large or much used gets huge pages. Both add
 * to what is resident, and so are held to a small share of the session's limit.
 */
#define _DEFAULT_SOURCE /* for madvise and sbrk */
#include "server/worker/worker.h"

#include <malloc.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25 /* Linux before 6.1 refuses it, which does no harm */
#endif

enum {
  HUGE_PAGE = 2 << 20,
  SHARE_OF_LIMIT = 64,
  LEAST_STRIDE = 128 << 10,
  MOST_STRIDE = 32 << 20,
};

void heap_start(Heap *heap) {
  sbrk((intptr_t)(-(uintptr_t)sbrk(0) % HUGE_PAGE));
  heap->start = sbrk(0);
}

void heap_set_limit(Heap *heap, uint64_t bytes) {
  const uint64_t share = bytes / SHARE_OF_LIMIT;
  const int stride = share < LEAST_STRIDE  ? LEAST_STRIDE
                     : share > MOST_STRIDE ? MOST_STRIDE
                                           : (int)share;
  if (stride == heap->stride)
    return;
  mallopt(M_MMAP_THRESHOLD, stride);
  mallopt(M_TRIM_THRESHOLD, 2 * stride);
  mallopt(M_TOP_PAD, stride);
  heap->stride = stride;
}

static void advise(Heap *heap, int advice) {
  heap->advised_end = sbrk(0);
  madvise(heap->start, (size_t)(heap->advised_end - heap->start), advice);
}

/* What is there already is in small pages, and the first of it is used most. */
static void start_huge_pages(Heap *heap) {
  void *volatile filler = malloc(HUGE_PAGE); /* the heap must span a whole one */
  free(filler);
  advise(heap, MADV_HUGEPAGE);
  madvise(heap->start, HUGE_PAGE, MADV_COLLAPSE);
}

void heap_use_huge_pages(Heap *heap) {
  if (heap->stride < 2 * HUGE_PAGE)
    return;
  if (!heap->advised_end)
    start_huge_pages(heap);
  else if (heap->advised_end != sbrk(0))
    advise(heap, MADV_HUGEPAGE);
}

void heap_give_back(Heap *heap) {
  if (heap->advised_end)
    advise(heap, MADV_NOHUGEPAGE);
  heap->advised_end = NULL;
  malloc_trim(0);
}
