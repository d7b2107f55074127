#include "model/inventory.h"

#include "model/model_internal.h"

static void add_keys(const Map *map, IdVec *keys) {
  for (uint32_t i = 0; i < map->capacity; i++)
    if (map->entries[i].value)
      vec_push(*keys, (Term)map->entries[i].key);
}

void model_all_points(const Model *model, IdVec *points) {
  IdVec keys = {0};
  add_keys(&model->points, &keys);
  add_keys(&model->definitions, &keys);
  vec_each (point, keys)
    if (term_op(model->terms, *point) != OP_APPLY || !term_arity(model->terms, *point))
      vec_push(*points, *point);
  vec_each (of_function, model->function_points)
    ids_append(points, of_function->data, of_function->size);
  vec_free(keys);
}

void model_suggestions(const Model *model, IdVec *pairs) {
  const Quantifiers *quantifiers = &model->quantifiers;
  IdVec variables = {0};
  add_keys(&quantifiers->hint_lists, &variables);
  vec_each (variable, variables)
    vec_each (value, quantifiers->hints.data[map_get(&quantifiers->hint_lists, *variable) - 1])
      ids_append(pairs, (Term[]){*variable, *value}, 2);
  vec_free(variables);
}
