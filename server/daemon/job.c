#include "server/daemon/job.h"

#include "protocol/json_write.h"
#include "server/daemon/cache.h"
#include "server/daemon/daemon.h"
#include "server/daemon/methods.h"
#include "server/daemon/request.h"

#include <stdlib.h>

/* From a deadline or a cancellation to the kill. */
#define GRACE (50 * MILLISECOND)

/* For a worker that only counts the checks left in a script. */
#define SKIPPING_TIME (30 * SECOND)

#define OUT_OF_MEMORY "memory ran out outside a check; raise memoryMb or the daemon's limit"

enum { MAX_FRUITLESS_DEATHS = 2 };

static Daemon *daemon_of(const Job *job) {
  return job->request->connection->daemon;
}

static Operation operation_of(const Job *job) {
  return job->request->method->operation;
}

void job_start(Request *request) {
  Daemon *daemon = request->connection->daemon;
  const uint64_t timeout_ms = request->params.timeout_ms;
  Job *job = allocate_zeroed(sizeof *job);
  job->request = request;
  job->started_at = wire_now();
  job->deadline =
      job->started_at + (timeout_ms ? timeout_ms : daemon->options.max_time) * MILLISECOND;
  job->eager = request->params.check_timeout_ms > 0;
  request->job = job;
  scheduler_add(daemon, &request->account->group, &request->connection->share, job);
}

static void let_go_of_worker(Job *job) {
  if (job->worker)
    pool_rest(job->worker);
  job->worker = NULL;
  job->kill_at = job->check_deadline = 0;
}

static void kill_worker(Job *job) {
  pool_kill(job->worker);
  job->worker = NULL;
  let_go_of_worker(job);
}

/* Frees the job, and returns its request, which is yet to be answered. */
static Request *end(Job *job) {
  Request *request = job->request;
  scheduler_remove(daemon_of(job), job);
  let_go_of_worker(job);
  buffer_free(&job->changes);
  buffer_free(&job->output);
  buffer_free(&job->checks);
  account_set(request->account, RESOURCE_TRAFFIC, &job->counted_memory, 0);
  free(job);
  request->job = NULL;
  return request;
}

/* False if the tenant has no room, which ends the job. Its worker may be in the middle of a report,
 * or ahead of the session, and is killed. */
static bool has_room(Job *job, uint64_t bytes) {
  const Refusal *refusal = request_memory_refusal(job->request, bytes);
  if (!refusal)
    return true;
  if (job->worker)
    kill_worker(job);
  if (job->cancelled)
    request_fail_cancelled(end(job));
  else
    request_fail_over_limit(end(job), refusal->cause, refusal->flag);
  return false;
}

static size_t bytes_gathered(const Job *job) {
  return job->changes.size + job->output.size + job->checks.size;
}

static void succeed(Job *job, Span body) {
  if (operation_of(job) == OPERATION_CHECK_OPTIONS) {
    session_create(end(job));
    return;
  }
  Buffer reply = request_open_result(job->request);
  if (operation_of(job) == OPERATION_RUN) {
    buffer_text(&reply, "\"output\":\"");
    buffer_span_append(&reply, buffer_span(&job->output));
    buffer_byte(&reply, '"');
    json_open_array(&reply, "checks");
    json_raw(&reply, NULL, buffer_span(&job->checks));
    json_close_array(&reply);
    json_number(&reply, "errors", job->checkpoint.errors);
  }
  json_raw(&reply, NULL, body);
  Buffer changes = job->changes;
  job->changes = (Buffer){0};
  stats_count_checks(&daemon_of(job)->counters, job->checkpoint.statuses);
  if (job->request->session->one_shot)
    buffer_free(&changes);
  session_commit(end(job), &changes, &reply);
}

/* Launching */

static OrderFields order_fields(const Job *job) {
  const Options *options = &daemon_of(job)->options;
  const Params *params = &job->request->params;
  const Session *session = job->request->session;
  const size_t replied = job->output.size + job->checks.size;
  return (OrderFields){
      .operation = operation_of(job),
      .serial = job->serial,
      .deadline = job->deadline,
      .check_timeout_ms = params->check_timeout_ms,
      .max_conflicts = params->max_conflicts,
      .rlimit = params->rlimit,
      .memory_mb = session->memory_mb,
      .cache_mb = options->max_cache,
      .reply_room = options->max_reply > replied ? options->max_reply - replied : 0,
      .levels = (uint32_t)params->levels,
      .named = params->given & PARAM_NAME,
      .minimal = params->minimal,
      .progress = params->reference.size > 0,
      .load_stack = !session->stack_loaded,
      .load_outcome = !session->stack_loaded || !session->outcome_loaded,
      .one_shot = session->one_shot,
      .keep_going = params->keep_going,
      .eager = job->eager,
      .line = (uint32_t)params->line,
      .column = (uint32_t)params->column,
      .commands_done = job->checkpoint.commands_done,
      .skipping = job->skipping,
  };
}

static void send_order(Job *job, const Journal *journal, const Outcome *outcome) {
  const Params *params = &job->request->params;
  Order order = {order_fields(job), .name = buffer_span(&params->name),
                 .text = buffer_span(&params->text)};
  const uint64_t most = daemon_of(job)->options.max_journal;
  if (order.fields.one_shot)
    order.fields.journal_room = UINT64_MAX;
  else if (most > journal->text.size)
    order.fields.journal_room = most - journal->text.size;
  if (order.fields.load_stack && !job->skipping)
    order.stack = buffer_span(&journal->text);
  if (order.fields.load_outcome && !job->skipping) {
    order.fields.status = outcome->status;
    order.check = buffer_span(&outcome->check);
    order.fields.outcome_dropped = outcome->dropped;
    order.pins = buffer_span(&outcome->pins.text);
    order.model = buffer_span(&outcome->answers[QUESTION_MODEL]);
  }
  Session *session = job->request->session;
  Buffer cache = {0};
  if (order.fields.load_stack) {
    cache_write_path(daemon_of(job), &session->account->tenant, &cache);
    order.options = buffer_span(session->one_shot ? &params->options : &session->options);
    session->rebuilding = order.stack.size > 0;
  }
  order.cache = buffer_span(&cache);
  pool_send(job->worker, &order);
  buffer_free(&cache);
}

/* The worker starts from the session as it would be if the script ended at its checkpoint. */
static void send_resumed_order(Job *job, const Session *session) {
  Journal journal = journal_copy(&session->journal);
  Outcome outcome = outcome_copy(&session->outcome);
  journal_apply(&journal, buffer_span(&job->changes));
  outcome_apply(&outcome, buffer_span(&job->changes));
  send_order(job, &journal, &outcome);
  journal_free(&journal);
  outcome_free(&outcome);
}

/* The order is a copy, and a resumed one is made from another. */
static uint64_t bytes_to_launch(const Job *job) {
  const Session *session = job->request->session;
  uint64_t state = 0;
  if (!session->stack_loaded || job->changes.size)
    state += journal_size(&session->journal) + job->changes.size;
  if (!session->stack_loaded || !session->outcome_loaded)
    state += outcome_memory(&session->outcome);
  return params_bytes(&job->request->params) + (job->changes.size ? 2 * state : state);
}

void job_launch(Job *job) {
  Session *session = job->request->session;
  if (!has_room(job, bytes_to_launch(job)))
    return;
  scheduler_watch(daemon_of(job), job);
  job->worker = pool_engage(session, job);
  if (!job->worker) {
    request_fail(end(job), RPC_BUSY, "no worker could be started");
    return;
  }
  job->serial = pool_next_serial(job->worker);
  if (!session->stack_loaded && session->journal.text.size)
    daemon_of(job)->counters.replays++;
  if (job->changes.size)
    send_resumed_order(job, session);
  else
    send_order(job, &session->journal, &session->outcome);
  session->stack_loaded = session->outcome_loaded = true;
}

void job_park(Job *job) {
  kill_worker(job);
  job->checkpoint.in_check = false;
  scheduler_watch(daemon_of(job), job);
}

/* Reports */

static void absorb(Job *job, const Report *report) {
  const ReportFields earlier = job->checkpoint;
  if (report->fields.commands_done > earlier.commands_done)
    job->fruitless_deaths = 0;
  job->checkpoint = report->fields;
  job->checkpoint.errors += earlier.errors;
  for (size_t i = 0; i < sizeof earlier.statuses / sizeof *earlier.statuses; i++)
    job->checkpoint.statuses[i] += earlier.statuses[i];
  buffer_span_append(&job->changes, report->changes);
  buffer_span_append(&job->output, report->output);
  json_raw(&job->checks, NULL, report->checks);
  account_set(job->request->account, RESOURCE_TRAFFIC, &job->counted_memory,
              job->changes.capacity + job->output.capacity + job->checks.capacity);
}

/* It is only news, so a client that is behind with its reading does without. */
static void send_progress(const Job *job, Span value) {
  Connection *connection = job->request->connection;
  if (outlet_size(&connection->outlet))
    return;
  Buffer json = {0};
  rpc_open_call(&json, 0, "$/progress");
  json_open_object(&json, "params");
  json_raw(&json, "token", buffer_span(&job->request->params.reference));
  json_raw(&json, "value", value);
  json_close_object(&json);
  json_close_object(&json);
  connection_send(connection, buffer_span(&json));
  buffer_free(&json);
}

static bool mostly_waited(Job *job) {
  return 2 * scheduler_time_run(daemon_of(job), job) < wire_now() - job->started_at;
}

/* Names what took the time, and the limit that would have helped. `decorum --connect` tells by
 * --max-time that a script ran out of time, so that stays a script's `limit`. */
static void fail_out_of_time(Job *job, bool recalling) {
  const char *deadline = job->request->params.timeout_ms ? "timeoutMs" : "--max-time";
  const char *phase = "outside a check";
  const char *limit = "--max-time";
  if (mostly_waited(job)) {
    phase = "while the request waited for a core (--jobs)";
    limit = "--jobs";
  } else if (recalling || job->request->session->rebuilding) {
    phase = "while the session's solver was rebuilt";
    limit = deadline;
  }
  if (!job->request->params.timeout_ms)
    account_note_refusal(job->request->account, "--max-time");
  if (operation_of(job) == OPERATION_RUN)
    limit = "--max-time";
  Buffer message = {0};
  buffer_format(&message, "%s ran out %s", deadline, phase);
  request_fail_at_limit(end(job), buffer_span(&message), limit);
  buffer_free(&message);
}

static void fail(Job *job, const Report *report) {
  Session *session = job->request->session;
  if (report->fields.stack_touched || job->changes.size)
    session->stack_loaded = false;
  if (report->fields.outcome_touched)
    session->outcome_loaded = false;
  if (job->cancelled)
    request_fail_cancelled(end(job));
  else if (report->fields.out_of_time)
    fail_out_of_time(job, report->fields.recalling);
  else
    request_fail_with(end(job), report->body);
}

static void hear_checkpoint(Job *job, const Report *report) {
  const uint64_t allowed = job->request->params.check_timeout_ms * MILLISECOND;
  const uint64_t now = wire_now();
  absorb(job, report);
  job->check_deadline = report->fields.in_check && allowed ? now + allowed : 0;
  if (!job->cancelled && report->fields.skipping) {
    job->skipping = report->fields.skipping;
    job->kill_at = now + SKIPPING_TIME;
    job->turn.urgent = false;
  } else if (!job->cancelled && now < job->deadline) {
    job->kill_at = 0;
    job->turn.urgent = false;
  }
  scheduler_watch(daemon_of(job), job);
}

/* What a worker reports is copied to the job, from there to the reply, and from there to the
 * connection. No more than two of these copies exist at once. */
bool job_expect(Job *job, size_t bytes) {
  return has_room(job, 3 * bytes);
}

static uint64_t bytes_to_hear(const Job *job, const Report *report) {
  const size_t bytes =
      report->changes.size + report->output.size + report->checks.size + report->body.size;
  return report->fields.kind == REPORT_DONE ? 2 * bytes + bytes_gathered(job) : bytes;
}

void job_hear(Job *job, const Report *report) {
  cache_hear(daemon_of(job), report);
  /* However short each checkpoint is, together they must fit. */
  const bool gathers = report->fields.kind == REPORT_CHECKPOINT;
  if (!has_room(job, bytes_to_hear(job, report) + (gathers ? bytes_gathered(job) : 0)))
    return;
  switch (report->fields.kind) {
  case REPORT_READY:
    break;
  case REPORT_REBUILT:
    job->request->session->rebuilding = false;
    break;
  case REPORT_PROGRESS:
    send_progress(job, report->body);
    break;
  case REPORT_CHECKPOINT:
    hear_checkpoint(job, report);
    break;
  case REPORT_DONE:
    absorb(job, report);
    succeed(job, report->body);
    break;
  case REPORT_FAILED:
    fail(job, report);
    break;
  }
}

/* Mishaps */

static void write_unknown(Job *job, Buffer *json, Mishap mishap, const Refusal *shortage) {
  wire_write_unknown(json, mishap, wire_now() - job->started_at);
  if (shortage) {
    Buffer detail = {0};
    buffer_format(&detail, "%s (%s)", shortage->cause, shortage->flag);
    json_span(json, "detail", buffer_span(&detail));
    buffer_free(&detail);
  } else if (mishap == MISHAP_TIMEOUT && mostly_waited(job)) {
    json_string(json, "detail", "the request waited for a core (--jobs)");
  }
  change_write(&job->changes,
               (Change){CHANGE_CHECK, DECORUM_UNKNOWN, span_of(mishap_name(mishap))});
  job->checkpoint.statuses[DECORUM_UNKNOWN]++;
  job->request->session->outcome_loaded = false;
}

static void give_up(Job *job, Mishap mishap, const Refusal *shortage) {
  if (operation_of(job) == OPERATION_CHECK) {
    Buffer body = {0};
    write_unknown(job, &body, mishap, shortage);
    succeed(job, buffer_span(&body));
    buffer_free(&body);
  } else if (mishap == MISHAP_TIMEOUT) {
    fail_out_of_time(job, false);
  } else if (shortage) {
    request_turn_down(end(job), shortage);
  } else if (mishap == MISHAP_MEMOUT) {
    request_fail_over_limit(end(job), OUT_OF_MEMORY, "--max-memory");
  } else {
    request_fail(end(job), RPC_INTERNAL_ERROR, "the solver crashed outside a check");
  }
}

static void pass_over_check(Job *job, Mishap mishap, const Refusal *shortage) {
  buffer_text(&job->output, "unknown\\n");
  json_open_object(&job->checks, NULL);
  write_unknown(job, &job->checks, mishap, shortage);
  json_close_object(&job->checks);
  job->checkpoint.commands_done++;
  job->checkpoint.in_check = false;
  job->fruitless_deaths = 0;
}

void job_lose_worker(Job *job, Mishap mishap, const Refusal *shortage) {
  job->worker = NULL;
  let_go_of_worker(job);
  const bool hopeless = mishap == MISHAP_TIMEOUT || ++job->fruitless_deaths > MAX_FRUITLESS_DEATHS;
  if (job->cancelled) {
    request_fail_cancelled(end(job));
    return;
  }
  if (job->checkpoint.in_check) {
    pass_over_check(job, mishap, shortage);
    if (job->checkpoint.in_last) {
      succeed(job, (Span){0});
      return;
    }
  } else if (hopeless && job->request->session->one_shot && operation_of(job) == OPERATION_RUN &&
             !job->skipping) {
    job->skipping = mishap;
  } else if (hopeless || operation_of(job) == OPERATION_CHECK) {
    give_up(job, mishap, shortage);
    return;
  }
  /* It may have died in a check that it had not yet announced. */
  job->eager = true;
  scheduler_restart(daemon_of(job), job);
  scheduler_watch(daemon_of(job), job);
}

void job_cancel(Job *job) {
  if (job->worker && !pool_is_ready(job->worker))
    kill_worker(job);
  if (!job->worker) {
    request_fail_cancelled(end(job));
    return;
  }
  if (job->cancelled)
    return;
  job->cancelled = true;
  job->kill_at = wire_now() + GRACE;
  pool_cancel(job->worker, job->serial);
  scheduler_watch(daemon_of(job), job);
  scheduler_hurry(daemon_of(job), job);
}

uint64_t job_next_deadline(const Job *job) {
  if (job->kill_at)
    return job->kill_at;
  return job->check_deadline && job->check_deadline < job->deadline ? job->check_deadline
                                                                    : job->deadline;
}

/* A late script that has no worker is watched again once it is launched. */
void job_watch(Job *job, uint64_t now) {
  if (job->kill_at) {
    daemon_of(job)->counters.worker_kills++;
    kill_worker(job);
    job_lose_worker(job, MISHAP_TIMEOUT, NULL);
    return;
  }
  /* Only a worker can tell how many checks a script has. */
  if (!job->worker && operation_of(job) != OPERATION_RUN) {
    give_up(job, MISHAP_TIMEOUT, NULL);
    return;
  }
  if (job->worker) {
    job->kill_at = now + (job->skipping ? SKIPPING_TIME : GRACE);
    scheduler_watch(daemon_of(job), job);
  }
  scheduler_hurry(daemon_of(job), job);
}
