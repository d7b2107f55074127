#include "server/daemon/session.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"
#include "server/daemon/request.h"

#include <sodium.h>
#include <stdlib.h>
#include <time.h>

enum { MAX_BUCKETS = 1 << 20 };

static uint64_t calendar_ms(void) {
  struct timespec now;
  clock_gettime(CLOCK_REALTIME, &now);
  return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / MILLISECOND;
}

/* Ids are random, so their first digits spread well. */
static List *bucket_of(Sessions *sessions, const SessionId *id) {
  char digits[9] = "";
  memcpy(digits, id->text, sizeof digits - 1);
  return &sessions->buckets[strtoul(digits, NULL, 16) & (sessions->bucket_count - 1)];
}

Session *session_find(Daemon *daemon, const SessionId *id, const Tenant *tenant) {
  list_each (session, *bucket_of(&daemon->sessions, id), Session, in_bucket)
    if (!sodium_memcmp(&session->id, id, sizeof *id) && tenant_equal(&session->tenant, tenant))
      return session;
  return NULL;
}

static Session *new_session(Daemon *daemon, const Tenant *tenant, uint64_t memory_mb) {
  Session *session = allocate_zeroed(sizeof *session);
  session->daemon = daemon;
  session->tenant = *tenant;
  const uint64_t most = daemon->options.max_memory;
  session->memory_mb = memory_mb && memory_mb < most ? memory_mb : most;
  return session;
}

static void free_session(Session *session) {
  if (session->worker)
    pool_release(session->worker);
  session->daemon->sessions.journal_bytes -= session->journal.text.size;
  journal_free(&session->journal);
  outcome_free(&session->outcome);
  free(session);
}

Session *session_new_one_shot(const Request *request) {
  const Connection *connection = request->connection;
  Session *session =
      new_session(connection->daemon, &connection->token.tenant, request->params.memory_mb);
  session->one_shot = session->ended = true;
  return session;
}

static void publish(Session *session) {
  Sessions *sessions = &session->daemon->sessions;
  list_append(bucket_of(sessions, &session->id), &session->in_bucket);
  if (session->durable)
    list_append(&sessions->durable, &session->in_durable);
}

static void end(Session *session) {
  session->ended = true;
  session->owner = NULL;
  session->daemon->sessions.count--;
  list_remove(&session->in_bucket);
  list_remove(&session->in_owner);
  list_remove(&session->in_durable);
  session_wake(session);
}

void session_wake(Session *session) {
  if (!session->in_unsettled.list)
    list_append(&session->daemon->sessions.unsettled, &session->in_unsettled);
}

void session_enqueue(Session *session, Request *request) {
  request->session = session;
  list_append(&session->queue, &request->in_session);
  session_wake(session);
}

bool sessions_settle(Daemon *daemon) {
  Session *session = LIST_FIRST(daemon->sessions.unsettled, Session, in_unsettled);
  if (!session)
    return false;
  list_remove(&session->in_unsettled);
  Request *request = LIST_FIRST(session->queue, Request, in_session);
  if (!request && session->ended)
    free_session(session);
  if (!request || request->started)
    return true;
  if (session->ended)
    request_fail(request, RPC_NO_SESSION, "the session has been closed");
  else if (!request->connection->share.stalled)
    request_start(request);
  return true;
}

/* Owners */

static void set_owner(Session *session, Connection *connection) {
  session->owner = connection;
  list_append(&connection->sessions, &session->in_owner);
}

static void store_idleness(Session *session, uint64_t since_ms) {
  session->idle_since_ms = since_ms;
  store_write(&session->daemon->store,
              (StoreWrite){.action = STORE_MARK_IDLE, .id = session->id, .number = since_ms});
}

void session_adopt(Session *session, Connection *connection) {
  list_each (request, session->queue, Request, in_session)
    request_cancel(request);
  if (!session->owner)
    store_idleness(session, 0);
  set_owner(session, connection);
}

void session_disown(Session *session) {
  if (!session->durable) {
    end(session);
    return;
  }
  session->owner = NULL;
  list_remove(&session->in_owner);
  store_idleness(session, calendar_ms());
}

/* Opening and closing */

typedef struct Creation {
  Request *request;
  Session *session;
} Creation;

static void finish_creation(Request *request, Session *session) {
  publish(session);
  set_owner(session, request->connection);
  Buffer reply = request_open_result(request);
  json_string(&reply, "session", session->id.text);
  if (request->connection->closed)
    session_disown(session);
  request_succeed(request, &reply);
}

static void on_created(void *context, const char *fault) {
  const Creation creation = *(Creation *)context;
  free(context);
  if (!fault) {
    finish_creation(creation.request, creation.session);
    return;
  }
  end(creation.session);
  request_fail(creation.request, RPC_INTERNAL_ERROR, fault);
}

static void store_new(Request *request, Session *session) {
  Creation *creation = allocate_zeroed(sizeof *creation);
  *creation = (Creation){request, session};
  StoreWrite write = {STORE_CREATE,       session->id,        session->tenant,
                      session->memory_mb, .done = on_created, .context = creation};
  journal_write_changes(&session->journal, &write.changes);
  session->stored_bytes = write.changes.size;
  store_write(&session->daemon->store, write);
}

bool sessions_have_room(Request *request, uint64_t bytes) {
  const Daemon *daemon = request->connection->daemon;
  if (!bytes || daemon->sessions.journal_bytes + bytes <= daemon->options.max_journals)
    return true;
  request_fail_over_limit(request, "the daemon's sessions hold too much", "--max-journals");
  return false;
}

void session_create(Request *request) {
  Daemon *daemon = request->connection->daemon;
  if (daemon->sessions.count >= daemon->options.max_sessions) {
    request_fail_over_limit(request, "the daemon has too many sessions", "--max-sessions");
    return;
  }
  const Session *source = request->session;
  if (source && !sessions_have_room(request, source->journal.text.size))
    return;
  daemon->sessions.count++;
  const uint64_t asked = request->params.memory_mb;
  Session *session = new_session(daemon, &request->connection->token.tenant,
                                 source && !asked ? source->memory_mb : asked);
  unsigned char random[sizeof session->id.text / 2];
  randombytes_buf(random, sizeof random);
  sodium_bin2hex(session->id.text, sizeof session->id.text, random, sizeof random);
  if (source) {
    session->journal = journal_copy(&source->journal);
    daemon->sessions.journal_bytes += session->journal.text.size;
    session->outcome = outcome_copy(&source->outcome);
  }
  session->durable = request->params.durable;
  if (session->durable)
    store_new(request, session);
  else
    finish_creation(request, session);
}

static void on_deleted(void *context, const char *fault) {
  Request *request = context;
  if (fault) {
    request_fail(request, RPC_INTERNAL_ERROR, fault);
    return;
  }
  end(request->session);
  request_succeed_with(request, (Span){0});
}

void session_close(Request *request) {
  Session *session = request->session;
  if (session->durable)
    store_write(&session->daemon->store,
                (StoreWrite){STORE_DELETE, session->id, .done = on_deleted, .context = request});
  else
    on_deleted(request, NULL);
}

void sessions_keep_house(Daemon *daemon, uint64_t now) {
  if (now - daemon->sessions.swept_at < SECOND / 4)
    return;
  daemon->sessions.swept_at = now;
  const uint64_t today = calendar_ms();
  list_each (session, daemon->sessions.durable, Session, in_durable) {
    if (session->owner || session->queue.count ||
        today < session->idle_since_ms + daemon->options.expire_time)
      continue;
    log_text(LOG_INFO, "session-expired", "tenant", session->tenant.name);
    store_write(&daemon->store, (StoreWrite){.action = STORE_DELETE, .id = session->id});
    end(session);
  }
}

/* Starting and stopping */

/* One that had a connection when the daemon died has been idle from now. */
static void load(void *context, StoredSession *stored) {
  Daemon *daemon = context;
  Session *session = new_session(daemon, &stored->tenant, stored->memory_mb);
  session->id = stored->id;
  session->journal = stored->journal;
  daemon->sessions.journal_bytes += session->journal.text.size;
  session->stored_bytes = stored->bytes;
  session->idle_since_ms = stored->idle_since_ms;
  session->durable = true;
  daemon->sessions.count++;
  publish(session);
  if (!session->idle_since_ms)
    store_idleness(session, calendar_ms());
}

bool sessions_start(Daemon *daemon, Buffer *fault) {
  Sessions *sessions = &daemon->sessions;
  sessions->bucket_count = 64;
  while (sessions->bucket_count < daemon->options.max_sessions &&
         sessions->bucket_count < MAX_BUCKETS)
    sessions->bucket_count *= 2;
  sessions->buckets = allocate_zeroed(sessions->bucket_count * sizeof *sessions->buckets);
  Buffer identity = {0};
  listeners_write_identity(daemon, &identity);
  const bool opened = store_open(&daemon->store, &daemon->loop, daemon->options.state_dir,
                                 buffer_span(&identity), fault);
  buffer_free(&identity);
  return opened && database_load(&daemon->store.database, load, daemon, fault);
}

void sessions_free(Daemon *daemon) {
  list_each (session, daemon->sessions.durable, Session, in_durable)
    free_session(session);
  free(daemon->sessions.buckets);
}
