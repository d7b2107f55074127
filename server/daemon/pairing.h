/* The daemon and a worker take turns: each sleeps while the other works. Linux still wakes each on
 * an idle core, and in a virtual machine that takes longer than a small check. So while one worker
 * alone answers a series of quick orders, both are bound to the core that the daemon is on.
 */
#ifndef DECORUM_SERVER_PAIRING_H
#define DECORUM_SERVER_PAIRING_H

#include "server/daemon/types.h"

#include <sched.h>

typedef struct Pairing {
  pid_t worker;    /* the last to get an order, or zero */
  unsigned streak; /* of its quick orders */
  uint64_t ordered_at;
  bool bound;
  cpu_set_t cores; /* of both, before that */
  uv_work_t first_work;
} Pairing;

void pairing_start(Pairing *pairing, uv_loop_t *loop);

/* A worker is about to get an order; `alone` if no other has one. */
void pairing_order(Pairing *pairing, pid_t worker, bool alone);
void pairing_answer(Pairing *pairing, pid_t worker);

/* Gives both their cores back, until the next order. A new process would inherit the binding. */
void pairing_loosen(Pairing *pairing);

/* The worker has been reaped, so its process id may be another's. */
void pairing_forget(Pairing *pairing, pid_t worker);

#endif
