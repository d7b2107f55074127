#include "server/worker/worker.h"

#include "protocol/json_write.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

static void send_report(Worker *worker, const Report *report) {
  wire_write_report(&worker->frame, report);
  for (Span rest = buffer_span(&worker->frame); rest.size;) {
    const ssize_t count = write(WIRE_REPORTS, rest.data, rest.size);
    if (count >= 0)
      rest = span_from(rest, (size_t)count);
    else if (errno != EINTR)
      _Exit(EXIT_FAILURE); /* the daemon is gone, or has given this worker up */
  }
  buffer_clear(&worker->frame);
}

void report_ready(Worker *worker) {
  send_report(worker, &(Report){.fields.kind = REPORT_READY});
}

void report_rebuilt(Worker *worker) {
  send_report(worker, &(Report){.fields.kind = REPORT_REBUILT});
}

static void drop_unreported(Worker *worker) {
  buffer_clear(&worker->changes);
  buffer_clear(&worker->output);
  buffer_clear(&worker->checks);
  worker->task.report.errors = 0;
  memset(worker->task.report.statuses, 0, sizeof worker->task.report.statuses);
}

static void send_unreported(Worker *worker, ReportFields fields, Span body) {
  if (worker->cache)
    fields.cache = decorum_cache_take_counts(worker->cache);
  const Report report = {fields,
                         buffer_span(&worker->changes),
                         buffer_span(&worker->output),
                         buffer_span(&worker->checks),
                         body,
                         buffer_span(&worker->warning)};
  send_report(worker, &report);
  buffer_clear(&worker->warning);
  worker->task.reply_bytes += worker->output.size + worker->checks.size;
  drop_unreported(worker);
}

void report_change(Worker *worker, Change change) {
  Task *task = &worker->task;
  if (change_is_of_journal(change))
    task->report.stack_touched = true;
  task->report.outcome_touched = true;
  if (change.kind == CHANGE_CHECK)
    task->report.statuses[change.number]++;
  task->journal_bytes += change_journal_bytes(change);
  change_write(&worker->changes, change);
}

void report_checkpoint(Worker *worker) {
  ReportFields fields = worker->task.report;
  fields.kind = REPORT_CHECKPOINT;
  send_unreported(worker, fields, (Span){0});
  worker->task.checkpoint_due = false;
}

static void write_counter(void *json, const char *name, uint64_t value) {
  json_number(json, name, value);
}

void report_progress(Worker *worker, uint64_t now) {
  Task *task = &worker->task;
  task->progress_at = now;
  Buffer json = {0};
  json_open_object(&json, NULL);
  json_string(&json, "phase", task->muted ? "rebuilding" : task->checking ? "solving" : "running");
  json_decimal(&json, "timeMs", (double)(now - task->started_at) / MILLISECOND);
  json_open_object(&json, "stats");
  if (task->checking)
    decorum_counters(worker->decorum, write_counter, &json);
  json_close_object(&json);
  json_close_object(&json);
  send_report(worker, &(Report){.fields.kind = REPORT_PROGRESS, .body = buffer_span(&json)});
  buffer_free(&json);
}

static void fail(Worker *worker, RpcCode code, Span message, Span data) {
  if (report_failed(worker))
    return;
  worker->task.report.kind = REPORT_FAILED;
  buffer_clear(&worker->body);
  rpc_write_error(&worker->body, code, message, data);
}

void report_failure(Worker *worker, RpcCode code, const char *message) {
  fail(worker, code, span_of(message), (Span){0});
}

static void fail_over_limit(Worker *worker, const char *message, const char *flag) {
  Buffer text = {0};
  Buffer data = {0};
  buffer_format(&text, "%s (%s)", message, flag);
  json_open_object(&data, NULL);
  json_string(&data, "limit", flag);
  json_close_object(&data);
  fail(worker, RPC_OVER_LIMIT, buffer_span(&text), buffer_span(&data));
  buffer_free(&text);
  buffer_free(&data);
}

void report_interruption(Worker *worker) {
  worker->task.report.outcome_touched = true; /* the library may have dropped its last check */
  if (watch_cancelled(worker)) {
    report_failure(worker, RPC_CANCELLED, "the request was cancelled");
  } else if (!report_failed(worker)) {
    worker->task.report.kind = REPORT_FAILED;
    worker->task.report.out_of_time = true;
    buffer_clear(&worker->body);
  }
}

void report_library_error(Worker *worker) {
  const DecorumError *error = decorum_error(worker->decorum);
  if (error->result == DECORUM_INTERRUPTED) {
    report_interruption(worker);
    return;
  }
  const Operation operation = worker->task.order.fields.operation;
  const bool placed = error->result != DECORUM_WRONG_STATE || operation == OPERATION_RUN;
  Buffer message = {0};
  Buffer data = {0};
  json_open_object(&data, NULL);
  if (placed) {
    buffer_format(&message, "%u:%u: ", error->line, error->column);
    json_number(&data, "line", error->line);
    json_number(&data, "column", error->column);
  }
  if (placed && (operation == OPERATION_CHECK || operation == OPERATION_VALUES))
    json_number(&data, "item", error->item);
  buffer_text(&message, error->cause);
  if (error->result == DECORUM_WRONG_STATE)
    rebuild_correct_cause(worker, &message);
  if (error->result == DECORUM_OVER_LIMIT && error->limit) {
    json_string(&data, "limit", error->limit);
    if (!strstr(error->cause, error->limit))
      buffer_format(&message, " (%s)", error->limit);
  }
  json_close_object(&data);
  const RpcCode code = error->result == DECORUM_WRONG_STATE  ? RPC_WRONG_STATE
                       : error->result == DECORUM_OVER_LIMIT ? RPC_OVER_LIMIT
                                                             : RPC_BAD_SMTLIB;
  fail(worker, code, buffer_span(&message), placed ? buffer_span(&data) : (Span){0});
  buffer_free(&message);
  buffer_free(&data);
}

bool report_within_limits(Worker *worker) {
  const Task *task = &worker->task;
  const size_t unreported = worker->output.size + worker->checks.size + worker->body.size;
  if (task->journal_bytes > task->order.fields.journal_room)
    fail_over_limit(worker, "the session's journal would be too long", "--max-journal");
  else if (task->reply_bytes + unreported > task->order.fields.reply_room)
    fail_over_limit(worker, "the reply would be too long", "--max-reply");
  return !report_failed(worker);
}

void report_end(Worker *worker) {
  Task *task = &worker->task;
  if (!report_within_limits(worker))
    drop_unreported(worker);
  if (task->order.fields.one_shot)
    buffer_clear(&worker->changes);
  send_unreported(worker, task->report, buffer_span(&worker->body));
  buffer_clear(&worker->body);
}
