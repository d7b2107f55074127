/* What to do about a candidate: which instances, in which mode, and when to give up. */
#include "theory/quantifier/internal.h"
#include "theory/quantifier/words.h"

/* A match is better evidence than a term at hand, so it may go this many times as deep. */
enum { MATCH_DEPTH = 3 };

/* Of a problem outside the decided fragments. */
enum { CYCLE_LIMIT = 7 };

static void suggest_witnesses(AxiomTheory *axioms, Model *model) {
  Terms *terms = axioms->terms;
  Map known = {0};
  vec_each (number, axioms->false_ones) {
    const Term quantifier = quantifier_at(axioms, *number)->term;
    for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++) {
      const Term variable = term_arg(terms, quantifier, i);
      const Term value = model_get(model, counterexample_witness(terms, quantifier, i));
      if (map_add(&known, map_pair(variable, value)))
        model_suggest(model, variable, value);
    }
  }
  map_free(&known);
}

static void give_up(AxiomTheory *axioms) {
  axioms->strategy.mode = MODE_EXHAUSTED;
  vec_clear(axioms->strategy.insisted);
}

static bool is_stuck(const AxiomTheory *axioms) {
  return !combiner_progressed(axioms->combiner);
}

/* Gives every element of the sorts a term. Classes come first, for the sake of symmetry. */
static void name_elements(Naming *naming) {
  Combiner *combiner = naming->axioms->combiner;
  IdVec elements = {0};
  vec_each (sort, naming->unnamed) {
    const uint64_t size = domain_size(model_domains(naming->model), *sort);
    if (bounds_name_classes(combiner, *sort, &elements))
      bounds_element(combiner, *sort, (uint32_t)size - 1);
  }
  vec_free(elements);
}

static void end_open_mode(AxiomTheory *axioms, Fragment fragment, bool hopeless) {
  Strategy *strategy = &axioms->strategy;
  vec_clear(strategy->sorts);
  collect_quantified_sorts(axioms, &strategy->sorts);
  strategy->patient = fragment == FRAGMENT_FINITE;
  if (hopeless || !strategy->sorts.size)
    leave_finite_mode(axioms);
  else
    enter_finite_mode(axioms, fragment == FRAGMENT_STRATIFIED);
}

static void instantiate_open(Naming *naming) {
  AxiomTheory *axioms = naming->axioms;
  const Strategy *strategy = &axioms->strategy;
  if (naming->fragment == FRAGMENT_UNDECIDED)
    instantiate_matches(axioms, naming->model, MATCH_DEPTH * strategy->generation + strategy->cycle,
                        &naming->held_back);
  if (is_stuck(axioms))
    instantiate_at_hand(naming);
}

/* True if the candidate is accepted. */
static bool step_open(Naming *naming) {
  AxiomTheory *axioms = naming->axioms;
  Strategy *strategy = &axioms->strategy;
  const bool undecided = naming->fragment == FRAGMENT_UNDECIDED;
  const bool overdue = (undecided || naming->fragment == FRAGMENT_FINITE) &&
                       strategy->effort > mode_allowance(strategy);
  if (!overdue)
    instantiate_open(naming);
  if (!is_stuck(axioms))
    return false;
  bool hopeless = false;
  if (instantiate_counterexamples(naming, &hopeless))
    return true;
  name_elements(naming);
  const bool deepens = undecided && naming->held_back && !overdue;
  strategy->generation += deepens;
  if (overdue || (is_stuck(axioms) && !deepens)) {
    if (!overdue && is_stuck(axioms) && hopeless && strategy->effort < mode_allowance(strategy) / 2)
      give_up(axioms);
    else
      end_open_mode(axioms, naming->fragment, hopeless);
  }
  return false;
}

static bool step_finite(Naming *naming) {
  AxiomTheory *axioms = naming->axioms;
  Strategy *strategy = &axioms->strategy;
  bool hopeless = false;
  if (instantiate_counterexamples(naming, &hopeless))
    return true;
  name_elements(naming);
  if (!is_stuck(axioms))
    return false;
  const uint32_t bounded = strategy->sorts.size;
  collect_quantified_sorts(axioms, &strategy->sorts);
  if (strategy->sorts.size > bounded) {
    strategy->patient = false;
    enter_finite_mode(axioms, strategy->closing);
  } else if (naming->fragment == FRAGMENT_UNDECIDED) {
    leave_finite_mode(axioms);
  } else {
    give_up(axioms);
  }
  return false;
}

void check_quantifiers(void *theory, Model *model) {
  AxiomTheory *axioms = theory;
  Strategy *strategy = &axioms->strategy;
  model_set_word_solver(model, solve_words);
  suggest_witnesses(axioms, model);
  if (!axioms->true_ones.size)
    return;
  const Fragment fragment = fragment_of(axioms);
  generalize_functions(axioms, model);
  bool accepted = false;
  while (!accepted && is_stuck(axioms)) {
    if (fragment == FRAGMENT_UNDECIDED && strategy->cycle >= CYCLE_LIMIT)
      give_up(axioms);
    if (strategy->mode == MODE_EXHAUSTED) {
      combiner_incomplete(axioms->combiner,
                          "a quantifier over a sort that is not known to be small", NO_SYMBOL);
      return;
    }
    strategy->effort += EFFORT_PER_INSTANCE;
    Naming naming = naming_of(axioms, model, fragment);
    accepted = strategy->mode == MODE_OPEN ? step_open(&naming) : step_finite(&naming);
    naming_free(&naming);
    if (!accepted && is_stuck(axioms))
      steer_sizes(axioms);
  }
}
