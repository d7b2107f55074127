/* What a body and a model can tell apart. */
#include "term/substitute.h"
#include "term/user_theories.h"
#include "term/walk.h"
#include "theory/quantifier/binder.h"
#include "theory/quantifier/evaluate_internal.h"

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
    const Sort sort = term_sort(terms, term_arg(terms, term, 0));
    return application | (sort_kind(terms, sort) == KIND_DECLARED ? FEATURE_LINEAR : 0) |
           (is_compound(terms, sort) ? FEATURE_ASYMMETRY : 0);
  }
  default:
    return application;
  }
}

typedef struct FeatureFinder {
  Rebuilder rebuilder;
  Model *model;
} FeatureFinder;

static uint32_t point_asymmetry(FeatureFinder *finder, Term point) {
  const Term definition = map_get(&finder->model->definitions, point);
  return definition ? rebuild_need(&finder->rebuilder, definition) & FEATURE_ASYMMETRY : 0;
}

/* A user's theory can give a defined point an element that no point mentions. */
static uint32_t defined_asymmetry(FeatureFinder *finder, Term application) {
  const Model *model = finder->model;
  const Symbol function = term_payload(model->terms, application);
  if (function >= model->function_points.size || !term_arity(model->terms, application))
    return point_asymmetry(finder, application);
  uint32_t asymmetry = 0;
  vec_each (point, model->function_points.data[function])
    asymmetry |= point_asymmetry(finder, *point);
  return asymmetry;
}

static uint32_t step(Rebuilder *rebuilder, Term term) {
  FeatureFinder *finder = (FeatureFinder *)rebuilder;
  Terms *terms = rebuilder->terms;
  const Op op = term_op(terms, term);
  const uint32_t waiting = rebuilder->stack.size;
  uint32_t features = FEATURE_KNOWN | own_features(terms, term);
  if (op == OP_APPLY && user_theory_count(terms))
    features |= defined_asymmetry(finder, term);
  if (op == OP_VARIABLE)
    map_add(&quantifiers_of(finder->model)->occurring, term);
  else if (op == OP_CALL)
    features |= rebuild_need(rebuilder, term_unfold(terms, term));
  else if (op_has(op, TRAIT_BINDER))
    features |= rebuild_need(rebuilder, binder_body(terms, term));
  else
    for (uint32_t i = 0; i < term_arity(terms, term); i++)
      features |= rebuild_need(rebuilder, term_arg(terms, term, i));
  return rebuilder->stack.size == waiting ? features : 0;
}

uint32_t features_of(Model *model, Term term) {
  Quantifiers *quantifiers = quantifiers_of(model);
  if (quantifiers->definition_count != model->definition_count)
    map_free(&quantifiers->features);
  quantifiers->definition_count = model->definition_count;
  if (!map_get(&quantifiers->features, term)) {
    FeatureFinder finder = {{model->terms, model->budget, step, .results = quantifiers->features},
                            model};
    rebuild(&finder.rebuilder, term);
    quantifiers->features = finder.rebuilder.results;
    vec_free(finder.rebuilder.stack);
  }
  return map_get(&quantifiers->features, term);
}
