#include "memory.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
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
