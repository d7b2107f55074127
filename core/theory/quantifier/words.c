#include "theory/quantifier/words.h"

#include "combine/combiner.h"
#include "theory/quantifier/internal.h"

enum { CONFLICT_LIMIT = 1 << 18 };

Term solve_words(Terms *terms, Budget *budget, Term goal, const Term *variables, uint32_t count) {
  assert(count);
  Budget own = *budget;
  own.max_conflicts = CONFLICT_LIMIT;
  Normalizer normalizer = {.terms = terms, .budget = &own};
  IdVec constants = {0};
  for (uint32_t i = 0; i < count; i++)
    vec_push(constants,
             term_witness(terms, variables[i], WITNESS_ALIAS, term_sort(terms, variables[i])));
  const Term formula = normalize_instance(&normalizer, goal, count, variables, constants.data);
  Combiner *combiner = combiner_new(terms, &own);
  if (formula)
    combiner_assert(combiner, &formula, 1, LIT_TRUE);
  const SatResult result = formula ? combiner_solve(combiner, NULL, 0) : SAT_UNKNOWN;
  Term value = result == SAT_UNSATISFIABLE ? TERM_FALSE : NO_TERM;
  if (result == SAT_SATISFIABLE)
    value = model_get(combiner_model(combiner), constants.data[0]);
  if (own.stopped != STOP_CONFLICTS)
    budget->stopped = own.stopped;
  combiner_free(combiner);
  normalizer_free(&normalizer);
  vec_free(constants);
  return value;
}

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
