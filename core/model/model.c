#include "model/semantics.h"

Model *model_new(Terms *terms, Domains *domains, Budget *budget) {
  Model *model = NEW(Model);
  model->terms = terms;
  model->domains = domains;
  model->budget = budget;
  model->fuel.allowance = MODEL_FUEL;
  return model;
}

static void free_details(Model *model) {
  map_free(&model->defaults);
  for (TheoryId id = 0; id < THEORY_COUNT; id++) {
    if (model->parts[id] && theory_table[id]->semantics->release)
      theory_table[id]->semantics->release(model->parts[id]);
    free(model->parts[id]);
  }
  vec_each (values, model->suggestions)
    vec_free(*values);
  vec_free(model->suggestions);
  map_free(&model->suggestion_lists);
  vec_free(model->elements_mentioned);
  map_free(&model->bindings);
  vec_free(model->open_values);
  vec_each (points, model->function_points)
    vec_free(*points);
  vec_free(model->function_points);
  map_free(&model->fuel.inputs);
  vec_free(model->fuel.called);
  vec_free(model->fuel.is_called);
}

void model_free(Model *model) {
  if (!model)
    return;
  free_details(model);
  map_free(&model->points);
  map_free(&model->definitions);
  vec_free(model->values);
  vec_free(model->valued);
  vec_free(model->frames);
  vec_free(model->arguments);
  free(model);
}

void model_clear(Model *model) {
  free_details(model);
  map_clear(&model->points);
  map_clear(&model->definitions);
  model_forget_values(model);
  *model = (Model){.terms = model->terms,
                   .domains = model->domains,
                   .budget = model->budget,
                   .points = model->points,
                   .definitions = model->definitions,
                   .values = model->values,
                   .valued = model->valued,
                   .frames = model->frames,
                   .arguments = model->arguments,
                   .fuel.allowance = MODEL_FUEL};
}

Terms *model_terms(const Model *model) {
  return model->terms;
}

Domains *model_domains(const Model *model) {
  return model->domains;
}

uint32_t model_value_count(const Model *model) {
  return model->valued.size;
}

void model_rewind(Model *model, uint32_t count) {
  while (model->valued.size > count)
    model->values.data[vec_pop(model->valued)] = NO_TERM;
}

void model_drop_values(Model *model) {
  model_rewind(model, 0);
  model->verified = 0;
}

bool model_is_unread(const Model *model, Term constant) {
  return !ids_get(&model->values, constant) && !map_get(&model->definitions, constant);
}

void model_set_unread(Model *model, Term constant, Term value) {
  assert(term_is_constant(model->terms, constant) && model_is_unread(model, constant));
  map_put(&model->points, constant, value);
  model->scanned = false;
}

void model_note_verified(Model *model, uint32_t count) {
  model->verified = count;
}

uint32_t model_verified(const Model *model) {
  return model->verified;
}

void model_forget_values(Model *model) {
  model_drop_values(model);
  model->scanned = false;
}

static void note_change(Model *model, Term point) {
  const Terms *terms = model->terms;
  if (term_op(terms, point) == OP_APPLY && term_arity(terms, point) &&
      !map_get(&model->points, point) && !map_get(&model->definitions, point)) {
    const Symbol function = term_payload(terms, point);
    vec_cover(model->function_points, (size_t)function + 1);
    vec_push(model->function_points.data[function], point);
  }
  model_forget_values(model);
}

void model_set(Model *model, Term point, Term value) {
  assert(term_is_value(model->terms, value));
  assert(term_sort(model->terms, point) == term_sort(model->terms, value));
  note_change(model, point);
  map_put(&model->points, point, value);
}

Term model_default(Model *model, const TermInfo *application) {
  return application->op == OP_APPLY ? model_otherwise(model, application->payload)
                                     : domain_value(model->domains, application->sort, 0);
}

Term model_get(Model *model, Term point) {
  const Term definition = map_get(&model->definitions, point);
  if (definition)
    return model_evaluate(model, definition);
  const Term value = map_get(&model->points, point);
  return value ? value : model_default(model, term_info(model->terms, point));
}

void model_define(Model *model, Term point, Term definition) {
  note_change(model, point);
  map_put(&model->definitions, point, definition);
  model->definition_count++;
}

void model_set_fuel(Model *model, uint32_t calls) {
  if (calls > model->fuel.allowance) {
    model_drop_values(model);
    model->fuel.stalled = NO_SYMBOL;
  }
  model->fuel.allowance = calls;
}

Symbol model_stalled_function(const Model *model) {
  return model->fuel.stalled;
}

const IdVec *model_called_functions(const Model *model) {
  return &model->fuel.called;
}

void model_suggest(Model *model, Term variable, Term value) {
  if (!map_get(&model->suggestion_lists, variable)) {
    vec_push(model->suggestions, (IdVec){0});
    map_put(&model->suggestion_lists, variable, model->suggestions.size);
  }
  vec_push(model->suggestions.data[map_get(&model->suggestion_lists, variable) - 1], value);
  model_forget_values(model);
}

void model_points(Model *model, Symbol function, IdVec *points) {
  if (function < model->function_points.size) {
    const IdVec *known = &model->function_points.data[function];
    ids_append(points, known->data, known->size);
  }
}

Term model_otherwise(Model *model, Symbol function) {
  const Term value = map_get(&model->defaults, function);
  return value ? value
               : domain_value(model->domains, symbol_info(model->terms, function)->range, 0);
}

void model_set_otherwise(Model *model, Symbol function, Term value) {
  map_put(&model->defaults, function, value);
  model_forget_values(model);
}
