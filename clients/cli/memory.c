#define _DEFAULT_SOURCE /* for madvise and sbrk */
#include "memory.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)

enum {
  HUGE_PAGE = 2 << 20,
  SMALL_PAGES = 256 << 10, /* a problem that fits in these never pays for clearing a huge page */
  HEAP_RESERVE = 512 << 20,
  LARGEST_IN_HEAP = 32 << 20,
  USUAL_GROWTH = 1 << 20,
};

/* Page faults take a third of the time on a large, easy problem. So the heap gets a long stretch of
 * address space, in huge pages after its start, and keeps what is freed for the next allocation. */
void memory_prepare_heap(void) {
  struct rlimit space;
  if (getrlimit(RLIMIT_AS, &space) || space.rlim_cur != RLIM_INFINITY)
    return;
  mallopt(M_MMAP_THRESHOLD, LARGEST_IN_HEAP);
  mallopt(M_TRIM_THRESHOLD, 2 * HEAP_RESERVE);
  mallopt(M_TOP_PAD, HEAP_RESERVE);
  static char *volatile spacer; /* never touched: it only moves the heap up to a boundary */
  spacer = malloc(2 * (size_t)HUGE_PAGE);
  mallopt(M_TOP_PAD, USUAL_GROWTH);
  const uintptr_t start = (uintptr_t)spacer;
  const uintptr_t end = (uintptr_t)sbrk(0);
  if (!start || end < start + HEAP_RESERVE)
    return;
  const size_t to_boundary = SMALL_PAGES + HUGE_PAGE - (start + SMALL_PAGES) % HUGE_PAGE;
  madvise(spacer + to_boundary, end - start - to_boundary, MADV_HUGEPAGE);
  char *shorter = realloc(spacer, to_boundary - SMALL_PAGES);
  spacer = shorter ? shorter : spacer;
}

#else

void memory_prepare_heap(void) {
}

#endif

static uint64_t peak_kilobytes(void) {
  struct rusage usage;
  return getrusage(RUSAGE_SELF, &usage) ? 0 : (uint64_t)usage.ru_maxrss;
}

/* Where there is no /proc, the peak stands in for the present size. */
static uint64_t resident_kilobytes(void) {
  char fields[128] = "";
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0)
    return peak_kilobytes();
  const ssize_t length = read(file, fields, sizeof fields - 1);
  close(file);
  const char *pages = length > 0 ? strchr(fields, ' ') : NULL;
  return pages ? strtoull(pages, NULL, 10) * (uint64_t)sysconf(_SC_PAGESIZE) / 1024
               : peak_kilobytes();
}

bool memory_is_over(uint64_t megabytes) {
  const uint64_t limit = megabytes * 1024;
  if (peak_kilobytes() <= limit || resident_kilobytes() <= limit)
    return false;
#ifdef __GLIBC__
  malloc_trim(0); /* what an earlier check freed may still be resident */
#endif
  return resident_kilobytes() > limit;
}
