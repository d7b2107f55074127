/* What a model has been told, and which elements that mentions. */
#include "model/semantics.h"
#include "term/walk.h"

static void list_entries(const Map *map, IdVec *keys, IdVec *values) {
  for (uint32_t i = 0; i < map->capacity; i++) {
    if (map->entries[i].value && keys)
      vec_push(*keys, (Term)map->entries[i].key);
    if (map->entries[i].value && values)
      vec_push(*values, map->entries[i].value);
  }
}

void model_all_points(const Model *model, IdVec *points) {
  IdVec keys = {0};
  list_entries(&model->points, &keys, NULL);
  list_entries(&model->definitions, &keys, NULL);
  vec_each (point, keys)
    if (term_op(model->terms, *point) != OP_APPLY || !term_arity(model->terms, *point))
      vec_push(*points, *point);
  vec_each (of_function, model->function_points)
    ids_append(points, of_function->data, of_function->size);
  vec_free(keys);
}

void model_suggestions(const Model *model, IdVec *pairs) {
  IdVec variables = {0};
  list_entries(&model->suggestion_lists, &variables, NULL);
  vec_each (variable, variables)
    vec_each (value, model->suggestions.data[map_get(&model->suggestion_lists, *variable) - 1])
      ids_append(pairs, (Term[]){*variable, *value}, 2);
  vec_free(variables);
}

void model_number_elements(const Model *model, Permutation *shown) {
  for (TheoryId id = 0; id < THEORY_COUNT; id++)
    if (model->parts[id] && theory_table[id]->semantics->number_elements)
      theory_table[id]->semantics->number_elements(model, model->parts[id], shown);
}

static void scan_elements(Model *model) {
  IdVec *mentioned = &model->elements_mentioned;
  Walk walk = {.terms = model->terms};
  vec_clear(*mentioned);
  list_entries(&model->points, &walk.stack, &walk.stack);
  list_entries(&model->definitions, &walk.stack, NULL);
  list_entries(&model->defaults, NULL, &walk.stack);
  vec_each (values, model->suggestions)
    ids_append(&walk.stack, values->data, values->size);
  for (TheoryId id = 0; id < THEORY_COUNT; id++)
    if (model->parts[id] && theory_table[id]->semantics->list_values)
      theory_table[id]->semantics->list_values(model->parts[id], &walk.stack);
  walk_each (term, &walk) {
    const TermInfo *info = term_info(model->terms, term);
    if (info->op == OP_ELEMENT)
      ids_set(mentioned, info->sort, MAX(ids_get(mentioned, info->sort), info->payload + 1));
    walk_enter(&walk, term);
  }
  walk_free(&walk);
  model->scanned = true;
}

uint32_t model_mentioned_elements(Model *model, Sort declared) {
  if (!model->scanned)
    scan_elements(model);
  uint32_t mentioned = ids_get(&model->elements_mentioned, declared);
  for (TheoryId id = 0; id < THEORY_COUNT; id++) {
    const Semantics *semantics = theory_table[id]->semantics;
    const uint32_t extent = semantics && semantics->extent ? semantics->extent(model, declared) : 0;
    mentioned = MAX(mentioned, extent);
  }
  return mentioned;
}

bool model_elements_fit(Model *model, Sort declared) {
  const uint64_t size = domain_size(model->domains, declared);
  if (size != SIZE_INFINITE && !model->scanned)
    scan_elements(model);
  return ids_get(&model->elements_mentioned, declared) <= size;
}
