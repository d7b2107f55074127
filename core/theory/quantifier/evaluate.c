/* The enumeration of a quantifier's tuples, one evaluator step at a time. */
#include "theory/quantifier/binder.h"
#include "theory/quantifier/evaluate_internal.h"

/* For one outermost quantifier. */
enum { GUESS_LIMIT = 1 << 14 };

static void add_variables(Model *model, Enumeration *enumeration, Term binder) {
  Quantifiers *quantifiers = quantifiers_of(model);
  for (uint32_t i = 0; i < binder_variable_count(model->terms, binder); i++) {
    const Term variable = term_arg(model->terms, binder, i);
    if (enumeration->sweep || map_get(&quantifiers->occurring, variable))
      vec_push(enumeration->variables, variable);
  }
  enumeration->body = binder_body(model->terms, binder);
}

static void put_words_last(const Terms *terms, IdVec *variables) {
  uint32_t others = 0;
  vec_each (variable, *variables) {
    if (sort_kind(terms, term_sort(terms, *variable)) == KIND_BITVEC)
      continue;
    SWAP(Term, *variable, variables->data[others]);
    others++;
  }
}

static void begin(Model *model, Term quantifier) {
  Quantifiers *quantifiers = quantifiers_of(model);
  const Op op = term_op(model->terms, quantifier);
  Enumeration enumeration = {.quantifier = quantifier, .decisive = term_bool(op == OP_EXISTS)};
  enumeration.sweep = quantifiers->sweep;
  quantifiers->sweep = NULL;
  if (!quantifiers->enumerations.size)
    quantifiers->guesses = 0;
  features_of(model, quantifier);
  add_variables(model, &enumeration, quantifier);
  while (!enumeration.sweep && term_op(model->terms, enumeration.body) == op)
    add_variables(model, &enumeration, enumeration.body);
  put_words_last(model->terms, &enumeration.variables);
  vec_each (variable, enumeration.variables) {
    vec_push(enumeration.hidden, model_need(model, *variable));
    map_put(&model->bindings, *variable, UNDETERMINED);
  }
  enumeration.opening = enumeration.variables.size > 0;
  vec_push(quantifiers->enumerations, enumeration);
  vec_push(model->open_values, (Map){0});
}

static Term last_bound(const Enumeration *enumeration) {
  return enumeration->variables.data[enumeration->ranges.size - 1];
}

/* Finding a range may evaluate other quantifiers, which moves the enumerations. */
static bool open_range(Model *model) {
  Quantifiers *quantifiers = quantifiers_of(model);
  Enumeration *enumeration = &vec_top(quantifiers->enumerations);
  const Term variable = enumeration->variables.data[enumeration->ranges.size];
  Range range = {0};
  if (!find_range(model, enumeration, variable, &range))
    return false;
  enumeration = &vec_top(quantifiers->enumerations);
  range.elements_before = ids_get(&quantifiers->elements_bound, term_sort(model->terms, variable));
  quantifiers->wholes_bound += is_compound(model->terms, term_sort(model->terms, variable));
  enumeration->inconclusive |= !range.exact;
  vec_push(enumeration->ranges, range);
  return true;
}

static void close_range(Model *model, Enumeration *enumeration) {
  Quantifiers *quantifiers = quantifiers_of(model);
  const Term variable = last_bound(enumeration);
  Range range = vec_pop(enumeration->ranges);
  ids_set(&quantifiers->elements_bound, term_sort(model->terms, variable), range.elements_before);
  quantifiers->wholes_bound -= is_compound(model->terms, term_sort(model->terms, variable));
  map_put(&model->bindings, variable, UNDETERMINED);
  vec_free(range.listed);
}

static bool is_listed(const Range *range, Term value) {
  vec_each (listed, range->listed)
    if (*listed == value)
      return true;
  return false;
}

/* NO_TERM after the last. */
static Term next_value(Model *model, Range *range, Sort sort) {
  if (!range->exact && quantifiers_of(model)->guesses++ >= GUESS_LIMIT)
    return NO_TERM;
  if (range->next < range->listed.size)
    return range->listed.data[range->next++];
  while (range->next < range->listed.size + range->count) {
    const Term value = domain_value(model->domains, sort, range->next++ - range->listed.size);
    if (!is_listed(range, value))
      return value;
  }
  return NO_TERM;
}

/* Moves the last bound variable on, or an earlier one if it has run out. False at the end. */
static bool advance(Model *model, Enumeration *enumeration) {
  Quantifiers *quantifiers = quantifiers_of(model);
  const Terms *terms = model->terms;
  for (; enumeration->ranges.size; close_range(model, enumeration)) {
    const Term variable = last_bound(enumeration);
    Range *range = &vec_top(enumeration->ranges);
    const Term value = next_value(model, range, term_sort(terms, variable));
    if (!value)
      continue;
    if (term_op(terms, value) == OP_ELEMENT)
      ids_set(&quantifiers->elements_bound, term_sort(terms, value),
              MAX(range->elements_before, term_payload(terms, value) + 1));
    map_put(&model->bindings, variable, value);
    map_clear(&vec_top(model->open_values));
    enumeration->probed = 0;
    return true;
  }
  return false;
}

static void end(Model *model) {
  Enumeration enumeration = vec_pop(quantifiers_of(model)->enumerations);
  while (enumeration.ranges.size)
    close_range(model, &enumeration);
  for (uint32_t i = enumeration.variables.size; i-- > 0;)
    map_put(&model->bindings, enumeration.variables.data[i], enumeration.hidden.data[i]);
  vec_each (inequality, enumeration.inequalities) {
    vec_free(inequality->added);
    vec_free(inequality->subtracted);
  }
  vec_free(enumeration.inequalities);
  vec_free(enumeration.guards);
  vec_free(enumeration.probes);
  vec_free(enumeration.ranges);
  vec_free(enumeration.variables);
  vec_free(enumeration.hidden);
  map_free(&model->open_values.data[--model->open_values.size]);
}

static bool visit_tuple(Model *model, const Enumeration *enumeration) {
  IdVec *values = &model->arguments;
  vec_clear(*values);
  for (uint32_t i = 0; i < enumeration->variables.size; i++) {
    const Term value = model_need(model, term_arg(model->terms, enumeration->quantifier, i));
    vec_push(*values, value == UNDETERMINED ? NO_TERM : value);
  }
  return enumeration->sweep->visit(enumeration->sweep->context, values->data);
}

/* Takes the body's value under the present bindings. False if the enumeration is over. */
static bool take(Model *model, Enumeration *enumeration, Term value) {
  Sweep *sweep = enumeration->sweep;
  if (sweep && ++sweep->steps > sweep->step_limit) {
    enumeration->inconclusive = true;
    return false;
  }
  if (value == UNDETERMINED && enumeration->ranges.size < enumeration->variables.size) {
    enumeration->opening = true;
    return true;
  }
  if (value == UNDETERMINED || value == enumeration->decisive) {
    enumeration->inconclusive = true;
    enumeration->decided |= value != UNDETERMINED;
    if (sweep ? !visit_tuple(model, enumeration) : enumeration->decided)
      return false;
  }
  return advance(model, enumeration);
}

static Term step(Model *model, Frame *frame) {
  if (!op_has(term_op(model->terms, frame->term), TRAIT_BINDER))
    return model_need(model, term_arg(model->terms, frame->term, 0));
  if (!frame->entered)
    begin(model, frame->term);
  frame->entered = true;
  Enumeration *enumeration = &vec_top(quantifiers_of(model)->enumerations);
  bool going = false;
  if (enumeration->opening) {
    if (!open_range(model))
      return NO_TERM;
    enumeration = &vec_top(quantifiers_of(model)->enumerations);
    enumeration->opening = false;
    going = advance(model, enumeration);
  } else {
    const Term value = model_need(model, enumeration->body);
    if (!value)
      return NO_TERM;
    going = take(model, enumeration, value);
  }
  if (going)
    return NO_TERM;
  Term result = term_bool(enumeration->decisive == TERM_FALSE);
  if (enumeration->inconclusive)
    result = enumeration->decided ? enumeration->decisive : UNDETERMINED;
  end(model);
  return result;
}

Term model_sweep(Model *model, Term quantifier, Sweep *sweep) {
  assert(!model->frames.size && term_op(model->terms, quantifier) == OP_FORALL);
  ids_set(&model->values, quantifier, NO_TERM);
  quantifiers_of(model)->sweep = sweep;
  const Term result = model_evaluate(model, quantifier);
  quantifiers_of(model)->sweep = NULL;
  ids_set(&model->values, quantifier, NO_TERM);
  return result;
}

static void abandon(Model *model, uint32_t depth) {
  while (quantifiers_of(model)->enumerations.size > depth)
    end(model);
}

static void release(void *part) {
  Quantifiers *quantifiers = part;
  vec_free(quantifiers->enumerations);
  vec_free(quantifiers->elements_bound);
  map_free(&quantifiers->features);
  map_free(&quantifiers->occurring);
}

const Semantics quantifier_semantics = {.step = step, .abandon = abandon, .release = release};
