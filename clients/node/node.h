/* decorum-node: takes jobs from the broker and solves them in a daemon of its own, whose workers
 * keep a script's crash or hunger away from the node.
 *
 * Each job runs in a *slot*, which is a thread. Free slots take turns to pull, so a node never
 * holds a job that it cannot start. The main thread sends the heartbeats.
 */
#ifndef DECORUM_NODE_H
#define DECORUM_NODE_H

#include "clients/batch/queue/broker.h"
#include "clients/batch/queue/digest.h"
#include "clients/batch/task/line.h"
#include "protocol/log.h"

#define PROGRAM "decorum-node"

enum { REMEMBERED_RUNS = 16, MAX_DELIVERIES = 5 };

typedef struct Options {
  BrokerSettings broker;
  const char *name;
  const char *cache;
  bool no_cache;
  bool verbose;
  uint64_t jobs;
  uint64_t max_memory_mb;
  uint64_t lease_ms;
  uint64_t drain_ms;
} Options;

typedef struct Node Node;

typedef struct Slot {
  Node *node;
  pthread_t thread;
  Line line;
  /* Changed under the node's lock. */
  natsMsg *message; /* the job in hand, or NULL */
  JobId job;
  atomic_bool cancelled; /* its run has ended */
} Slot;

struct Node {
  Options options;
  Broker broker;
  kvStore *verdicts; /* NULL with --no-cache */
  natsInbox *inbox;  /* under which pulls are answered */
  natsSubscription *jobs;
  natsSubscription *cancellations;
  natsSubscription *pings;
  atomic_uint_fast64_t lease_ms; /* the queue's own */
  atomic_bool refused;           /* the queue is lost, and cannot be set up again */
  atomic_bool stopping;          /* no job is taken any more */

  pthread_mutex_t pull_lock; /* held by the slot whose turn it is, and for these three */
  uint64_t pulls;
  unsigned reconnections;
  bool prepared;

  pthread_mutex_t lock;
  Slot *slots;
  size_t slot_count;
  char ended_runs[REMEMBERED_RUNS][RUN_ID_DIGITS + 1]; /* a ring */
  size_t ended_count;
};

/* options.c. Ends the process after --help, --version or a mistake. */
void options_parse(Options *options, int count, char **arguments);

/* log.c: protocol/log.h for any thread */
void node_log(LogLevel level, const char *event, const char *name, const char *text);
void node_log_job(const Slot *slot, LogLevel level, const char *event, const char *cause);

/* intake.c: the node's dealings with the queue */

/* Connects, and sets up all that is missing. After a failure it may be called again. */
Delivery intake_open(Node *node, Buffer *fault);
void intake_close(Node *node);

/* Waits until the slot has a job in hand. False once the node is stopping. */
bool intake_next(Slot *slot);

/* Takes the job out of the queue if it is `settled`, and otherwise hands it back. */
void intake_end(Slot *slot, bool settled);

/* Renews the lease of each job in hand. */
void intake_heartbeat(Node *node);
size_t intake_count_jobs(Node *node);
void intake_stop(Node *node);

/* deliveries.c: how often nodes have failed at the job in hand */
bool deliveries_are_used_up(Slot *slot);

/* Notes that this delivery ends through no fault of the job's. */
void deliveries_excuse(Slot *slot);

/* slot.c: the thread of a Slot */
void *slot_work(void *slot);

/* verdicts.c: whole scripts' answers, shared through the key-value store */
Delivery verdicts_prepare(Node *node, Buffer *fault);
Digest verdicts_key(const Script *script, const TaskSettings *settings, uint64_t epoch);

/* An answer, or NULL. */
cJSON *verdicts_find(Node *node, const Digest *key, const Script *script);

/* Does nothing unless the script ran to its end with sat or unsat for each check. */
void verdicts_share(Node *node, const Digest *key, const Script *script, const cJSON *answer);

#endif
