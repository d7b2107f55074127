/* What the machine gives the daemon: cores and memory, within the limits of its control group.
 *
 * Both versions of control groups are read, from /sys/fs/cgroup or $DECORUM_CGROUP_ROOT. The limit
 * of a group holds for all groups below it.
 */
#ifndef DECORUM_SERVER_MACHINE_H
#define DECORUM_SERVER_MACHINE_H

#include "protocol/buffer.h"

/* A quota of a core and a half counts as two. */
uint64_t machine_cores(void);

/* Bytes for the daemon and its workers together. */
uint64_t machine_memory(void);

/* Bytes that one process may allocate, as `ulimit -v` or `ulimit -d` says, or UINT64_MAX. */
uint64_t machine_process_memory(void);

/* How many processes of the control group, or else of the machine, the kernel has killed for want
 * of memory. */
uint64_t machine_memory_kills(void);

#endif
