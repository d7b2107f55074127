/* A connection to NATS JetStream, and the streams of one queue. For a queue named Q:
 *
 *   stream     subjects                         holds
 *   Q_jobs     Q.jobs.RUN.INDEX                 a job, until a node acknowledges it
 *   Q_results  Q.results.RUN.INDEX              its answer, until the run ends
 *   Q_parts    Q.parts.RUN.INDEX.DIGEST.NUMBER  the pieces of either, where it is large
 *              Q.parts.RUN.INDEX.back.SEQUENCE  how often nodes handed the job back unharmed
 *   none       Q.cancel, Q.ping                 the id of a run that has ended; a call for any node
 *
 * A node stores the answer before it acknowledges the job. So at any time a job is in one of the
 * two streams, or it has been lost, which its client can tell and mend. docs/scaling.md has more.
 *
 * The connection comes back by itself after a loss. Any thread may use it.
 */
#ifndef DECORUM_QUEUE_BROKER_H
#define DECORUM_QUEUE_BROKER_H

#include "clients/batch/queue/settings.h"

#include <nats/nats.h>
#include <stdatomic.h>

enum { RUN_ID_DIGITS = 32, MAX_QUEUE_BYTES = 64, NAME_BYTES = 256 };

#define NODES_CONSUMER "nodes"
#define NANOSECONDS_PER_MS INT64_C(1000000)
#define DAY_NANOSECONDS (NANOSECONDS_PER_MS * 1000 * 3600 * 24)

typedef struct JobId {
  char run[RUN_ID_DIGITS + 1];
  uint64_t index;
} JobId;

/* Of a stream or a subject. */
typedef struct Name {
  char text[NAME_BYTES];
} Name;

typedef struct Broker {
  /* Set by the caller. `warn` hears of the connection's ups and downs, on another thread. */
  const BrokerSettings *settings;
  const char *program;
  void *context;
  void (*warn)(void *context, const char *message);

  natsConnection *connection;
  jsCtx *jetstream;
  atomic_uint reconnections;
  atomic_bool closing;
  atomic_bool denied; /* a permission that it needs; `denial` is written before, and only once */
  char denial[NAME_BYTES * 2];
  double refused_at; /* for broker_keeps_refusing */
} Broker;

typedef enum Delivery {
  DELIVERY_DONE,
  DELIVERY_FAILED,  /* the broker did not answer; it may or may not have happened */
  DELIVERY_FULL,    /* the broker has no room, but may have later */
  DELIVERY_REFUSED, /* the broker or the library said no */
} Delivery;

/* Each function that takes `fault` replaces it with the cause of a failure. No cause holds a
 * password. This one does nothing once it has succeeded. */
Delivery broker_connect(Broker *broker, Buffer *fault);

/* All subscriptions and messages must have been destroyed. */
void broker_close(Broker *broker);

bool broker_is_online(const Broker *broker);

/* Whether the connection has been given up, as when the credentials no longer hold. */
bool broker_is_closed(const Broker *broker);
const char *broker_closing_cause(const Broker *broker);

/* Takes what became of each try to set the queue up again, from one thread at a time. A broker that
 * is starting or stopping refuses too, but only for a moment. */
bool broker_keeps_refusing(Broker *broker, Delivery delivery);

/* Creates the streams that are missing. One that exists is left as its operator has set it. */
Delivery broker_prepare(Broker *broker, Buffer *fault);

/* Likewise for the key-value bucket "Q_KIND". */
Delivery broker_prepare_bucket(Broker *broker, const char *kind, int days, Buffer *fault);

/* False if that many bytes are more than the stream or the account may ever hold. */
bool broker_might_hold(Broker *broker, const char *kind, size_t size);

/* Stores a message. `id` makes a repetition harmless; it and `sequence` may be NULL. */
Delivery broker_store(Broker *broker, Name subject, Span message, const char *id,
                      uint64_t *sequence, Buffer *fault);

/* Appends the last message on a subject, from the stream of that `kind`. DELIVERY_REFUSED if there
 * is none. */
Delivery broker_load(Broker *broker, const char *kind, Name subject, Buffer *message);

void broker_purge(Broker *broker, const char *kind, Name subjects);

/* What became of the library's last call on this thread, which returned `status`. */
Delivery broker_explain(const Broker *broker, natsStatus status, jsErrCode code, const char *action,
                        Buffer *fault);

/* "Q_KIND" */
Name broker_stream(const Broker *broker, const char *kind);

/* "Q." and the rest. */
__attribute__((format(printf, 2, 3))) Name broker_subject(const Broker *broker, const char *format,
                                                          ...);

Name job_subject(const Broker *broker, const char *kind, const JobId *id);

/* Reads the subject of a job or of a result. */
bool job_id_parse(const char *subject, JobId *id);

static inline bool delivery_may_succeed_later(Delivery delivery) {
  return delivery == DELIVERY_FAILED || delivery == DELIVERY_FULL;
}

static inline Span message_span(const natsMsg *message) {
  return (Span){natsMsg_GetData(message), (size_t)natsMsg_GetDataLength(message)};
}

#endif
