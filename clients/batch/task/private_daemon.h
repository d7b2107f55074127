/* A decorumd for this process alone, in a temporary directory. It never outlives the thread that
 * started it, so all of these are for the main thread.
 */
#ifndef DECORUM_BATCH_PRIVATE_DAEMON_H
#define DECORUM_BATCH_PRIVATE_DAEMON_H

#include "protocol/buffer.h"

#include <sys/types.h>

typedef struct PrivateDaemon {
  /* Set by the caller; all but `jobs` may stay zero. */
  uint64_t jobs;
  uint64_t max_memory_mb;
  const char *cache;
  bool no_cache;
  void *context;
  void (*warn)(void *context, const char *message); /* hears of the daemon's warnings and errors */

  Buffer directory;
  Buffer address;
  pid_t pid; /* zero while it is not running */
  int log;
  Buffer unread; /* of the log */
  Buffer last_warning;
  bool ready;
} PrivateDaemon;

/* Returns once it listens. On failure `warn` has heard why. Either way it must be stopped. */
bool private_daemon_start(PrivateDaemon *daemon);

/* To be called often. Passes on warnings, and starts the daemon again at the same address if it has
 * died. False if that failed. */
bool private_daemon_tend(PrivateDaemon *daemon);

/* Waits until it has written its cache and gone, and removes the directory. */
void private_daemon_stop(PrivateDaemon *daemon);

#endif
