/* --memory: watching the resident size of this process. */
#ifndef DECORUM_CLI_MEMORY_H
#define DECORUM_CLI_MEMORY_H

#include <stdbool.h>
#include <stdint.h>

/* Costs one cheap system call until the process has first been over the limit. */
bool memory_is_over(uint64_t megabytes);

#endif
