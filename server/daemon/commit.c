/* The step at which a request takes effect. */
#include "server/daemon/daemon.h"
#include "server/daemon/request.h"

#include <assert.h>
#include <stdlib.h>

/* The stored changes are replaced by the journal once they are twice as long and this much more,
 * so the store stays in proportion to the journal at a constant cost for each byte. */
enum { COMPACTION_SLACK = 64 * 1024 };

typedef struct Commit {
  Request *request;
  Buffer changes;
  Buffer reply;
  uint64_t stored_bytes; /* afterwards */
} Commit;

static void apply(Commit *commit) {
  Session *session = commit->request->session;
  const size_t before = session->journal.text.size;
  const bool applied = journal_apply(&session->journal, buffer_span(&commit->changes));
  session->daemon->sessions.journal_bytes += session->journal.text.size - before;
  assert(applied || session->one_shot);
  (void)applied;
  outcome_apply(&session->outcome, buffer_span(&commit->changes));
  buffer_free(&commit->changes);
  request_succeed(commit->request, &commit->reply);
}

/* The worker has got ahead of the journal. */
static void abandon(Session *session, Commit *commit) {
  session->stack_loaded = false;
  buffer_free(&commit->changes);
  buffer_free(&commit->reply);
}

static void on_stored(void *context, const char *fault) {
  Commit *commit = context;
  Session *session = commit->request->session;
  if (fault) {
    abandon(session, commit);
    request_fail(commit->request, RPC_INTERNAL_ERROR, fault);
  } else {
    session->stored_bytes = commit->stored_bytes;
    apply(commit);
  }
  free(commit);
}

static Buffer journal_changes_in(Span changes) {
  Buffer kept = {0};
  Change change;
  while (change_read(&changes, &change))
    if (change_is_of_journal(change))
      change_write(&kept, change);
  return kept;
}

static uint64_t bytes_added_by(Span changes) {
  uint64_t bytes = 0;
  Change change;
  while (change_read(&changes, &change))
    bytes += change_journal_bytes(change);
  return bytes;
}

void session_commit(Request *request, Buffer *changes, Buffer *reply) {
  Session *session = request->session;
  Commit commit = {request, *changes, *reply, session->stored_bytes};
  *changes = *reply = (Buffer){0};
  if (!sessions_have_room(request, bytes_added_by(buffer_span(&commit.changes)))) {
    abandon(session, &commit);
    return;
  }
  Buffer fresh = session->durable ? journal_changes_in(buffer_span(&commit.changes)) : (Buffer){0};
  if (!fresh.size) {
    apply(&commit);
    return;
  }
  StoreWrite write = {STORE_APPEND, session->id, .changes = fresh, .done = on_stored};
  const size_t journal_bytes = session->journal.text.size + session->journal.segments.size;
  if (session->stored_bytes > 2 * journal_bytes + COMPACTION_SLACK) {
    write.action = STORE_REPLACE;
    write.changes = (Buffer){0};
    journal_write_changes(&session->journal, &write.changes);
    buffer_span_append(&write.changes, buffer_span(&fresh));
    buffer_free(&fresh);
    commit.stored_bytes = 0;
  }
  commit.stored_bytes += write.changes.size;
  write.context = memcpy(allocate_zeroed(sizeof commit), &commit, sizeof commit);
  store_write(&session->daemon->store, write);
}
