/* Model-based instantiation: instances that the candidate does not satisfy. */
#include "theory/quantifier/internal.h"

/* Tuples that a unit of effort pays for. */
enum { STEPS_PER_EFFORT = 32 };

typedef struct Sweeper {
  Naming *naming;
  uint32_t number;
  bool ground_only;
  uint32_t quota;
  IdVec tuple;
} Sweeper;

static const IdVec *ground_range(void *context, Sort sort) {
  return ground_values(((Sweeper *)context)->naming, sort);
}

static Term any_value(const Naming *naming, Sort sort) {
  const IdVec *values = ground_values(naming, sort);
  return values && values->size ? values->data[0]
                                : domain_value(model_domains(naming->model), sort, 0);
}

static bool take_tuple(void *context, const Term *values) {
  Sweeper *sweeper = context;
  Naming *naming = sweeper->naming;
  QuantifierTheory *theory = naming->theory;
  const Terms *terms = theory->terms;
  const Term quantifier = quantifier_at(theory, sweeper->number)->term;
  vec_clear(sweeper->tuple);
  for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++) {
    const Sort sort = term_sort(terms, term_arg(terms, quantifier, i));
    const Term value = values[i] ? values[i] : any_value(naming, sort);
    const Term name = sweeper->ground_only ? name_of(naming, value) : spell_value(naming, value);
    if (!name)
      return !naming->unnamed.size;
    vec_push(sweeper->tuple, name);
  }
  sweeper->quota -= add_instance(theory, sweeper->number, sweeper->tuple.data, 0);
  return sweeper->quota > 0 && check_allowance(theory);
}

static Term sweep_quantifier(Naming *naming, uint32_t number, bool ground_only, bool *guessed) {
  QuantifierTheory *theory = naming->theory;
  const Quantifier *quantifier = quantifier_at(theory, number);
  const uint32_t quota = theory->terms->options->quantifier_quota + quantifier->instances / 2;
  Sweeper sweeper = {naming, number, ground_only, quota, {0}};
  Sweep sweep = {
      .context = &sweeper, .range = ground_only ? ground_range : NULL, .visit = take_tuple};
  sweep.step_limit = naming->fragment == FRAGMENT_UNDECIDED
                         ? STEPS_PER_EFFORT * mode_allowance(&theory->strategy)
                         : UINT64_MAX;
  const Term result =
      !check_allowance(theory) ? NO_TERM : model_sweep(naming->model, quantifier->term, &sweep);
  theory->strategy.effort += sweep.steps / STEPS_PER_EFFORT;
  *guessed = sweep.guessed;
  vec_free(sweeper.tuple);
  return result;
}

void instantiate_with_ground_terms(Naming *naming) {
  bool guessed = false;
  vec_each (number, naming->theory->true_ones)
    sweep_quantifier(naming, *number, true, &guessed);
}

bool instantiate_counterexamples(Naming *naming, bool *hopeless) {
  bool satisfied = true;
  vec_each (number, naming->theory->true_ones) {
    bool guessed = false;
    const bool holds = sweep_quantifier(naming, *number, false, &guessed) == TERM_TRUE;
    satisfied &= holds;
    *hopeless |= guessed && !holds;
  }
  return satisfied;
}
