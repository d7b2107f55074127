#include "theory/recursion/evaluate.h"

#include "term/substitute.h"

/* A cell of an input pays for so many calls on it, and for a few others with each. */
enum { UNPAID = 1, CALLS_PER_CELL = 32, FUEL_PER_CALL = 4 };

/* The words of a number that one call is worth. */
enum { WORDS_PER_CALL = 64 };

static void charge_words(Model *model, Term value) {
  if (term_op(model->terms, value) == OP_NUMERAL)
    model->fuel.left -= term_payload(model->terms, value) / WORDS_PER_CALL;
}

/* A definition may take two steps at once. */
static void note_parts(Model *model, Term cell) {
  const Terms *terms = model->terms;
  for (uint32_t i = 0; i < term_arity(terms, cell); i++) {
    const Term part = term_arg(terms, cell, i);
    model_note_input(model, part);
    for (uint32_t j = 0; term_op(terms, part) == OP_CONSTRUCT && j < term_arity(terms, part); j++)
      model_note_input(model, term_arg(terms, part, j));
  }
}

static bool pay_for_call(Model *model, Term call) {
  Fuel *state = &model->fuel;
  const TermInfo *info = term_info(model->terms, call);
  for (uint32_t i = 0; i < info->arity; i++) {
    const Term value = info->args[i];
    charge_words(model, value);
    if (state->outer_frame == model->frames.size)
      model_note_input(model, value);
    const uint32_t payments = map_get(&state->inputs, value);
    if (!payments || payments == UNPAID + CALLS_PER_CELL)
      continue;
    if (payments == UNPAID)
      note_parts(model, value);
    map_put(&state->inputs, value, payments + 1);
    state->left += FUEL_PER_CALL;
  }
  return --state->left >= 0;
}

/* For a call over values: the term whose value it has, or UNDETERMINED. */
static Term body_of(Model *model, Frame *frame) {
  Fuel *state = &model->fuel;
  const Term call = frame->term;
  const Symbol function = term_payload(model->terms, call);
  if (!frame->entered) {
    frame->entered = true;
    if (!state->outer_frame)
      state->outer_frame = model->frames.size;
    if (!ids_get(&state->is_called, function)) {
      ids_set(&state->is_called, function, true);
      vec_push(state->called, function);
    }
    if (!pay_for_call(model, call)) {
      state->stalled = function;
      return UNDETERMINED;
    }
    /* This is what the call finds if it needs itself. */
    model_keep_value(model, call, UNDETERMINED);
  }
  return term_unfold(model->terms, call);
}

/* Charges for the value of a call, and returns it. */
static Term result_of(Model *model, Term value) {
  if (value && model->fuel.outer_frame == model->frames.size)
    model->fuel.outer_frame = 0;
  if (value == UNDETERMINED && !model->fuel.stalled)
    model->fuel.stalled = term_payload(model->terms, vec_top(model->frames).term);
  if (!value || value == UNDETERMINED)
    return value;
  charge_words(model, value);
  return model->fuel.left < -(int64_t)model->fuel.allowance ? UNDETERMINED : value;
}

static Term step(Model *model, Frame *frame) {
  const Term ready = model_step_arguments(model, frame);
  if (ready != TERM_TRUE)
    return ready;
  const Term call = term_remake(model->terms, frame->term, model->arguments.data);
  if (call != frame->term)
    return model_need(model, call);
  const Term body = body_of(model, frame);
  return result_of(model, body == UNDETERMINED ? body : model_need(model, body));
}

const Semantics recursion_semantics = {.step = step};
