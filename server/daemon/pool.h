/* The worker processes.
 *
 * A worker stays with its session between requests, until the session has been idle for a while or
 * the pool is full and eviction.h chooses it. It then forgets the session and can
 * serve another of the same tenant. No process ever serves two tenants. A few are started ahead of
 * need.
 */
#ifndef DECORUM_SERVER_POOL_H
#define DECORUM_SERVER_POOL_H

#include "server/daemon/pairing.h"
#include "server/daemon/types.h"

typedef struct Pool {
  Buffer program;
  int program_file; /* held open, so that an upgrade cannot give this daemon newer workers */
  List free;        /* without a session */
  List resting;     /* with a session and no job; the one used longest ago is first */
  List busy;
  List unreaped; /* all processes, those that have been given up too */
  uv_signal_t reaper;
  uint64_t memory_kills;      /* by the kernel, that have been accounted for */
  uint64_t memory_kills_seen; /* at the last look */
  uint64_t looked_at;
  Pairing pairing;
  uv_timer_t refill;
  bool started;
  bool closing;
} Pool;

bool pool_start(Daemon *daemon, Buffer *fault);
void pool_close(Daemon *daemon);
void pool_keep_house(Daemon *daemon, uint64_t now);
size_t pool_size(const Pool *pool);

/* The session's worker, or another that becomes its worker. NULL if none can be started. Reports go
 * to job_hear until pool_rest, and a death to job_lose_worker. */
Worker *pool_engage(Session *session, Job *job);
void pool_rest(Worker *worker);

/* Parts a resting worker from its session. */
void pool_release(Worker *worker);

/* Nothing more is heard of it. */
void pool_kill(Worker *worker);

int pool_next_serial(Worker *worker);
void pool_send(Worker *worker, const Order *order);

/* Only a worker that is ready can be cancelled or suspended. */
bool pool_is_ready(const Worker *worker);
void pool_cancel(Worker *worker, int serial);
void pool_suspend(Worker *worker);
void pool_resume(Worker *worker);

#endif
