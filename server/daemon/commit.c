/* The step at which a request takes effect. */
#include "server/daemon/daemon.h"
#include "server/daemon/quota.h"
#include "server/daemon/request.h"

#include <assert.h>
#include <stdlib.h>

enum {
  /* The stored changes are replaced by the journal once they are twice as long and this much more,
   * so the store stays in proportion to the journal at a constant cost for each byte. */
  COMPACTION_SLACK = 64 * 1024,
  /* A client can ask for values without end. They are kept up to this, or --max-journal. */
  LEAST_PIN_BYTES = 16 << 20,
  /* So much of an outcome is kept even for a tenant that has no room. */
  SMALL_OUTCOME_BYTES = 1024,
};

typedef struct Commit {
  Request *request;
  Session *session;
  Buffer changes;
  Buffer reply;
  uint64_t written;                  /* what the write under way takes on disk */
  uint64_t reserved[RESOURCE_COUNT]; /* so that commits that wait together cannot pass a limit */
} Commit;

static void reserve(Commit *commit, Resource resource, uint64_t amount) {
  account_set(commit->session->account, resource, &commit->reserved[resource], amount);
}

static void release(Commit *commit) {
  for (Resource resource = 0; resource < RESOURCE_COUNT; resource++)
    reserve(commit, resource, 0);
}

static void succeed(Commit *commit) {
  release(commit);
  request_succeed(commit->request, &commit->reply);
  free(commit);
}

/* The worker has got ahead of the journal. */
static void abandon(Commit *commit) {
  release(commit);
  commit->session->stack_loaded = false;
  buffer_free(&commit->changes);
  buffer_free(&commit->reply);
  free(commit);
}

static void store(Commit *commit, StoreWrite write) {
  commit->written = database_bytes_for(write.changes.size);
  reserve(commit, RESOURCE_TRAFFIC,
          commit->changes.capacity + commit->reply.capacity + store_memory_for(write.changes.size));
  write.id = commit->session->id;
  write.context = commit;
  store_write(&commit->session->daemon->store, write);
}

/* The request has taken effect, whether or not this write has. */
static void on_compacted(void *context, const char *fault) {
  Commit *commit = context;
  Session *session = commit->session;
  if (!fault)
    session->stored_bytes = DATABASE_SESSION_BYTES + session->options.size + commit->written;
  session_count(session);
  succeed(commit);
}

static bool should_compact(const Session *session) {
  const size_t bytes = journal_size(&session->journal);
  return session->stored_bytes > 2 * bytes + session->options.size + COMPACTION_SLACK &&
         !quota_refusal(session->account, RESOURCE_TRAFFIC, store_memory_for(bytes));
}

/* The worker still has what the daemon drops here, so the request loses nothing by it. */
static void apply_to_outcome(Session *session, Span changes) {
  Outcome *outcome = &session->outcome;
  const size_t before = outcome_memory(outcome);
  outcome_apply(outcome, changes);
  const size_t after = outcome_memory(outcome);
  if (after <= before || after <= SMALL_OUTCOME_BYTES)
    return;
  const Refusal *refusal = quota_refusal(session->account, RESOURCE_KEPT, after - before);
  const size_t pins = outcome->pins.text.size;
  if (!refusal && (pins <= LEAST_PIN_BYTES || pins <= session->daemon->options.max_journal))
    return;
  outcome_drop(outcome);
  account_note_refusal(session->account, refusal ? refusal->flag : "--max-journal");
}

static void apply(Commit *commit) {
  Session *session = commit->session;
  release(commit);
  const bool applied = journal_apply(&session->journal, buffer_span(&commit->changes));
  assert(applied || session->one_shot);
  (void)applied;
  session_count(session);
  apply_to_outcome(session, buffer_span(&commit->changes));
  session_count(session);
  buffer_free(&commit->changes);
}

static void on_stored(void *context, const char *fault) {
  Commit *commit = context;
  Request *request = commit->request;
  Session *session = commit->session;
  if (fault) {
    abandon(commit);
    request_fail(request, RPC_INTERNAL_ERROR, fault);
    return;
  }
  session->stored_bytes += commit->written;
  apply(commit);
  if (!should_compact(session)) {
    succeed(commit);
    return;
  }
  StoreWrite write = {.action = STORE_REPLACE, .done = on_compacted};
  journal_write_changes(&session->journal, &write.changes);
  store(commit, write);
}

static Buffer journal_changes_in(Span changes) {
  Buffer kept = {0};
  Change change;
  while (change_read(&changes, &change))
    if (change_is_of_journal(change))
      change_write(&kept, change);
  return kept;
}

/* False if it has failed the request. */
static bool claim(Commit *commit, Resource resource, uint64_t amount) {
  if (!request_has_room(commit->request, resource, amount))
    return false;
  reserve(commit, resource, amount);
  return true;
}

/* A request that adds nothing to the journal, such as a pop, needs no room in it or on disk. */
static bool claim_room(Commit *commit) {
  const Growth growth = journal_growth(buffer_span(&commit->changes));
  const bool takes_disk = commit->session->durable && growth.text;
  return claim(commit, RESOURCE_JOURNALS, growth.text) &&
         claim(commit, RESOURCE_KEPT, growth.memory) &&
         claim(commit, RESOURCE_DISK, takes_disk ? database_bytes_for(growth.encoded) : 0) &&
         claim(commit, RESOURCE_TRAFFIC, takes_disk ? store_memory_for(growth.encoded) : 0) &&
         request_batch_has_room(commit->request, commit->reply.size);
}

void session_commit(Request *request, Buffer *changes, Buffer *reply) {
  Session *session = request->session;
  Commit *commit = allocate_zeroed(sizeof *commit);
  *commit = (Commit){request, session, *changes, .reply = *reply};
  *changes = *reply = (Buffer){0};
  if (!claim_room(commit)) {
    abandon(commit);
    return;
  }
  const Buffer fresh =
      session->durable ? journal_changes_in(buffer_span(&commit->changes)) : (Buffer){0};
  if (fresh.size) {
    store(commit, (StoreWrite){.action = STORE_APPEND, .changes = fresh, .done = on_stored});
    return;
  }
  apply(commit);
  succeed(commit);
}
