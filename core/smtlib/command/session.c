/* What every command goes through: its budget, and then its event or its error. */
#include "smtlib/command/session.h"

enum { NANOSECONDS_PER_MILLISECOND = 1000000 };

/* What cheap commands get after a call's deadline, so that a script can still ask what happened. */
enum { GRACE_MS = 20 };

/* Steps of the budget in a unit of :rlimit, so that a limit chosen for Z3 behaves alike. The
 * measurement is in docs/verifiers.md. */
enum { STEPS_PER_UNIT = 16 };

static uint64_t deadline_in(uint64_t milliseconds) {
  const uint64_t a_century = (uint64_t)100 * 365 * 24 * 3600 * 1000;
  return budget_now() + MIN(milliseconds, a_century) * NANOSECONDS_PER_MILLISECOND;
}

/* Zero is no limit. */
static uint64_t tighter(uint64_t a, uint64_t b) {
  return a && (!b || a < b) ? a : b;
}

void session_begin_call(Decorum *session) {
  const uint64_t timeout = session->allowance.timeout_ms;
  session->deadline = timeout ? deadline_in(timeout) : 0;
  session->error = (DecorumError){.cause = ""};
}

void session_begin_command(Decorum *session, Input *input) {
  Budget *budget = &session->budget;
  parser_reset(&session->parser);
  session->parser.input = input;
  session->bindings = session->stack.scope->bindings.size;
  session->event = (DecorumEvent){0};
  session->output.size = 0;
  if (session->results.chunk)
    arena_free(&session->results);
  budget->stopped = STOP_NONE;
  budget->max_conflicts = 0;
  budget_limit_work(budget, 0);
  budget->deadline = session->deadline;
  if (budget->deadline)
    budget->deadline += (uint64_t)GRACE_MS * NANOSECONDS_PER_MILLISECOND;
}

void session_limit_search(Decorum *session) {
  const Options *options = &session->options;
  const uint64_t timeout = tighter(session->allowance.check_timeout_ms, options->timeout);
  Budget *budget = &session->budget;
  if (timeout)
    budget->deadline = tighter(budget->deadline, deadline_in(timeout));
  budget->max_conflicts =
      tighter(session->allowance.max_conflicts, options->reproducible_resource_limit);
  const uint64_t units =
      tighter(tighter(session->allowance.rlimit, session->host_options.rlimit), options->rlimit);
  budget_limit_work(budget, MIN(units, UINT64_MAX / 2 / STEPS_PER_UNIT) * STEPS_PER_UNIT);
}

uint64_t session_work_since(const Decorum *session, uint64_t start) {
  return (budget_work(&session->budget) - start + STEPS_PER_UNIT - 1) / STEPS_PER_UNIT;
}

static void announce(Decorum *session, DecorumEvent event, const char *text, size_t length) {
  if (!session->settings.event || session->replaying)
    return;
  event.text = text;
  event.length = length;
  event.depth = session->stack.depth;
  session->settings.event(session->settings.context, &event);
}

/* The names that an assertion binds can outlive it. This text binds them and asserts nothing. */
static void commit_global_labels(Decorum *session, const char *text, size_t length) {
  Text binding = {0};
  text_add(&binding, "(push 1) ");
  text_append(&binding, text, length);
  text_add(&binding, " (pop 1)");
  journal_add(&session->stack.journal, true, binding.data, binding.size);
  announce(session, (DecorumEvent){.effect = DECORUM_EFFECT_GLOBAL}, binding.data, binding.size);
  text_free(&binding);
}

void session_commit(Decorum *session, const char *text, size_t length) {
  const DecorumEffect effect = session->event.effect;
  Stack *stack = &session->stack;
  if (effect == DECORUM_EFFECT_NONE || effect == DECORUM_EFFECT_CHECK)
    scope_truncate(stack->scope, session->bindings);
  const bool binds = stack->scope->bindings.size > session->bindings;
  if (effect == DECORUM_EFFECT_SCOPED || (effect == DECORUM_EFFECT_GLOBAL && binds))
    journal_add(&stack->journal, effect == DECORUM_EFFECT_GLOBAL, text, length);
  announce(session, session->event, text, length);
  if (effect == DECORUM_EFFECT_SCOPED && binds && session->parser.labels_persist)
    commit_global_labels(session, text, length);
}

DecorumReason stop_reason(StopReason stopped) {
  static const DecorumReason reasons[] = {
      [STOP_NONE] = DECORUM_REASON_INCOMPLETE, [STOP_TIMEOUT] = DECORUM_REASON_TIMEOUT,
      [STOP_MEMOUT] = DECORUM_REASON_MEMOUT,   [STOP_CONFLICTS] = DECORUM_REASON_BUDGET,
      [STOP_WORK] = DECORUM_REASON_BUDGET,     [STOP_CANCELLED] = DECORUM_REASON_CANCELLED,
  };
  return reasons[stopped];
}

DecorumResult session_fail(Decorum *session) {
  Failure *failure = &session->parser.failure;
  assert(failure->result);
  const Place place = input_locate(session->parser.input, failure->offset);
  const bool interrupted = failure->result == DECORUM_INTERRUPTED;
  scope_truncate(session->stack.scope, session->bindings);
  session->output.size = 0;
  session->error = (DecorumError){
      .result = failure->result,
      .reason = interrupted ? stop_reason(session->budget.stopped) : DECORUM_REASON_NONE,
      .limit = failure->limit,
      .line = place.line,
      .column = place.column,
      .cause = text_string(&failure->cause),
  };
  return failure->result;
}
