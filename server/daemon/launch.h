/* A daemon on demand: `decorumd --ensure` and `decorumd --stop`.
 *
 * Beside the socket lie SOCKET.log and SOCKET.lock. The lock is held by whoever is finding out
 * whether a daemon is needed, until one listens, and by a daemon that leaves for want of clients,
 * until it has gone. So only one starts, and none that has just been found is about to leave.
 */
#ifndef DECORUM_SERVER_LAUNCH_H
#define DECORUM_SERVER_LAUNCH_H

#include "server/daemon/options.h"

/* Each returns the exit status. launch_ensure also returns in the daemon, once that has stopped. */
int launch_ensure(Options *options);
int launch_stop(const Options *options);

/* Tells the `decorumd --ensure` that waits, if one does, how the start went. */
void launch_report(const Options *options, bool started, Span fault);

/* For a daemon that would leave: a descriptor that holds the lock, or -1 if another holds it. */
int launch_try_lock(const Options *options);

#endif
