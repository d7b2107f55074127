/* Runs a script one command at a time, so that if this process dies in a check, the daemon knows
 * which check it was and has all that came before it. To keep short scripts to one message, the
 * checkpoint before a check is held back until that check proves long.
 */
#include "server/worker/worker.h"

#include "protocol/command.h"
#include "protocol/json_write.h"

static void keep_printed(void *context, const char *text, size_t length) {
  buffer_append(context, text, length);
}

static DecorumResult run_command(Worker *worker, const DecorumCommand *command) {
  const Order *order = &worker->task.order;
  const uint32_t first_line = order->fields.line ? order->fields.line : 1;
  const uint32_t first_column = order->fields.column ? order->fields.column : 1;
  const DecorumScript script = {
      .text = command->text,
      .length = command->length,
      .write = keep_printed,
      .context = &worker->printed,
      .name = order->fields.named ? order->name.data : NULL,
      .line = command->line + first_line - 1,
      .column = command->column + (command->line == 1 ? first_column - 1 : 0),
      .keep_going = order->fields.keep_going,
  };
  return decorum_run(worker->decorum, &script);
}

static void conclude(Worker *worker, DecorumResult result) {
  json_escape(&worker->output, buffer_span(&worker->printed));
  if (result != DECORUM_OK && worker->task.order.fields.keep_going)
    worker->task.report.errors++;
  else if (result != DECORUM_OK)
    report_library_error(worker);
}

static void give_up_check(Worker *worker, Mishap mishap, uint64_t nanoseconds) {
  buffer_text(&worker->output, "unknown\\n");
  json_open_object(&worker->checks, NULL);
  wire_write_unknown(&worker->checks, mishap, nanoseconds);
  json_close_object(&worker->checks);
  rebuild_note_unknown(worker, mishap);
}

static void run_check(Worker *worker, const DecorumCommand *command, bool is_last) {
  Task *task = &worker->task;
  task->checking = true;
  task->check_answered = false;
  task->check_started_at = wire_now();
  DecorumResult result = watch_poll(worker) ? DECORUM_INTERRUPTED : rebuild_stack(worker);
  bool told = false;
  if (result == DECORUM_OK) {
    task->report.in_check = task->checkpoint_due = true;
    task->report.in_last = is_last;
    if (task->order.fields.eager)
      report_checkpoint(worker);
    result = run_command(worker, command);
    told = !task->checkpoint_due;
  }
  task->checking = task->report.in_check = task->checkpoint_due = false;

  if (result != DECORUM_INTERRUPTED)
    conclude(worker, result);
  else if (watch_cancelled(worker))
    report_interruption(worker);
  else if (task->check_answered)
    conclude(worker, DECORUM_OK);
  else
    give_up_check(worker, MISHAP_TIMEOUT, wire_now() - task->check_started_at);
  task->report.commands_done++;
  if (told && !is_last && !report_failed(worker))
    report_checkpoint(worker);
}

static bool asks_for_info(CommandHead head, const char *keyword) {
  return command_is(head, "get-info") && span_starts_with(head.arguments, span_of(keyword));
}

static bool asks_about_check(CommandHead head) {
  return command_is(head, "get-value") || command_is(head, "get-model") ||
         command_is(head, "eval") || command_is(head, "labels") ||
         command_is(head, "get-assignment") || span_starts_with(head.name, span_of("get-unsat-")) ||
         asks_for_info(head, ":combination") || asks_for_info(head, ":reason-unknown");
}

static void note_what_was_seen(Worker *worker, CommandHead head) {
  const Span printed = buffer_span(&worker->printed);
  DecorumModel model;
  if (!printed.size || span_starts_with(printed, span_of("(error ")))
    return;
  if (command_is(head, "get-value") || command_is(head, "get-assignment"))
    seen_pairs(worker, printed);
  else if (command_is(head, "eval"))
    seen_evaluation(worker, head.arguments, printed);
  else if (command_is(head, "get-min-cardinality"))
    seen_smallest_model(worker, head.arguments, printed);
  else if (command_is(head, "get-model") && decorum_model(worker->decorum, &model) == DECORUM_OK)
    seen_model(worker, &model);
}

static DecorumResult answer(Worker *worker, const DecorumCommand *command, CommandHead head) {
  Buffer *reason = &worker->recollection.reason;
  if (reason->size && asks_for_info(head, ":reason-unknown") &&
      !asks_for_info(head, ":reason-unknown-")) {
    buffer_format(&worker->printed, "(:reason-unknown %s)\n", buffer_string(reason));
    return DECORUM_OK;
  }
  /* Boogie 2.4 takes an empty list of labels to mean that all is verified. */
  if ((asks_about_check(head) && !rebuild_outcome(worker)) ||
      (command_is(head, "labels") && !rebuild_candidate(worker)) ||
      (command_is(head, "get-min-cardinality") && !rebuild_outcome_unpinned(worker)))
    return DECORUM_INTERRUPTED;
  const DecorumResult result = run_command(worker, command);
  if (span_starts_with(buffer_span(&worker->printed), span_of("(error ")))
    rebuild_correct_cause(worker, &worker->printed);
  return result;
}

/* False if it was interrupted. */
static bool run_other(Worker *worker, const DecorumCommand *command, CommandHead head) {
  Task *task = &worker->task;
  if (watch_poll(worker) || rebuild_stack(worker) != DECORUM_OK)
    return false;
  task->asserting = command_is(head, "assert");
  const DecorumResult result = answer(worker, command, head);
  /* A query that one check's time did not suffice for has printed its error, and lost nothing. */
  const bool excused = worker->printed.size && span_starts_with(head.name, span_of("get-"));
  if (result == DECORUM_INTERRUPTED && (!excused || watch_poll(worker)))
    return false;
  conclude(worker, result == DECORUM_INTERRUPTED ? DECORUM_OK : result);
  if (result == DECORUM_OK && !task->order.fields.one_shot)
    note_what_was_seen(worker, head);
  task->report.commands_done++;
  return true;
}

/* A session must not be left with a part of a script, but nothing is left of a one-shot run. */
static Mishap interrupt(Worker *worker) {
  if (!worker->task.order.fields.one_shot || watch_cancelled(worker)) {
    report_interruption(worker);
  } else if (!report_failed(worker)) {
    worker->task.report.skipping = MISHAP_TIMEOUT;
    buffer_clear(&worker->changes);
    report_checkpoint(worker);
  }
  return MISHAP_TIMEOUT;
}

void script_run(Worker *worker) {
  const Order *order = &worker->task.order;
  Mishap skipping = order->fields.skipping;
  Source source;
  source_open(&source, order->text);
  DecorumCommand command = {0};
  for (uint64_t index = 0; !command.exit && report_within_limits(worker) &&
                           decorum_splitter_next(source.splitter, &command);
       index++) {
    if (index < order->fields.commands_done)
      continue;
    const CommandHead head = command_head(&command);
    const bool is_check = command_is_check(head);
    if (watch_cancelled(worker))
      report_interruption(worker);
    else if (skipping && is_check)
      give_up_check(worker, skipping, 0);
    else if (is_check)
      run_check(worker, &command, !command.more && !source.unread.size);
    else if (!skipping && !run_other(worker, &command, head))
      skipping = interrupt(worker);
    buffer_clear(&worker->printed);
  }
  source_close(&source);
  if (skipping && !report_failed(worker))
    json_string(&worker->body, "interrupted", mishap_name(skipping));
}
