/* The evaluator's loop, and the operators that every sort has. */
#include "model/semantics.h"
#include "term/substitute.h"

static Term look_up(Model *model, Term point) {
  const Term definition = map_get(&model->definitions, point);
  const Term value = definition ? model_need(model, definition) : model_get(model, point);
  if (value && value != UNDETERMINED)
    model_note_input(model, value);
  return value;
}

/* Two equal values settle it, whatever the undetermined ones are. */
static Term all_different(const Term *values, uint32_t count) {
  IdVec sorted = {0};
  for (uint32_t i = 0; i < count; i++)
    if (values[i] != UNDETERMINED)
      vec_push(sorted, values[i]);
  const uint32_t known = sorted.size;
  const bool different = ids_sort_unique(sorted.data, known) == known;
  vec_free(sorted);
  return different && known < count ? UNDETERMINED : term_bool(different);
}

/* NO_TERM where the theories leave the result open. */
static Term interpret(Model *model, Application a) {
  Terms *terms = model->terms;
  const Term *args = a.args;
  switch (a.op) {
  case OP_NOT:
    return term_bool(args[0] == TERM_FALSE);
  case OP_XOR:
    return term_bool(args[0] != args[1]);
  case OP_EQ:
    return term_bool(args[0] == args[1]);
  case OP_DISTINCT:
    return all_different(args, a.arity);
  case OP_APPLY:
    return NO_TERM;
  case OP_AT_MOST:
    if (!model_elements_fit(model, term_sort(terms, args[0])))
      return UNDETERMINED;
    return term_bool(domain_size(model->domains, term_sort(terms, args[0])) <= a.payload);
  default:
    return theory_of_op(a.op)->semantics ? theory_of_op(a.op)->semantics->evaluate(model, a)
                                         : UNDETERMINED;
  }
}

Term model_step_arguments(Model *model, Frame *frame) {
  const TermInfo info = *term_info(model->terms, frame->term);
  for (; frame->next < info.arity; frame->next++) {
    const Term value = model_need(model, info.args[frame->next]);
    if (!value || (value == UNDETERMINED && info.op != OP_DISTINCT))
      return value;
  }
  vec_clear(model->arguments);
  budget_spend(model->budget, info.arity / 4);
  for (uint32_t i = 0; i < info.arity; i++) {
    const Term value = model_need(model, info.args[i]);
    vec_push(model->arguments, value);
  }
  return TERM_TRUE;
}

static Term step_application(Model *model, Frame *frame) {
  const TermInfo info = *term_info(model->terms, frame->term);
  const Semantics *semantics = theory_of_op((Op)info.op)->semantics;
  if (semantics && semantics->step)
    return semantics->step(model, frame);
  const Term ready = model_step_arguments(model, frame);
  if (ready != TERM_TRUE)
    return ready;
  const Term *args = model->arguments.data;
  const Term value =
      interpret(model, (Application){(Op)info.op, info.sort, info.payload, info.arity, args});
  if (value)
    return value;
  const Term point =
      term_find(model->terms, (Op)info.op, info.sort, info.payload, info.arity, args);
  return point ? look_up(model, point) : model_default(model, &info);
}

static Term step_junction(Model *model, Frame *frame, Term absorbing) {
  const TermInfo info = *term_info(model->terms, frame->term);
  for (; frame->next < info.arity; frame->next++) {
    const Term value = model_need(model, info.args[frame->next]);
    if (!value || value == absorbing)
      return value;
    frame->undetermined |= value == UNDETERMINED;
  }
  return frame->undetermined ? UNDETERMINED : term_bool(absorbing == TERM_FALSE);
}

static Term step_ite(Model *model, Term term) {
  const Term *args = term_args(model->terms, term);
  const Term condition = model_need(model, args[0]);
  if (!condition || condition == UNDETERMINED)
    return condition;
  return model_need(model, args[condition == TERM_TRUE ? 1 : 2]);
}

static Term step(Model *model, Frame *frame) {
  const Term term = frame->term;
  if (term_is_constant(model->terms, term))
    return look_up(model, term);
  switch (term_op(model->terms, term)) {
  case OP_AND:
    return step_junction(model, frame, TERM_FALSE);
  case OP_OR:
    return step_junction(model, frame, TERM_TRUE);
  case OP_ITE:
    return step_ite(model, term);
  case OP_CALL:
    return model_need(model, term_unfold(model->terms, term));
  default:
    return step_application(model, frame);
  }
}

static Term retry(Model *model, Term term) {
  Term value = UNDETERMINED;
  for (TheoryId id = 0; id < THEORY_COUNT && value == UNDETERMINED; id++)
    if (theory_table[id]->semantics && theory_table[id]->semantics->retry)
      value = theory_table[id]->semantics->retry(model, term);
  return value;
}

/* A sentence's value holds under all bindings, but another evaluation may find one that this did
 * not. */
static void remember(Model *model, Term term, Term value) {
  Map *open_values = model_open_values(model, term);
  if (open_values && (value == UNDETERMINED || !term_is_sentence(model->terms, term)))
    map_put(open_values, term, value);
  else
    model_keep_value(model, term, value);
}

static void refuel(Fuel *fuel) {
  fuel->left = fuel->allowance;
  fuel->outer_frame = 0;
  map_clear(&fuel->inputs);
}

Term model_evaluate(Model *model, Term term) {
  const uint32_t base = model->frames.size;
  if (!base)
    refuel(&model->fuel);
  const uint32_t binders = model->open_values.size;
  model_need(model, term);
  uint32_t made = terms_count(model->terms);
  while (model->frames.size > base) {
    /* The last step may have unfolded a long definition. */
    if (budget_spend(model->budget, 1 + terms_count(model->terms) - made)) {
      model->frames.size = base;
      model_drop_values(model);
      for (TheoryId id = 0; id < THEORY_COUNT; id++)
        if (model->parts[id] && theory_table[id]->semantics->abandon)
          theory_table[id]->semantics->abandon(model, binders);
      return NO_TERM;
    }
    made = terms_count(model->terms);
    Term value = step(model, &vec_top(model->frames));
    if (value == UNDETERMINED && model->terms->has_templates)
      value = retry(model, vec_top(model->frames).term);
    if (value)
      remember(model, vec_pop(model->frames).term, value);
  }
  const Term value = model_need(model, term);
  return value == UNDETERMINED ? NO_TERM : value;
}

Term model_describe(Model *model, Term term) {
  Term value = model_evaluate(model, term);
  for (TheoryId id = 0; id < THEORY_COUNT && !value && model->terms->has_templates; id++)
    if (theory_table[id]->semantics && theory_table[id]->semantics->describe)
      value = theory_table[id]->semantics->describe(model, term);
  return value;
}
