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
  const bool applied = journal_apply(&session->journal, buffer_span(&commit->changes));
  assert(applied || session->one_shot);
  (void)applied;
  outcome_apply(&session->outcome, buffer_span(&commit->changes));
  buffer_free(&commit->changes);
  request_succeed(commit->request, &commit->reply);
}

static void on_stored(void *context, const char *fault) {
  Commit *commit = context;
  Session *session = commit->request->session;
  if (fault) {
    session->stack_loaded = false;
    buffer_free(&commit->changes);
    buffer_free(&commit->reply);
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

void session_commit(Request *request, Buffer *changes, Buffer *reply) {
  Session *session = request->session;
  Commit commit = {request, *changes, *reply, session->stored_bytes};
  *changes = *reply = (Buffer){0};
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
