/* The memory of this process: getting it quickly, and watching its size for --memory. */
#ifndef DECORUM_CLI_MEMORY_H
#define DECORUM_CLI_MEMORY_H

#include <stdbool.h>
#include <stdint.h>

/* Makes later allocations cheaper, where the system allows. Call it once. */
void memory_prepare_heap(void);

/* Costs one cheap system call until the process has first been over the limit. */
bool memory_is_over(uint64_t megabytes);

#endif
