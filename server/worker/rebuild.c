/* Brings a solver to the state of its session: first the journal, and then, only if something is
 * asked about it, the last check.
 *
 * A second search may find another model, and a client must never get values from two. So what it
 * has seen is assumed in the repeated check, and a model that it has seen whole must come out the
 * same. Failing that, there is no model until the next check.
 */
#include "server/worker/worker.h"

#define UNCHECKED "the present assertions have not been checked"
#define DROPPED                                                                                    \
  "the solver was rebuilt, and the last check's answers were too large to keep; check again"
#define UNPROFILED "the solver that said unknown is gone; check again"
#define NOT_REPEATED "the solver was rebuilt, and could not reproduce the last check; check again"

void rebuild_load(Worker *worker, const Order *order) {
  if (order->fields.load_stack && order->stack.size) {
    buffer_assign(&worker->backlog.text, order->stack);
    source_open(&worker->backlog.source, buffer_span(&worker->backlog.text));
  }
  if (!order->fields.load_outcome)
    return;
  Recollection *recollection = &worker->recollection;
  recollection->status = order->fields.status;
  recollection->state = order->fields.status != DECORUM_UNKNOWN ? RECALL_PENDING
                        : order->fields.load_stack              ? RECALL_LIVE
                                                                : RECALL_NOTHING;
  recollection->pinned = false;
  recollection->loss = order->fields.outcome_dropped ? DROPPED : NULL;
  buffer_assign(&recollection->reason, order->fields.status ? (Span){0} : order->check);
  buffer_assign(&recollection->check, order->check);
  buffer_assign(&recollection->pins, order->pins);
  buffer_assign(&recollection->model, order->model);
}

static void drop_backlog(Backlog *backlog) {
  source_close(&backlog->source);
  buffer_free(&backlog->text);
  backlog->command_due = false;
}

void rebuild_drop(Worker *worker) {
  drop_backlog(&worker->backlog);
  buffer_free(&worker->recollection.check);
  buffer_free(&worker->recollection.pins);
  buffer_free(&worker->recollection.model);
  buffer_free(&worker->recollection.reason);
  rebuild_note_live(worker);
}

static DecorumResult run_text(Worker *worker, Span text) {
  return decorum_run(worker->decorum, &(DecorumScript){.text = text.data, .length = text.size});
}

static DecorumResult run_backlog(Worker *worker) {
  Backlog *backlog = &worker->backlog;
  while (backlog->command_due ||
         decorum_splitter_next(backlog->source.splitter, &backlog->command)) {
    backlog->command_due = true;
    if (watch_poll(worker))
      return DECORUM_INTERRUPTED;
    worker->task.muted_heard = false;
    const DecorumResult result =
        run_text(worker, (Span){backlog->command.text, backlog->command.length});
    backlog->command_due = result != DECORUM_OK && !worker->task.muted_heard;
    if (result != DECORUM_OK)
      return result;
  }
  drop_backlog(backlog);
  report_rebuilt(worker);
  return DECORUM_OK;
}

DecorumResult rebuild_stack(Worker *worker) {
  if (!worker->backlog.source.splitter)
    return DECORUM_OK;
  worker->task.muted = true;
  const DecorumResult result = run_backlog(worker);
  worker->task.muted = false;
  if (result == DECORUM_OVER_LIMIT) {
    report_library_error(worker);
  } else if (result != DECORUM_OK && result != DECORUM_INTERRUPTED) {
    Buffer message = {0};
    buffer_format(&message, "the session cannot be rebuilt from its journal: %s",
                  decorum_error(worker->decorum)->cause);
    report_failure(worker, RPC_INTERNAL_ERROR, buffer_string(&message));
    buffer_free(&message);
  }
  return result;
}

/* The command's own assumptions, if it has any, start at its second parenthesis. */
static void write_pinned_check(Buffer *command, Span check, Span pins) {
  const char *list = memchr(check.data + 1, '(', check.size - 1);
  buffer_text(command, "(check-sat-assuming (");
  buffer_span_append(command, pins);
  if (list)
    buffer_span_append(command, span_from(check, (size_t)(list + 1 - check.data)));
  else
    buffer_text(command, "))");
}

static bool has_model(Worker *worker, Span expected) {
  DecorumModel model;
  if (decorum_model(worker->decorum, &model) != DECORUM_OK)
    return false;
  Buffer json = {0};
  write_model(&json, &model);
  const bool same = span_equal(buffer_span(&json), expected);
  buffer_free(&json);
  return same;
}

static bool repeat_check(Worker *worker, bool pinned) {
  Recollection *recollection = &worker->recollection;
  recollection->pinned = pinned;
  Buffer command = {0};
  if (pinned)
    write_pinned_check(&command, buffer_span(&recollection->check),
                       buffer_span(&recollection->pins));
  worker->task.muted_status = DECORUM_UNKNOWN;
  run_text(worker, buffer_span(pinned ? &command : &recollection->check));
  buffer_free(&command);
  return worker->task.muted_status == recollection->status &&
         (!recollection->model.size || has_model(worker, buffer_span(&recollection->model)));
}

/* A search without pins is the one most likely to retrace the first, functions and all. */
static bool recall(Worker *worker) {
  const bool has_pins = worker->recollection.pins.size > 0;
  if ((worker->recollection.model.size || !has_pins) && repeat_check(worker, false))
    return true;
  return has_pins && repeat_check(worker, true);
}

/* The cache may have learned another model since the check was first made. */
static bool recall_without_cache(Worker *worker) {
  decorum_set_cache(worker->decorum, NULL);
  const bool recalled = worker->cache && !watch_poll(worker) && recall(worker);
  decorum_set_cache(worker->decorum, worker->cache);
  return recalled;
}

bool rebuild_outcome(Worker *worker) {
  Recollection *recollection = &worker->recollection;
  worker->task.muted = true;
  if (recollection->state == RECALL_PENDING) {
    /* A stored verdict would leave nothing to profile. */
    const bool searches = worker->cache && worker->task.order.fields.operation == OPERATION_PROFILE;
    if ((searches && recall_without_cache(worker)) || recall(worker) ||
        (!searches && recall_without_cache(worker))) {
      recollection->state = RECALL_LIVE;
    } else if (watch_poll(worker)) {
      worker->task.report.recalling = true;
    } else {
      recollection->state = RECALL_NOTHING;
      recollection->loss = NOT_REPEATED;
    }
  }
  if (recollection->state == RECALL_NOTHING && decorum_push(worker->decorum, 1) == DECORUM_OK) {
    decorum_pop(worker->decorum, 1);
    recollection->pinned = false;
    recollection->state = RECALL_LIVE;
  }
  worker->task.muted = false;
  return recollection->state == RECALL_LIVE;
}

bool rebuild_outcome_unpinned(Worker *worker) {
  Recollection *recollection = &worker->recollection;
  worker->task.report.outcome_touched = true;
  if (recollection->state == RECALL_LIVE && recollection->pinned)
    recollection->state = RECALL_PENDING;
  buffer_clear(&recollection->pins);
  buffer_clear(&recollection->model);
  return rebuild_outcome(worker);
}

bool rebuild_candidate(Worker *worker) {
  Recollection *recollection = &worker->recollection;
  if (!span_equal(buffer_span(&recollection->reason),
                  span_of(decorum_reason_name(DECORUM_REASON_INCOMPLETE))))
    return true;
  worker->task.muted = true;
  run_text(worker, span_of("(check-sat)"));
  worker->task.muted = false;
  recollection->state = RECALL_NOTHING;
  return !watch_poll(worker);
}

void rebuild_correct_cause(const Worker *worker, Buffer *text) {
  const Recollection *recollection = &worker->recollection;
  const char *cause =
      recollection->reason.size ? "the last check said unknown" : recollection->loss;
  if (recollection->reason.size && worker->task.order.fields.operation == OPERATION_PROFILE)
    cause = UNPROFILED;
  const char *found = cause ? strstr(buffer_string(text), UNCHECKED) : NULL;
  if (!found)
    return;
  Buffer corrected = {0};
  buffer_append(&corrected, text->data, (size_t)(found - text->data));
  buffer_format(&corrected, "%s%s", cause, found + strlen(UNCHECKED));
  buffer_free(text);
  *text = corrected;
}

void rebuild_note_unknown(Worker *worker, Mishap mishap) {
  const Span reason = span_of(mishap_name(mishap));
  worker->recollection.state = RECALL_NOTHING;
  buffer_assign(&worker->recollection.reason, reason);
  report_change(worker, (Change){CHANGE_CHECK, DECORUM_UNKNOWN, reason});
}

void rebuild_note_live(Worker *worker) {
  worker->recollection.state = RECALL_LIVE;
  worker->recollection.pinned = false;
  worker->recollection.reason.size = 0;
  worker->recollection.loss = NULL;
}
