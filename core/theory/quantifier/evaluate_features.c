/* What a body and a model can tell apart. */
#include "model/model_internal.h"
#include "term/substitute.h"
#include "term/user_theories.h"
#include "theory/quantifier/binder.h"

static uint32_t own_features(const Terms *terms, Term term) {
  const uint32_t application = term_is_open(terms, term) ? FEATURE_OPERATOR : 0;
  switch (term_op(terms, term)) {
  case OP_NOT:
  case OP_AND:
  case OP_OR:
  case OP_XOR:
  case OP_ITE:
  case OP_EQ:
  case OP_DISTINCT:
  case OP_VARIABLE:
  case OP_CALL:
    return 0;
  case OP_FORALL:
  case OP_EXISTS:
    return FEATURE_BINDER | FEATURE_OPERATOR;
  case OP_ELEMENT:
    return term_payload(terms, term) ? FEATURE_ASYMMETRY : 0;
  case OP_USER:
  case OP_RECURSE:
    return application | FEATURE_ASYMMETRY;
  case OP_LINEAR_ORDER: {
    const SortKind kind = sort_kind(terms, term_sort(terms, term_arg(terms, term, 0)));
    return application | (kind == KIND_DECLARED ? FEATURE_LINEAR : 0) |
           (kind > KIND_DECLARED ? FEATURE_ASYMMETRY : 0);
  }
  default:
    return application;
  }
}

/* Zero if the part has to be looked at first. */
static uint32_t part_features(Quantifiers *quantifiers, IdVec *stack, Term part) {
  const uint32_t features = map_get(&quantifiers->features, part);
  if (!features)
    vec_push(*stack, part);
  return features;
}

static uint32_t point_asymmetry(Model *model, IdVec *stack, Term point) {
  const Term definition = map_get(&model->definitions, point);
  return definition ? part_features(&model->quantifiers, stack, definition) & FEATURE_ASYMMETRY : 0;
}

/* A user's theory can give a defined point an element that no point mentions. */
static uint32_t defined_asymmetry(Model *model, IdVec *stack, Term application) {
  const Symbol function = term_payload(model->terms, application);
  if (function >= model->function_points.size || !term_arity(model->terms, application))
    return point_asymmetry(model, stack, application);
  uint32_t asymmetry = 0;
  vec_each (point, model->function_points.data[function])
    asymmetry |= point_asymmetry(model, stack, *point);
  return asymmetry;
}

uint32_t features_of(Model *model, Term term) {
  Quantifiers *quantifiers = &model->quantifiers;
  Terms *terms = model->terms;
  IdVec stack = {0};
  part_features(quantifiers, &stack, term);
  while (stack.size && !budget_spend(model->budget, 1)) {
    const Term top = vec_top(stack);
    const Op op = term_op(terms, top);
    const uint32_t waiting = stack.size;
    uint32_t features = FEATURE_KNOWN | own_features(terms, top);
    if (op == OP_APPLY && user_theory_count(terms))
      features |= defined_asymmetry(model, &stack, top);
    if (op == OP_VARIABLE)
      map_add(&quantifiers->occurring, top);
    else if (op == OP_CALL)
      features |= part_features(quantifiers, &stack, term_unfold(terms, top));
    else if (op_has(op, TRAIT_BINDER))
      features |= part_features(quantifiers, &stack, binder_body(terms, top));
    else
      for (uint32_t i = 0; i < term_arity(terms, top); i++)
        features |= part_features(quantifiers, &stack, term_arg(terms, top, i));
    if (stack.size == waiting)
      map_put(&quantifiers->features, vec_pop(stack), features);
  }
  vec_free(stack);
  return map_get(&quantifiers->features, term);
}

static void push_points(const Map *points, bool with_values, IdVec *stack) {
  for (uint32_t i = 0; i < points->capacity; i++) {
    if (!points->entries[i].value)
      continue;
    vec_push(*stack, (Term)points->entries[i].key);
    if (with_values)
      vec_push(*stack, points->entries[i].value);
  }
}

static void scan_model(Model *model) {
  const Terms *terms = model->terms;
  IdVec *mentioned = &model->quantifiers.elements_mentioned;
  IdVec stack = {0};
  Map seen = {0};
  vec_clear(*mentioned);
  push_points(&model->points, true, &stack);
  push_points(&model->definitions, false, &stack);
  for (uint32_t i = 0; i < model->defaults.capacity; i++)
    if (model->defaults.entries[i].value)
      vec_push(stack, model->defaults.entries[i].value);
  vec_each (hints, model->quantifiers.hints)
    ids_append(&stack, hints->data, hints->size);
  vec_each (order, model->orders)
    ids_append(&stack, order->row.data, order->row.size);
  while (stack.size) {
    const TermInfo *info = term_info(terms, vec_top(stack));
    if (info->op == OP_ELEMENT)
      ids_set(mentioned, info->sort, MAX(ids_get(mentioned, info->sort), info->payload + 1));
    const Term term = vec_pop(stack);
    if (info->arity && map_add(&seen, term))
      ids_append(&stack, info->args, info->arity);
  }
  vec_free(stack);
  map_free(&seen);
  model->quantifiers.scanned = true;
}

/* Any permutation of the elements from this number on leaves the model as it is, linear orders
 * aside. UINT32_MAX if no such number is known. */
uint32_t mentioned_elements(Model *model, Sort declared) {
  if (!model->quantifiers.scanned)
    scan_model(model);
  const uint32_t in_lattice = lattice_extent(model, declared);
  return MAX(in_lattice, ids_get(&model->quantifiers.elements_mentioned, declared));
}

bool elements_fit(Model *model, Sort declared) {
  const uint64_t size = domain_size(model->domains, declared);
  if (size != SIZE_INFINITE && !model->quantifiers.scanned)
    scan_model(model);
  return ids_get(&model->quantifiers.elements_mentioned, declared) <= size;
}
