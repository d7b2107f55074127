#include "server/daemon/outcome.h"

/* A client can ask for values without end. */
enum { MAX_PIN_BYTES = 16 << 20 };

static void add_pins(Outcome *outcome, Span pins) {
  if (outcome->status != DECORUM_SAT)
    return;
  if (outcome->pins.size + pins.size <= MAX_PIN_BYTES) {
    buffer_span_append(&outcome->pins, pins);
    return;
  }
  outcome->status = DECORUM_UNKNOWN;
  buffer_free(&outcome->check);
  buffer_free(&outcome->pins);
}

static void forget_answers(Outcome *outcome) {
  buffer_free(&outcome->pins);
  for (int question = 0; question < QUESTION_COUNT; question++)
    buffer_free(&outcome->answers[question]);
}

static void apply(Outcome *outcome, Change change) {
  switch (change.kind) {
  case CHANGE_CHECK:
    outcome_free(outcome);
    outcome->status = (DecorumStatus)change.number;
    buffer_assign(&outcome->check, change.text);
    break;
  case CHANGE_FORGET:
    outcome_free(outcome);
    break;
  case CHANGE_NEW_MODEL:
    forget_answers(outcome);
    break;
  case CHANGE_PINS:
    add_pins(outcome, change.text);
    break;
  case CHANGE_ANSWER:
    if (change.number < QUESTION_COUNT)
      buffer_assign(&outcome->answers[change.number], change.text);
    outcome->model_outdated &= change.number != QUESTION_MODEL;
    break;
  default:
    outcome->model_outdated = true;
  }
}

void outcome_apply(Outcome *outcome, Span changes) {
  Change change;
  while (change_read(&changes, &change))
    apply(outcome, change);
}

Span outcome_answer(const Outcome *outcome, Question question) {
  if (question == QUESTION_MODEL && outcome->model_outdated)
    return (Span){0};
  return buffer_span(&outcome->answers[question]);
}

Outcome outcome_copy(const Outcome *outcome) {
  Outcome copy = {.status = outcome->status, .model_outdated = outcome->model_outdated};
  buffer_assign(&copy.check, buffer_span(&outcome->check));
  buffer_assign(&copy.pins, buffer_span(&outcome->pins));
  for (int question = 0; question < QUESTION_COUNT; question++)
    buffer_assign(&copy.answers[question], buffer_span(&outcome->answers[question]));
  return copy;
}

void outcome_free(Outcome *outcome) {
  buffer_free(&outcome->check);
  forget_answers(outcome);
  *outcome = (Outcome){0};
}
