#include "server/daemon/session.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"
#include "server/daemon/request.h"

#include <sodium.h>
#include <stdlib.h>
#include <time.h>

enum { MAX_BUCKETS = 1 << 20, USUAL_DISK_MB = 16384 };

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

Session *session_find(Daemon *daemon, const SessionId *id, const Account *account) {
  list_each (session, *bucket_of(&daemon->sessions, id), Session, in_bucket)
    if (!sodium_memcmp(&session->id, id, sizeof *id) && session->account == account)
      return session;
  return NULL;
}

static Session *new_session(Account *account, uint64_t memory_mb) {
  Daemon *daemon = account->daemon;
  Session *session = allocate_zeroed(sizeof *session);
  session->daemon = daemon;
  session->account = account;
  const uint64_t most = daemon->options.max_memory;
  session->memory_mb = memory_mb && memory_mb < most ? memory_mb : most;
  return session;
}

static void count_as(Session *session, uint64_t journal, uint64_t memory, uint64_t disk) {
  account_set(session->account, RESOURCE_JOURNALS, &session->counted_journal, journal);
  account_set(session->account, RESOURCE_KEPT, &session->counted_memory, memory);
  account_set(session->account, RESOURCE_DISK, &session->counted_disk, disk);
}

/* A one-shot session is counted with its request. */
void session_count(Session *session) {
  if (session->one_shot)
    return;
  const size_t memory = sizeof *session + session->options.capacity +
                        journal_memory(&session->journal) + outcome_memory(&session->outcome);
  count_as(session, session->journal.text.size, memory, session->stored_bytes);
}

static void free_session(Session *session) {
  if (session->worker)
    pool_release(session->worker);
  count_as(session, 0, 0, 0);
  list_remove(&session->in_unsettled);
  buffer_free(&session->options);
  journal_free(&session->journal);
  outcome_free(&session->outcome);
  free(session);
}

Session *session_new_one_shot(const Request *request) {
  Session *session = new_session(request->account, request->params.memory_mb);
  session->one_shot = session->ended = true;
  return session;
}

static void publish(Session *session) {
  Sessions *sessions = &session->daemon->sessions;
  list_append(bucket_of(sessions, &session->id), &session->in_bucket);
  sessions->durable_count += session->durable;
  if (session->durable)
    list_append(&session->account->durable, &session->in_durable);
}

static void end(Session *session) {
  session->ended = true;
  session->owner = NULL;
  session->daemon->sessions.durable_count -= session->in_durable.list != NULL;
  account_remove_one(session->account, RESOURCE_SESSIONS);
  list_remove(&session->in_bucket);
  list_remove(&session->in_owner);
  list_remove(&session->in_durable);
  session_wake(session);
}

void session_wake(Session *session) {
  turns_add(session->account, CHORE_SESSION, &session->in_unsettled);
}

void session_enqueue(Session *session, Request *request) {
  request->session = session;
  list_append(&session->queue, &request->in_session);
  session_wake(session);
}

void session_settle(Link *link) {
  Session *session = LIST_ITEM(link, Session, in_unsettled);
  Request *request = LIST_FIRST(session->queue, Request, in_session);
  if (!request && session->ended)
    free_session(session);
  if (!request || request->started)
    return;
  if (session->ended)
    request_fail(request, RPC_NO_SESSION, "the session has been closed");
  else if (!request->connection->share.stalled)
    request_start(request);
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
  uint64_t counted_memory; /* of the write */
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
  Creation creation = *(Creation *)context;
  free(context);
  account_set(creation.session->account, RESOURCE_TRAFFIC, &creation.counted_memory, 0);
  if (!fault) {
    finish_creation(creation.request, creation.session);
    return;
  }
  end(creation.session);
  request_fail(creation.request, RPC_INTERNAL_ERROR, fault);
}

static void store_new(Request *request, Session *session) {
  Creation *creation = allocate_zeroed(sizeof *creation);
  *creation = (Creation){request, session, 0};
  StoreWrite write = {STORE_CREATE,
                      session->id,
                      session->account->tenant,
                      session->memory_mb,
                      buffer_span(&session->options),
                      .done = on_created,
                      .context = creation};
  journal_write_changes(&session->journal, &write.changes);
  session->stored_bytes =
      DATABASE_SESSION_BYTES + session->options.size + database_bytes_for(write.changes.size);
  account_set(session->account, RESOURCE_TRAFFIC, &creation->counted_memory,
              store_memory_for(write.changes.size));
  store_write(&session->daemon->store, write);
}

/* False if it has failed the request. */
static bool has_room_for_copy(Request *request, const Session *source, Span options) {
  const size_t journal = journal_size(&source->journal);
  const size_t memory = sizeof *source + options.size + journal + outcome_memory(&source->outcome);
  const size_t disk = DATABASE_SESSION_BYTES + options.size + database_bytes_for(journal);
  const bool durable = request->params.durable;
  return request_has_room(request, RESOURCE_SESSIONS, 1) &&
         request_has_room(request, RESOURCE_JOURNALS, source->journal.text.size) &&
         request_has_room(request, RESOURCE_KEPT, memory) &&
         request_has_room(request, RESOURCE_DISK, durable ? disk : 0) &&
         request_has_room(request, RESOURCE_TRAFFIC, durable ? store_memory_for(journal) : 0);
}

void session_create(Request *request) {
  static const Session empty;
  const bool forks = request->session && !request->session->one_shot;
  const Session *source = forks ? request->session : &empty;
  const Span options = buffer_span(forks ? &source->options : &request->params.options);
  if (!has_room_for_copy(request, source, options))
    return;
  account_add_one(request->account, RESOURCE_SESSIONS);
  const uint64_t asked = request->params.memory_mb;
  Session *session = new_session(request->account, asked ? asked : source->memory_mb);
  unsigned char random[sizeof session->id.text / 2];
  randombytes_buf(random, sizeof random);
  sodium_bin2hex(session->id.text, sizeof session->id.text, random, sizeof random);
  buffer_assign(&session->options, options);
  session->journal = journal_copy(&source->journal);
  session->outcome = outcome_copy(&source->outcome);
  session->durable = request->params.durable;
  if (session->durable)
    store_new(request, session);
  session_count(session);
  if (!session->durable)
    finish_creation(request, session);
}

static void on_deleted(void *context, const char *fault) {
  Request *request = context;
  if (fault) {
    request_fail(request, RPC_INTERNAL_ERROR, fault);
    return;
  }
  end(request->session);
  request_acknowledge(request);
}

void session_close(Request *request) {
  Session *session = request->session;
  if (session->durable)
    store_write(&session->daemon->store,
                (StoreWrite){STORE_DELETE, session->id, .done = on_deleted, .context = request});
  else
    on_deleted(request, NULL);
}

static void expire_if_due(Session *session, uint64_t today) {
  Daemon *daemon = session->daemon;
  if (session->owner || session->queue.count ||
      today < session->idle_since_ms + daemon->options.expire_time)
    return;
  log_text(LOG_INFO, "session-expired", "tenant", session->account->tenant.name);
  store_write(&daemon->store, (StoreWrite){.action = STORE_DELETE, .id = session->id});
  end(session);
}

void sessions_keep_house(Daemon *daemon, uint64_t now) {
  if (now - daemon->sessions.swept_at < SECOND / 4)
    return;
  daemon->sessions.swept_at = now;
  const uint64_t today = calendar_ms();
  list_each (account, daemon->accounts.all, Account, in_all)
    list_each (session, account->durable, Session, in_durable)
      expire_if_due(session, today);
}

/* Starting and stopping */

/* Each is taken, whatever the limits are now. One that had a connection when the daemon died has
 * been idle from now. */
static void load(void *context, StoredSession *stored) {
  Daemon *daemon = context;
  Session *session = new_session(account_of(daemon, &stored->tenant), stored->memory_mb);
  session->id = stored->id;
  session->journal = stored->journal;
  session->options = stored->options;
  session->stored_bytes = stored->bytes;
  session->idle_since_ms = stored->idle_since_ms;
  session->durable = true;
  account_add_one(session->account, RESOURCE_SESSIONS);
  session_count(session);
  publish(session);
  if (!session->idle_since_ms)
    store_idleness(session, calendar_ms());
}

static void size_disk(Daemon *daemon) {
  const uint64_t megabytes =
      store_free_space(&daemon->store) / MIB + daemon->accounts.used[RESOURCE_DISK] / MIB + 1;
  if (!daemon->options.max_disk)
    daemon->options.max_disk = megabytes < USUAL_DISK_MB ? megabytes : USUAL_DISK_MB;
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
  if (!opened || !database_load(&daemon->store.database, load, daemon, fault))
    return false;
  size_disk(daemon);
  return true;
}

void sessions_free(Daemon *daemon) {
  list_each (account, daemon->accounts.all, Account, in_all) {
    list_each (session, account->durable, Session, in_durable) {
      account_remove_one(account, RESOURCE_SESSIONS);
      free_session(session);
    }
  }
  free(daemon->sessions.buckets);
}
