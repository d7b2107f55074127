/* Solves the files on nodes, through the broker.
 *
 * Answers are heard on a plain subscription as the nodes store them, which needs no consumer and no
 * acknowledgement. What that misses, an *audit* finds: a job that has left the queue without an
 * answer being heard either has one in the results stream, or is lost and is sent again. Whatever
 * comes twice is dropped here, so each file is reported once.
 */
#ifndef DECORUM_BATCH_DISPATCHER_H
#define DECORUM_BATCH_DISPATCHER_H

#include "clients/batch/queue/parcel.h"
#include "clients/batch/run.h"

/* A file that has been read, and has not been reported. */
typedef struct Pending {
  Script script;
  uint64_t sequence; /* in the jobs stream; zero while it is due to be sent */
  unsigned sendings;
  unsigned refusals;
  bool has_parts;
  bool in_queue; /* by the audit under way */
} Pending;

typedef struct Dispatcher {
  Run *run;
  Broker broker;
  JobId id; /* with no index */
  natsSubscription *answers;
  Pending **pending; /* by file; all lie from `oldest` up to `next` */
  size_t oldest;
  size_t next;
  size_t first_due; /* none before it is due */
  size_t open_count;
  size_t open_bytes;
  size_t sent_count; /* of the open ones */
  bool prepared;
  bool missed; /* answers may have gone unheard, whether or not their jobs have left the queue */
  bool heard;  /* an answer since the last audit */
  unsigned reconnections;
  double audited_at;
  double waited_ms;  /* since the last sign that the run can go on */
  double full_since; /* zero unless the broker has had no room for the run's only job */
  double held_until; /* nothing is sent before then */
  Buffer fault;
  Buffer trouble; /* the last fault that was told */
} Dispatcher;

/* jobs.c: a file's way from being read to being reported */
JobId job_at(const Dispatcher *self, size_t index);

/* Does one step of reading or sending. False if there was none to do. */
bool send_next(Dispatcher *self);

/* Makes a job due again, or fails its file if it has been lost too often. */
void note_loss(Dispatcher *self, size_t index);

/* Reports a file, and releases it. Takes the answer. */
void finish_file(Dispatcher *self, size_t index, cJSON *answer);
void fail_file(Dispatcher *self, size_t index, const char *message);
void release_file(Dispatcher *self, size_t index);

/* After a failure: leaves the broker alone for a moment, and then looks at its streams again. */
void hold_off(Dispatcher *self);

/* Prints `fault`, unless it is the same as last time. */
void tell_fault(Dispatcher *self);

/* answers.c */

/* Takes all that have come, after a short wait for the first if `wait` says so. */
void hear_answers(Dispatcher *self, bool wait);

/* False if the broker did not answer. */
bool audit_jobs(Dispatcher *self);

#endif
