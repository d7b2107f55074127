#include "server/worker/worker.h"

#include "protocol/json_write.h"

#include <stdlib.h>

static void hear_check(Worker *worker, const DecorumEvent *event) {
  worker->task.check_answered = true;
  rebuild_note_live(worker);
  Change change = {CHANGE_CHECK, event->check->status, {event->text, event->length}};
  if (event->check->status == DECORUM_UNKNOWN)
    change.text = span_of(decorum_reason_name(event->check->reason));
  report_change(worker, change);
  if (worker->task.order.fields.operation != OPERATION_RUN)
    return;
  json_open_object(&worker->checks, NULL);
  write_check(&worker->checks, event->check);
  json_close_object(&worker->checks);
}

static void hear_journal_change(Worker *worker, Change change, bool ends_check) {
  report_change(worker, change);
  if (!ends_check)
    return;
  report_change(worker, (Change){.kind = CHANGE_FORGET});
  rebuild_note_live(worker);
}

void worker_hear(void *context, const DecorumEvent *event) {
  Worker *worker = context;
  const Span text = {event->text, event->length};
  if (event->effect == DECORUM_EFFECT_CHECK)
    worker->has_candidate = event->check->candidate;
  if (worker->task.muted) {
    worker->task.muted_heard = true;
    if (event->effect == DECORUM_EFFECT_CHECK)
      worker->task.muted_status = event->check->status;
    return;
  }
  switch (event->effect) {
  case DECORUM_EFFECT_CHECK:
    hear_check(worker, event);
    break;
  case DECORUM_EFFECT_SCOPED:
    hear_journal_change(worker, (Change){CHANGE_SCOPED, 0, text}, worker->task.asserting);
    break;
  case DECORUM_EFFECT_GLOBAL:
    hear_journal_change(worker, (Change){CHANGE_GLOBAL, 0, text}, false);
    break;
  case DECORUM_EFFECT_PUSH:
    hear_journal_change(worker, (Change){CHANGE_PUSH, event->levels, {0}}, event->levels > 0);
    break;
  case DECORUM_EFFECT_POP:
    hear_journal_change(worker, (Change){CHANGE_POP, event->levels, {0}}, event->levels > 0);
    break;
  case DECORUM_EFFECT_RESET_ASSERTIONS:
    hear_journal_change(worker, (Change){.kind = CHANGE_RESET_ASSERTIONS}, true);
    break;
  case DECORUM_EFFECT_RESET:
    hear_journal_change(worker, (Change){.kind = CHANGE_RESET}, true);
    break;
  case DECORUM_EFFECT_NONE:
  case DECORUM_EFFECT_EXIT:
    break;
  }
}

/* The terms of an order. Released with free(). */
static const char **list_terms(Span text, size_t *count) {
  *count = 0;
  for (size_t at = 0; at < text.size; at += strlen(text.data + at) + 1)
    ++*count;
  const char **terms = allocate_zeroed(*count * sizeof *terms);
  for (size_t at = 0, i = 0; at < text.size; at += strlen(text.data + at) + 1)
    terms[i++] = text.data + at;
  return terms;
}

static void check(Worker *worker) {
  Task *task = &worker->task;
  task->checking = true;
  DecorumCheck answer;
  DecorumResult result = rebuild_stack(worker);
  if (result == DECORUM_OK) {
    size_t count = 0;
    const char **assumptions = list_terms(task->order.text, &count);
    result = decorum_check(worker->decorum, assumptions, count, &answer);
    free(assumptions);
  }
  if (result == DECORUM_OK && answer.reason != DECORUM_REASON_CANCELLED) {
    write_check(&worker->body, &answer);
  } else if (result != DECORUM_OK && result != DECORUM_INTERRUPTED) {
    report_library_error(worker);
  } else if (watch_cancelled(worker)) {
    report_interruption(worker);
  } else {
    wire_write_unknown(&worker->body, MISHAP_TIMEOUT, wire_now() - task->started_at);
    rebuild_note_unknown(worker, MISHAP_TIMEOUT);
  }
}

static void note_answer(Worker *worker, Question question) {
  report_change(worker, (Change){CHANGE_ANSWER, question, buffer_span(&worker->body)});
}

static DecorumResult give_model(Worker *worker) {
  DecorumModel model;
  const DecorumResult result = decorum_model(worker->decorum, &model);
  if (result != DECORUM_OK)
    return result;
  write_model(&worker->body, &model);
  seen_model(worker, &model);
  return result;
}

static DecorumResult give_values(Worker *worker) {
  size_t count = 0;
  const char **terms = list_terms(worker->task.order.text, &count);
  DecorumTexts values;
  const DecorumResult result = decorum_values(worker->decorum, terms, count, &values);
  if (result == DECORUM_OK) {
    json_strings(&worker->body, "values", values.items, values.count);
    write_candidate(&worker->body, worker->has_candidate);
    seen_values(worker, terms, &values);
  }
  free(terms);
  return result;
}

static DecorumResult give_core(Worker *worker) {
  const bool minimal = worker->task.order.fields.minimal;
  DecorumCore core;
  const DecorumResult result = decorum_core(worker->decorum, minimal, &core);
  if (result != DECORUM_OK)
    return result;
  write_core(&worker->body, &core);
  if (minimal && !core.minimal && watch_cancelled(worker))
    report_interruption(worker);
  else if (core.minimal == minimal)
    note_answer(worker, minimal ? QUESTION_MINIMAL_CORE : QUESTION_CORE);
  return result;
}

static DecorumResult give_explanation(Worker *worker) {
  DecorumExplanation explanation;
  const DecorumResult result = decorum_explain(worker->decorum, &explanation);
  if (result != DECORUM_OK)
    return result;
  write_explanation(&worker->body, &explanation);
  note_answer(worker, QUESTION_EXPLANATION);
  return result;
}

static DecorumResult give_profile(Worker *worker) {
  DecorumProfile profile;
  const DecorumResult result = decorum_profile(worker->decorum, &profile);
  if (result != DECORUM_OK)
    return result;
  write_profile(&worker->body, &profile);
  note_answer(worker, QUESTION_PROFILE);
  return result;
}

static DecorumResult give_min_cardinality(Worker *worker) {
  const Span sort = worker->task.order.text;
  uint64_t cardinality = 0;
  const DecorumResult result = decorum_min_cardinality(worker->decorum, sort.data, &cardinality);
  if (result != DECORUM_OK)
    return result;
  Buffer numeral = {0};
  buffer_number(&numeral, cardinality);
  json_raw(&worker->body, "cardinality", buffer_span(&numeral));
  seen_smallest_model(worker, sort, buffer_span(&numeral));
  buffer_free(&numeral);
  return result;
}

/* False if it was interrupted. */
static bool prepare(Worker *worker, Operation operation) {
  if (rebuild_stack(worker) != DECORUM_OK)
    return false;
  if (operation == OPERATION_MIN_CARDINALITY)
    return rebuild_outcome_unpinned(worker);
  return operation < OPERATION_MODEL || rebuild_outcome(worker);
}

static DecorumResult with_depth(Worker *worker, DecorumResult result) {
  json_number(&worker->body, "depth", decorum_depth(worker->decorum));
  return result;
}

static DecorumResult perform(Worker *worker, const Order *order) {
  switch (order->fields.operation) {
  case OPERATION_ASSERT:
    worker->task.asserting = true;
    return decorum_assert(worker->decorum, order->text.data,
                          order->fields.named ? order->name.data : NULL);
  case OPERATION_PUSH:
    return with_depth(worker, decorum_push(worker->decorum, order->fields.levels));
  case OPERATION_POP:
    return with_depth(worker, decorum_pop(worker->decorum, order->fields.levels));
  case OPERATION_MODEL:
    return give_model(worker);
  case OPERATION_VALUES:
    return give_values(worker);
  case OPERATION_CORE:
    return give_core(worker);
  case OPERATION_PROFILE:
    return give_profile(worker);
  case OPERATION_MIN_CARDINALITY:
    return give_min_cardinality(worker);
  default:
    return give_explanation(worker);
  }
}

static void carry_out(Worker *worker, const Order *order) {
  const Operation operation = order->fields.operation;
  if (operation == OPERATION_RUN)
    script_run(worker);
  else if (operation == OPERATION_CLEAR_CACHE)
    cache_empty(worker);
  else if (operation == OPERATION_CHECK)
    check(worker);
  else if (!prepare(worker, operation))
    report_interruption(worker);
  else if (perform(worker, order) != DECORUM_OK)
    report_library_error(worker);
}

void worker_obey(Worker *worker, const Order *order) {
  const OrderFields *fields = &order->fields;
  if (fields->load_stack)
    worker_release(worker);
  const uint64_t now = wire_now();
  worker->task = (Task){.order = *order, .started_at = now, .progress_at = now};
  worker->task.report = (ReportFields){REPORT_DONE, .commands_done = fields->commands_done};
  worker->used = true;
  worker->meter.orders++;
  watch_set_memory(&worker->meter, fields->memory_mb);
  decorum_set_budget(worker->decorum, &(DecorumBudget){.check_timeout_ms = fields->check_timeout_ms,
                                                       .max_conflicts = fields->max_conflicts,
                                                       .rlimit = fields->rlimit});
  cache_attach(worker, order);
  rebuild_load(worker, order);
  if (options_apply(worker, order) && fields->operation != OPERATION_CHECK_OPTIONS)
    carry_out(worker, order);
  cache_answer_and_store(worker);
}

void worker_free(Worker *worker) {
  rebuild_drop(worker);
  if (worker->decorum)
    decorum_free(worker->decorum);
  Buffer *buffers[] = {&worker->changes, &worker->output,  &worker->checks,
                       &worker->body,    &worker->printed, &worker->frame};
  for (size_t i = 0; i < sizeof buffers / sizeof *buffers; i++)
    buffer_free(buffers[i]);
}

void worker_release(Worker *worker) {
  if (worker->decorum && !worker->used)
    return;
  worker_free(worker);
  worker->decorum = decorum_new(&worker->settings);
  worker->used = false;
  watch_new_session(&worker->meter);
}
