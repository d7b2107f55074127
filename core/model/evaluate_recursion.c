#include "model/evaluate_recursion.h"

#include "term/substitute.h"

/* The calls that each cell of an existing value pays for, and the words of a number that one call
 * is worth. */
enum { CALLS_PER_CELL = 4, WORDS_PER_CALL = 64 };

void model_set_fuel(Model *model, uint32_t calls) {
  if (calls > model->recursion.allowance) {
    vec_clear(model->values);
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
  model->recursion.old_terms = terms_count(model->terms);
  map_clear(&model->recursion.visited);
}

static void charge_words(Model *model, Term value) {
  if (term_op(model->terms, value) == OP_NUMERAL)
    model->recursion.fuel -= term_payload(model->terms, value) / WORDS_PER_CALL;
}

static bool pay_for_call(Model *model, Term call) {
  RecursionState *state = &model->recursion;
  const TermInfo *info = term_info(model->terms, call);
  for (uint32_t i = 0; i < info->arity; i++) {
    const Term value = info->args[i];
    charge_words(model, value);
    if (value < state->old_terms && term_op(model->terms, value) == OP_CONSTRUCT &&
        map_add(&state->visited, map_pair(info->payload, value)))
      state->fuel += CALLS_PER_CELL;
  }
  return --state->fuel >= 0;
}

Term recursion_body(Model *model, Frame *frame) {
  RecursionState *state = &model->recursion;
  const Term call = frame->term;
  const Symbol function = term_payload(model->terms, call);
  if (!frame->entered) {
    frame->entered = true;
    if (!ids_get(&state->is_called, function)) {
      ids_set(&state->is_called, function, true);
      vec_push(state->called, function);
    }
    if (!pay_for_call(model, call)) {
      state->stalled = function;
      return UNDETERMINED;
    }
    /* This is what the call finds if it needs itself. */
    ids_set(&model->values, call, UNDETERMINED);
  }
  return term_unfold(model->terms, call);
}

Term recursion_result(Model *model, Term value) {
  if (value == UNDETERMINED && !model->recursion.stalled)
    model->recursion.stalled = term_payload(model->terms, vec_top(model->frames).term);
  if (!value || value == UNDETERMINED)
    return value;
  charge_words(model, value);
  return model->recursion.fuel < -(int64_t)model->recursion.allowance ? UNDETERMINED : value;
}
