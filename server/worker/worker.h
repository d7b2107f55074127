/* decorum-worker: the live solver of one session. It is disposable, since the daemon can rebuild it
 * from the session's journal. It uses the library through decorum.h alone.
 */
#ifndef DECORUM_SERVER_WORKER_H
#define DECORUM_SERVER_WORKER_H

#include "protocol/rpc.h"
#include "server/wire/change.h"
#include "server/wire/wire.h"

/* Text that is being cut into commands. */
typedef struct Source {
  DecorumSplitter *splitter; /* NULL unless it is open */
  Span unread;
} Source;

/* The part of the journal that has not been run yet. It outlives an order, so that requests with
 * short timeouts still make headway through a long journal. */
typedef struct Backlog {
  Buffer text;
  Source source;
  DecorumCommand command;
  bool command_due; /* it has been read, and has not yet succeeded */
} Backlog;

typedef enum Recall {
  RECALL_LIVE,    /* the solver's last check is the session's */
  RECALL_PENDING, /* the session's last check must be repeated before anything is asked about it */
  RECALL_NOTHING, /* whatever the solver remembers does not belong to the session */
} Recall;

typedef struct Recollection {
  Recall state;
  DecorumStatus status;
  Buffer check;
  Buffer pins;
  Buffer model;
  Buffer reason;    /* of a last check that was unknown, where the solver does not know it */
  const char *loss; /* why a last check that had an answer cannot be asked about, or NULL */
  bool pinned;      /* the solver's last check has the pins among its assumptions */
} Recollection;

typedef struct Heap {
  char *start;       /* on the boundary of a huge page */
  char *advised_end; /* of what huge pages have been asked for, or NULL */
  int stride;        /* bytes that it grows by */
} Heap;

/* Memory is counted from what was resident when the session began. */
typedef struct Meter {
  int statm; /* /proc/self/statm, or -1 */
  uint64_t baseline;
  uint64_t used;
  uint64_t limit;
  uint64_t read_at;
  uint64_t orders; /* of this session */
  Heap heap;
} Meter;

/* The order in hand, and what has not yet been reported of it. */
typedef struct Task {
  Order order;
  ReportFields report;
  uint64_t started_at;
  uint64_t check_started_at;
  uint64_t progress_at;
  uint64_t journal_bytes;
  uint64_t reply_bytes; /* in the checkpoints sent */
  bool checking;        /* a search is running, for which the deadline has no grace */
  bool checkpoint_due;  /* a check has begun, and the daemon has not been told */
  bool check_answered;
  bool asserting;   /* the command in hand ends the last check's validity if it succeeds */
  bool muted;       /* events repeat the session's past, and are not changes */
  bool muted_heard; /* a command may take effect, and its run still be cancelled */
  DecorumStatus muted_status;
} Task;

typedef struct Worker {
  DecorumSettings settings;
  Decorum *decorum;
  bool used;           /* `decorum` is not new */
  DecorumCache *cache; /* NULL until an order names one */
  Buffer warning;      /* its last, until that is reported */
  Backlog backlog;
  Recollection recollection;
  bool has_candidate; /* of the last check */
  Meter meter;
  Task task;
  Buffer changes;
  Buffer output;
  Buffer checks;
  Buffer body;
  Buffer printed; /* by the command in hand */
  Buffer frame;
} Worker;

/* order.c */
void worker_obey(Worker *worker, const Order *order);
void worker_release(Worker *worker);
void worker_free(Worker *worker);
void worker_hear(void *context, const DecorumEvent *event);

/* report.c */
void report_ready(Worker *worker);
void report_rebuilt(Worker *worker);
void report_change(Worker *worker, Change change);
void report_checkpoint(Worker *worker);
void report_progress(Worker *worker, uint64_t now);
void report_failure(Worker *worker, RpcCode code, const char *message);

/* Fails the order with the library's last error. */
void report_library_error(Worker *worker);

/* Fails the order as cancelled or as out of time. */
void report_interruption(Worker *worker);

/* Fails the order, and returns false, if its journal or its reply has grown too long. */
bool report_within_limits(Worker *worker);
void report_end(Worker *worker);

static inline bool report_failed(const Worker *worker) {
  return worker->task.report.kind == REPORT_FAILED;
}

/* watch.c: cancellation, time and memory */
void watch_start(Worker *worker);
void watch_set_memory(Meter *meter, uint64_t megabytes);
void watch_new_session(Meter *meter);
bool watch_cancelled(const Worker *worker);
DecorumReason watch_poll(void *context);

/* heap.c */
void heap_start(Heap *heap);
void heap_set_limit(Heap *heap, uint64_t bytes);

/* Covers what the heap has grown by since the last call, and is cheap if that is nothing. */
void heap_use_huge_pages(Heap *heap);

/* Returns free memory to the system, and goes back to small pages. */
void heap_give_back(Heap *heap);

/* cache.c */
void cache_attach(Worker *worker, const Order *order);
void cache_empty(Worker *worker);

/* report_end, and then the writes that the order has left. SIGTERM waits for both. */
void cache_answer_and_store(Worker *worker);

/* options.c: false if it has failed the order */
bool options_apply(Worker *worker, const Order *order);

/* source.c */
void source_open(Source *source, Span text);
void source_close(Source *source);

/* rebuild.c */
void rebuild_load(Worker *worker, const Order *order);
void rebuild_drop(Worker *worker);

/* Runs the backlog. It fails the order on any other result than success or an interruption. */
DecorumResult rebuild_stack(Worker *worker);

/* Makes the solver's last check the session's, or none. False if it was interrupted. */
bool rebuild_outcome(Worker *worker);

/* The same, for a search for another model, which what has been seen must not constrain. */
bool rebuild_outcome_unpinned(Worker *worker);

/* Finds a candidate in place of one that was lost with its solver, for the next query alone. False
 * if it was interrupted. */
bool rebuild_candidate(Worker *worker);

/* A solver that lacks the session's last check says that nothing was checked. This writes the true
 * cause in place of those words. */
void rebuild_correct_cause(const Worker *worker, Buffer *text);

/* Records that the session's last check is one that the solver did not answer. */
void rebuild_note_unknown(Worker *worker, Mishap mishap);

/* Records that the solver itself has made a check, or has ended the last one's validity. */
void rebuild_note_live(Worker *worker);

/* script.c */
void script_run(Worker *worker);

/* results.c: each writes the members of a result */
void write_check(Buffer *json, const DecorumCheck *check);
void write_candidate(Buffer *json, bool candidate);
void write_model(Buffer *json, const DecorumModel *model);
void write_core(Buffer *json, const DecorumCore *core);
void write_explanation(Buffer *json, const DecorumExplanation *explanation);
void write_profile(Buffer *json, const DecorumProfile *profile);

/* seen.c: tells the daemon what the client has learned of the model */
void seen_values(Worker *worker, const char *const *terms, const DecorumTexts *values);
void seen_model(Worker *worker, const DecorumModel *model);

/* The model has been replaced by one in which `sort` has only `cardinality` elements. */
void seen_evaluation(Worker *worker, Span arguments, Span value);
void seen_smallest_model(Worker *worker, Span sort, Span cardinality);

/* `pairs` is the output of get-value or get-assignment. */
void seen_pairs(Worker *worker, Span pairs);

#endif
