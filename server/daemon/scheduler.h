/* Which jobs run.
 *
 * At most --jobs run at once. Each connection has a share, which adds up the time that its jobs
 * have run, and the shares of a tenant make a group, which does the same. The group that has had
 * least goes next, and in it the share that has. One that was idle gets only a bounded credit for
 * it. Within a share, new jobs go first and long ones take turns. A job whose session has a worker
 * gets a small head start: where busy sessions outnumber workers, each then answers a run of
 * requests for one rebuild, instead of being rebuilt for each.
 *
 * A job that has run for a few milliseconds is long. It is suspended at once for a new job of a
 * share that deserves as much, and after a slice for another long one. So a quick query does not
 * wait for long ones.
 *
 * A suspended job holds a worker. So that new jobs always find one, the youngest job of the group
 * and share with the most is parked when they run short: it loses its worker, and starts again
 * later.
 */
#ifndef DECORUM_SERVER_SCHEDULER_H
#define DECORUM_SERVER_SCHEDULER_H

#include "server/daemon/ranking.h"
#include "server/daemon/types.h"

/* A zeroed group or share is idle. */
typedef struct Group {
  Rank rank;
  Ranking ranking;      /* of its shares, as the scheduler's is of groups */
  uint64_t ran;         /* nanoseconds */
  uint64_t served;      /* the same, plus the credit that it has forfeited */
  uint64_t most_served; /* of a share */
  size_t suspended;
  size_t parked;
} Group;

typedef struct Share {
  Group *group; /* while it has jobs */
  Link in_active;
  Rank rank;
  size_t jobs;
  uint64_t served; /* nanoseconds */
  List fresh;
  List suspended;
  List parked;
  bool stalled; /* its client is not reading, so none of its jobs is launched */
} Share;

/* A job's place in the schedule. */
typedef struct Turn {
  Share *share;
  Rank alarm;
  Link in_queue; /* one of its share's, or the scheduler's `running` */
  uint64_t ran;  /* since it last lost a worker */
  uint64_t ran_in_all;
  uint64_t resumed_at;
  uint64_t charged_at;
  bool urgent; /* it is about to end, and is not suspended */
} Turn;

typedef struct Scheduler {
  size_t jobs;
  Ranking alarms; /* jobs, by the time at which job_watch has something to do */
  List active;    /* shares with jobs */
  /* Groups with a job that could run. A key may be too low, and is put right when it comes first.
   */
  Ranking ranking;
  List running;
  size_t suspended;
  size_t parked;
  bool unparking;       /* there is room for a parked job */
  uint64_t most_served; /* of a group */
  bool awake;           /* something may be able to run */
  uv_timer_t clock;
} Scheduler;

void scheduler_start(Daemon *daemon);
void scheduler_close(Daemon *daemon);

/* False if there was nothing to do. */
bool scheduler_settle(Daemon *daemon);

void scheduler_add(Daemon *daemon, Group *group, Share *share, Job *job);
void scheduler_remove(Daemon *daemon, Job *job);

/* Another of its jobs may be next, as when it is no longer stalled. */
void scheduler_reconsider(Daemon *daemon, Share *share);

/* The job's deadlines have changed. */
void scheduler_watch(Daemon *daemon, Job *job);

/* For how long it has had a job slot. */
uint64_t scheduler_time_run(Daemon *daemon, Job *job);

/* The job has lost its worker. */
void scheduler_restart(Daemon *daemon, Job *job);

/* The job is cancelled or out of time. If it is suspended it is resumed, beyond --jobs if need be,
 * and if it has no worker it goes to the front. */
void scheduler_hurry(Daemon *daemon, Job *job);

#endif
