/* Starting and measuring a worker's process.
 *
 * libuv starts a process with fork, which stops the loop for a time in proportion to the daemon's
 * memory. posix_spawn copies nothing.
 */
#ifndef DECORUM_SERVER_PROCESS_H
#define DECORUM_SERVER_PROCESS_H

#include <stdint.h>
#include <sys/types.h>

/* Runs the open file `program`, with the descriptors of server/wire/wire.h. Zero, or an errno. */
int process_start(pid_t *pid, int program, char *const *arguments, int orders, int reports);

/* Resident bytes that are the process's alone. Zero if that cannot be read. */
uint64_t process_memory(pid_t pid);

#endif
