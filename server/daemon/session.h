/* Sessions.
 *
 * The journal and the outcome change only when a request succeeds, and for a durable session only
 * once the change is on disk. That makes every request atomic: a worker that has got ahead of them
 * is simply told to start again.
 */
#ifndef DECORUM_SERVER_SESSION_H
#define DECORUM_SERVER_SESSION_H

#include "server/daemon/account.h"
#include "server/daemon/journal.h"
#include "server/daemon/outcome.h"

struct Session {
  Daemon *daemon;
  SessionId id;
  Account *account;
  uint64_t counted_journal;
  uint64_t counted_memory;
  uint64_t counted_disk;
  uint64_t memory_mb;
  Buffer options; /* as an Order has them */
  Journal journal;
  Outcome outcome;
  List queue; /* of requests; only the first can have started */

  Worker *worker;      /* or NULL */
  bool stack_loaded;   /* the worker's assertions are those of the journal */
  bool outcome_loaded; /* and it knows the outcome */
  bool rebuilding;     /* it has been given the journal, and has yet to run all of it */

  bool one_shot;     /* it serves one `solve`, and has no id */
  bool ended;        /* it cannot be found, and is freed once its queue is empty */
  Connection *owner; /* NULL only in an ended or durable session */
  Link in_owner;
  Link in_bucket;
  Link in_unsettled;

  bool durable;
  Link in_durable;        /* its account's list */
  uint64_t stored_bytes;  /* what it takes in the store */
  uint64_t idle_since_ms; /* without an owner: since when, by the calendar */
};

typedef struct Sessions {
  List *buckets;
  size_t bucket_count; /* a power of two */
  size_t durable_count;
  uint64_t swept_at;
} Sessions;

/* Loads the durable sessions. */
bool sessions_start(Daemon *daemon, Buffer *fault);
void sessions_free(Daemon *daemon);

/* For turns_take. */
void session_settle(Link *link);
void sessions_keep_house(Daemon *daemon, uint64_t now);

/* NULL also for another tenant's. */
Session *session_find(Daemon *daemon, const SessionId *id, const Account *account);
Session *session_new_one_shot(const Request *request);

/* Handlers. The first opens a session, which is a copy if the request has one. */
void session_create(Request *request);
void session_close(Request *request);

/* Brings its account up to date. */
void session_count(Session *session);

void session_enqueue(Session *session, Request *request);

/* Has its queue looked at before the loop sleeps. */
void session_wake(Session *session);

/* Gives a durable session a new owner, and cancels the requests of the old one. */
void session_adopt(Session *session, Connection *connection);

/* Its connection is gone. */
void session_disown(Session *session);

/* Makes `changes` part of the request's session, and then sends `reply`, an open result. It takes
 * both buffers. */
void session_commit(Request *request, Buffer *changes, Buffer *reply);

#endif
