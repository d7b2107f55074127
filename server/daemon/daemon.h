/* decorumd: one event loop, which never solves, parses terms or waits on the disk.
 *
 *   connection  cuts messages from a socket, and message.c makes requests of them
 *   session     holds a journal, and starts its requests one at a time
 *   job         a request that needs a solver; it outlives the workers that die under it
 *   scheduler   decides which jobs run
 *   pool        the worker processes
 *   store       the journals of durable sessions, written by another thread
 *   account     what each tenant uses of all these, which quota.h bounds
 *
 * Callbacks only note what has become possible, by putting a connection or session on an agenda or
 * by waking the scheduler. Just before the loop sleeps, `settle` does that work and frees what has
 * ended. So no part is re-entered, and all replies to a connection go out in one write.
 */
#ifndef DECORUM_SERVER_DAEMON_H
#define DECORUM_SERVER_DAEMON_H

#include "server/daemon/account.h"
#include "server/daemon/connection.h"
#include "server/daemon/listener.h"
#include "server/daemon/message.h"
#include "server/daemon/options.h"
#include "server/daemon/pool.h"
#include "server/daemon/scheduler.h"
#include "server/daemon/session.h"
#include "server/daemon/stats.h"
#include "server/daemon/store.h"
#include "server/daemon/tokens.h"

typedef enum Phase {
  PHASE_SERVING,
  PHASE_DRAINING,   /* nothing new is accepted, and running requests may finish */
  PHASE_CANCELLING, /* they have been cancelled, and the last replies go out */
  PHASE_CLOSING,    /* connections are closed, and the last writes reach the store */
  PHASE_STOPPED,
} Phase;

struct Daemon {
  uv_loop_t loop;
  Options options;
  Phase phase;
  uint64_t phase_ends_at;
  uint64_t started_at;
  uint64_t wanted_at; /* when it last had a connection */
  uint64_t quiet_on_descriptors_until;
  List listeners;
  List scrapes; /* connections to the metrics address */
  Accounts accounts;
  Turns turns;
  Connections connections;
  Parsers parsers;
  Sessions sessions;
  Scheduler scheduler;
  Pool pool;
  Store store;
  Tokens tokens;
  Counters counters;
  uv_prepare_t settler;
  uv_idle_t waker; /* keeps the loop from sleeping while chores are left */
  uv_timer_t housekeeper;
  uv_signal_t signals[2];
  char read_buffer[64 * 1024];
};

/* Serves until it is told to stop, and returns the exit status. */
int daemon_run(const Options *options);

/* For uv_read_start. All streams share one buffer, so a reader must copy what it keeps. */
void daemon_lend_buffer(uv_handle_t *handle, size_t wanted, uv_buf_t *buffer);

#endif
