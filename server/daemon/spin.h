/* Waking a core that sleeps can take longer than a small check. So while events follow each other
 * within --spin-time and a core is spare, the loop polls for the next one instead of sleeping.
 *
 * Short waits earn credit and long ones cost it. A daemon whose clients pause, whose checks are
 * long, or whose polling keeps a worker from its core runs out of credit, and sleeps as usual.
 */
#ifndef DECORUM_SERVER_SPIN_H
#define DECORUM_SERVER_SPIN_H

#include "server/daemon/types.h"

typedef struct Spinner {
  uv_idle_t handle; /* while it is active, the loop does not sleep */
  uint64_t worked_at;
  int credit;
  unsigned cores;
  int load_file; /* /proc/loadavg, or -1 */
  uint64_t load_read_at;
  bool crowded; /* other programs want every core */
} Spinner;

void spin_start(Daemon *daemon);
void spin_close(Daemon *daemon);

/* The loop has dealt with an event, and would now sleep. */
void spin_after_work(Daemon *daemon);

#endif
