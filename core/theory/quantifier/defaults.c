/* A function under a quantifier over wide bit-vectors gets its most frequent value as its default,
 * so that a few instances can stand for all arguments. */
#include "theory/quantifier/internal.h"

static void choose_default(Model *model, Symbol function) {
  IdVec points = {0};
  Map counts = {0};
  model_points(model, function, &points);
  Term usual = model_otherwise(model, function);
  vec_each (point, points) {
    const Term value = model_get(model, *point);
    map_put(&counts, value, map_get(&counts, value) + 1);
    if (map_get(&counts, value) > map_get(&counts, usual))
      usual = value;
  }
  model_set_otherwise(model, function, usual);
  vec_free(points);
  map_free(&counts);
}

static bool has_wide_variable(const QuantifierTheory *theory, Term quantifier) {
  const Terms *terms = theory->terms;
  for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++) {
    const Sort sort = term_sort(terms, term_arg(terms, quantifier, i));
    if (sort_kind(terms, sort) == KIND_BITVEC &&
        domain_size(combiner_domains(theory->combiner), sort) >= RANGE_LIMIT)
      return true;
  }
  return false;
}

void generalize_functions(QuantifierTheory *theory, Model *model) {
  Map done = {0};
  vec_each (number, theory->true_ones) {
    const Quantifier *quantifier = quantifier_at(theory, *number);
    if (has_wide_variable(theory, quantifier->term))
      vec_each (function, quantifier->functions)
        if (map_add(&done, *function))
          choose_default(model, *function);
  }
  map_free(&done);
}
