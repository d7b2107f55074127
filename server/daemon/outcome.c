#include "server/daemon/outcome.h"

static void forget_answers(Outcome *outcome) {
  pins_free(&outcome->pins);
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
    if (outcome->status == DECORUM_SAT)
      pins_add(&outcome->pins, change.text);
    break;
  case CHANGE_ANSWER:
    if (change.number < QUESTION_COUNT && !outcome->dropped)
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

void outcome_drop(Outcome *outcome) {
  outcome_free(outcome);
  outcome->dropped = true;
}

size_t outcome_memory(const Outcome *outcome) {
  size_t bytes = outcome->check.capacity + pins_memory(&outcome->pins);
  for (int question = 0; question < QUESTION_COUNT; question++)
    bytes += outcome->answers[question].capacity;
  return bytes;
}

Span outcome_answer(const Outcome *outcome, Question question) {
  if (question == QUESTION_MODEL && outcome->model_outdated)
    return (Span){0};
  return buffer_span(&outcome->answers[question]);
}

Outcome outcome_copy(const Outcome *outcome) {
  Outcome copy = {.status = outcome->status,
                  .model_outdated = outcome->model_outdated,
                  .dropped = outcome->dropped};
  buffer_assign(&copy.check, buffer_span(&outcome->check));
  copy.pins = pins_copy(&outcome->pins);
  for (int question = 0; question < QUESTION_COUNT; question++)
    buffer_assign(&copy.answers[question], buffer_span(&outcome->answers[question]));
  return copy;
}

void outcome_free(Outcome *outcome) {
  buffer_free(&outcome->check);
  forget_answers(outcome);
  *outcome = (Outcome){0};
}
