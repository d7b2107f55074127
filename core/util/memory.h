/* Allocation that never returns NULL.
 *
 * GMP cannot recover from a failed allocation, so neither does the library: it ends the process
 * with MEMORY_EXIT_STATUS. Callers that must survive solve in a child process, as the daemon does.
 */
#ifndef DECORUM_UTIL_MEMORY_H
#define DECORUM_UTIL_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

enum { MEMORY_EXIT_STATUS = 101 };

_Noreturn void memory_exhausted(void);

/* All results are released with free(). */
void *memory_allocate(size_t count, size_t size);
void *memory_zeroed(size_t count, size_t size);
void *memory_resize(void *block, size_t count, size_t size);
char *memory_copy_string(const char *text);

#define NEW(Type) ((Type *)memory_zeroed(1, sizeof(Type)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b))) /* -1, 0 or 1 */
#define SWAP(Type, a, b)                                                                           \
  do {                                                                                             \
    Type swapped_ = (a);                                                                           \
    (a) = (b);                                                                                     \
    (b) = swapped_;                                                                                \
  } while (0)

#endif
