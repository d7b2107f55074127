#include "theory/recursion/evaluate.h"

#include "term/substitute.h"

/* A cell of an input pays for so many calls on it, and for a few others with each. */
enum { UNPAID = 1, CALLS_PER_CELL = 32, FUEL_PER_CALL = 4 };

/* The words of a number that one call is worth. */
enum { WORDS_PER_CALL = 64 };

void model_set_fuel(Model *model, uint32_t calls) {
  if (calls > model->recursion.allowance) {
    model_drop_values(model);
    model->recursion.stalled = NO_SYMBOL;
  }
  model->recursion.allowance = calls;
}

Symbol model_stalled_function(const Model *model) {
  return model->recursion.stalled;
}

const IdVec *model_called_functions(const Model *model) {
  return &model->recursion.called;
}

void recursion_refuel(Model *model) {
  model->recursion.fuel = model->recursion.allowance;
  model->recursion.outer_frame = 0;
  map_clear(&model->recursion.inputs);
}

static void charge_words(Model *model, Term value) {
  if (term_op(model->terms, value) == OP_NUMERAL)
    model->recursion.fuel -= term_payload(model->terms, value) / WORDS_PER_CALL;
}

void recursion_note_input(Model *model, Term value) {
  if (term_op(model->terms, value) == OP_CONSTRUCT && !map_get(&model->recursion.inputs, value))
    map_put(&model->recursion.inputs, value, UNPAID);
}

/* A definition may take two steps at once. */
static void note_parts(Model *model, Term cell) {
  const Terms *terms = model->terms;
  for (uint32_t i = 0; i < term_arity(terms, cell); i++) {
    const Term part = term_arg(terms, cell, i);
    recursion_note_input(model, part);
    for (uint32_t j = 0; term_op(terms, part) == OP_CONSTRUCT && j < term_arity(terms, part); j++)
      recursion_note_input(model, term_arg(terms, part, j));
  }
}

static bool pay_for_call(Model *model, Term call) {
  RecursionState *state = &model->recursion;
  const TermInfo *info = term_info(model->terms, call);
  for (uint32_t i = 0; i < info->arity; i++) {
    const Term value = info->args[i];
    charge_words(model, value);
    if (state->outer_frame == model->frames.size)
      recursion_note_input(model, value);
    const uint32_t payments = map_get(&state->inputs, value);
    if (!payments || payments == UNPAID + CALLS_PER_CELL)
      continue;
    if (payments == UNPAID)
      note_parts(model, value);
    map_put(&state->inputs, value, payments + 1);
    state->fuel += FUEL_PER_CALL;
  }
  return --state->fuel >= 0;
}

Term recursion_body(Model *model, Frame *frame) {
  RecursionState *state = &model->recursion;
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

Term recursion_result(Model *model, Term value) {
  if (value && model->recursion.outer_frame == model->frames.size)
    model->recursion.outer_frame = 0;
  if (value == UNDETERMINED && !model->recursion.stalled)
    model->recursion.stalled = term_payload(model->terms, vec_top(model->frames).term);
  if (!value || value == UNDETERMINED)
    return value;
  charge_words(model, value);
  return model->recursion.fuel < -(int64_t)model->recursion.allowance ? UNDETERMINED : value;
}
