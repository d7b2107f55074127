/* A request's work for a solver.
 *
 * A job keeps what its workers have reported so far, and can hand it to the next. So a script
 * survives a worker that dies in one of its checks: that check is `unknown`, and a new worker takes
 * up the rest. A worker that misses a deadline or a cancellation is killed, to the same effect.
 */
#ifndef DECORUM_SERVER_JOB_H
#define DECORUM_SERVER_JOB_H

#include "server/daemon/account.h"

struct Job {
  Request *request;
  Turn turn;
  Worker *worker; /* while it runs or is suspended */
  int serial;     /* of its order to that worker */
  uint64_t started_at;
  uint64_t deadline;       /* of the request */
  uint64_t check_deadline; /* of the check under way, or zero */
  uint64_t kill_at;        /* once the worker has been hurried, or zero */
  bool cancelled;

  ReportFields checkpoint; /* the last one, with the `errors` and `statuses` of all */
  Buffer changes;
  Buffer output;
  Buffer checks;
  uint64_t counted_memory;   /* of those three */
  unsigned fruitless_deaths; /* of workers, since the script last got further */
  bool eager;
  Mishap skipping;
};

/* The handler of most methods. */
void job_start(Request *request);
void job_cancel(Job *job);

/* For the scheduler. Each of these may end the job. */

/* Gives the job to a worker. */
void job_launch(Job *job);

/* Kills its worker, so that it must be launched again. */
void job_park(Job *job);

/* Acts on its deadlines, of which that is the next. */
uint64_t job_next_deadline(const Job *job);
void job_watch(Job *job, uint64_t now);

/* For the pool. */
void job_hear(Job *job, const Report *report);

/* A long report has begun to arrive. False if there is no room for it, which ends the job. */
bool job_expect(Job *job, size_t bytes);

/* `shortage` is NULL, or the limit on memory that the worker was killed for. */
void job_lose_worker(Job *job, Mishap mishap, const Refusal *shortage);

#endif
