/* Instances that the candidate does not satisfy. */
#include "theory/quantifier/internal.h"

/* A round may add this many instances of a quantifier, and half as many as it has already. */
enum { LEAST_QUOTA = 16 };

/* Tuples that a unit of effort pays for. */
enum { STEPS_PER_EFFORT = 32 };

typedef struct Harvest {
  Naming *naming;
  uint32_t number;
  bool at_hand;
  uint32_t quota;
  IdVec tuple;
} Harvest;

static const IdVec *range_at_hand(void *context, Sort sort) {
  return values_at_hand(((Harvest *)context)->naming, sort);
}

static Term any_value(const Naming *naming, Sort sort) {
  const IdVec *values = values_at_hand(naming, sort);
  return values && values->size ? values->data[0]
                                : domain_value(model_domains(naming->model), sort, 0);
}

static bool take_tuple(void *context, const Term *values) {
  Harvest *harvest = context;
  Naming *naming = harvest->naming;
  AxiomTheory *axioms = naming->axioms;
  const Terms *terms = axioms->terms;
  const Term quantifier = quantifier_at(axioms, harvest->number)->term;
  vec_clear(harvest->tuple);
  for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++) {
    const Sort sort = term_sort(terms, term_arg(terms, quantifier, i));
    const Term value = values[i] ? values[i] : any_value(naming, sort);
    const Term name = harvest->at_hand ? name_of(naming, value) : spell_value(naming, value);
    if (!name)
      return !naming->unnamed.size;
    vec_push(harvest->tuple, name);
  }
  harvest->quota -= add_instance(axioms, harvest->number, harvest->tuple.data, 0);
  return harvest->quota > 0;
}

static Term sweep_quantifier(Naming *naming, uint32_t number, bool at_hand, bool *guessed) {
  AxiomTheory *axioms = naming->axioms;
  const Quantifier *quantifier = quantifier_at(axioms, number);
  Harvest harvest = {naming, number, at_hand, LEAST_QUOTA + quantifier->instances / 2, {0}};
  Sweep sweep = {.context = &harvest, .range = at_hand ? range_at_hand : NULL, .visit = take_tuple};
  sweep.step_limit = naming->fragment == FRAGMENT_UNDECIDED
                         ? STEPS_PER_EFFORT * mode_allowance(&axioms->strategy)
                         : UINT64_MAX;
  const Term result = model_sweep(naming->model, quantifier->term, &sweep);
  axioms->strategy.effort += sweep.steps / STEPS_PER_EFFORT;
  *guessed = sweep.guessed;
  vec_free(harvest.tuple);
  return result;
}

void instantiate_at_hand(Naming *naming) {
  bool guessed = false;
  vec_each (number, naming->axioms->true_ones)
    sweep_quantifier(naming, *number, true, &guessed);
}

bool instantiate_counterexamples(Naming *naming, bool *hopeless) {
  bool satisfied = true;
  vec_each (number, naming->axioms->true_ones) {
    bool guessed = false;
    const bool holds = sweep_quantifier(naming, *number, false, &guessed) == TERM_TRUE;
    satisfied &= holds;
    *hopeless |= guessed && !holds;
  }
  return satisfied;
}
