/* What to do about a candidate: which instances, in which mode, and when to give up. */
#include "theory/quantifier/ematch/ematch.h"
#include "theory/quantifier/internal.h"
#include "theory/quantifier/words.h"

static const char UNDECIDED_QUANTIFIER[] = "a quantifier over a sort that is not known to be small";

static void suggest_witnesses(QuantifierTheory *theory, Model *model) {
  Terms *terms = theory->terms;
  Map known = {0};
  vec_each (number, theory->false_ones) {
    const Term quantifier = quantifier_at(theory, *number)->term;
    for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++) {
      const Term variable = term_arg(terms, quantifier, i);
      const Term value = model_get(model, counterexample_witness(terms, quantifier, i));
      if (map_add(&known, map_pair(variable, value)))
        model_suggest(model, variable, value);
    }
  }
  map_free(&known);
}

static void give_up(QuantifierTheory *theory) {
  TRACE(theory->terms->options, QUANTIFIER, "gives up in cycle %u", theory->strategy.cycle);
  theory->strategy.mode = MODE_EXHAUSTED;
  vec_clear(theory->strategy.preferred);
}

static bool is_stuck(const QuantifierTheory *theory) {
  return !combiner_progressed(theory->combiner);
}

/* Gives every element of the sorts a term. Classes come first, for the sake of symmetry. */
static void name_elements(Naming *naming) {
  Combiner *combiner = naming->theory->combiner;
  IdVec elements = {0};
  vec_each (sort, naming->unnamed) {
    const uint64_t size = domain_size(model_domains(naming->model), *sort);
    if (bounds_name_classes(combiner, *sort, &elements))
      bounds_element(combiner, *sort, (uint32_t)size - 1);
  }
  vec_free(elements);
}

static void end_open_mode(QuantifierTheory *theory, Fragment fragment, bool hopeless) {
  Strategy *strategy = &theory->strategy;
  vec_clear(strategy->sorts);
  collect_quantified_sorts(theory, &strategy->sorts);
  strategy->unlimited = fragment == FRAGMENT_FINITE;
  if (hopeless || !strategy->sorts.size)
    leave_finite_mode(theory);
  else
    enter_finite_mode(theory, fragment == FRAGMENT_STRATIFIED);
}

static void instantiate_open(Naming *naming) {
  QuantifierTheory *theory = naming->theory;
  const Strategy *strategy = &theory->strategy;
  const Options *options = theory->terms->options;
  /* A match is better evidence than any ground term, so it may go deeper. */
  if (naming->fragment == FRAGMENT_UNDECIDED && options->quantifier_matching)
    instantiate_matches(theory, naming->model,
                        options->quantifier_match_depth * strategy->generation + strategy->cycle,
                        &naming->held_back);
  if (is_stuck(theory))
    instantiate_with_ground_terms(naming);
}

/* True if the candidate is accepted. */
static bool step_open(Naming *naming) {
  QuantifierTheory *theory = naming->theory;
  Strategy *strategy = &theory->strategy;
  const bool undecided = naming->fragment == FRAGMENT_UNDECIDED;
  const bool overdue = (undecided || naming->fragment == FRAGMENT_FINITE) &&
                       strategy->effort > mode_allowance(strategy);
  if (!overdue)
    instantiate_open(naming);
  if (!is_stuck(theory))
    return false;
  bool hopeless = false;
  if (instantiate_counterexamples(naming, &hopeless))
    return true;
  name_elements(naming);
  const bool deepens = undecided && naming->held_back && !overdue;
  strategy->generation += deepens;
  if (overdue || (is_stuck(theory) && !deepens)) {
    if (!overdue && is_stuck(theory) && hopeless && strategy->effort < mode_allowance(strategy) / 2)
      give_up(theory);
    else
      end_open_mode(theory, naming->fragment, hopeless);
  }
  return false;
}

static bool step_finite(Naming *naming) {
  QuantifierTheory *theory = naming->theory;
  Strategy *strategy = &theory->strategy;
  bool hopeless = false;
  if (instantiate_counterexamples(naming, &hopeless))
    return true;
  name_elements(naming);
  if (!is_stuck(theory))
    return false;
  const uint32_t bounded = strategy->sorts.size;
  collect_quantified_sorts(theory, &strategy->sorts);
  if (strategy->sorts.size > bounded) {
    strategy->unlimited = false;
    enter_finite_mode(theory, strategy->single_size);
  } else if (naming->fragment == FRAGMENT_UNDECIDED) {
    leave_finite_mode(theory);
  } else {
    give_up(theory);
  }
  return false;
}

/* Triggers say that the author counts on E-matching, and wants a failed proof reported soon. */
static uint32_t most_cycles(const Terms *terms) {
  const Options *options = terms->options;
  return terms->has_triggers && options->quantifier_ematching ? options->quantifier_trigger_cycles
                                                              : options->quantifier_cycles;
}

void check_quantifiers(void *state, Model *model) {
  QuantifierTheory *theory = state;
  Strategy *strategy = &theory->strategy;
  if (theory->ematcher && ematcher_check_model(theory->ematcher))
    return;
  model_set_word_solver(model, solve_words);
  suggest_witnesses(theory, model);
  if (theory->ematcher && !end_attempt(theory, !theory->held_back) && theory->true_ones.size &&
      !theory->terms->options->quantifier_mbqi)
    combiner_accept_unverified(theory->combiner, "quantifiers whose triggers match nothing more");
  else if (theory->ematcher && theory->true_ones.size)
    combiner_incomplete(theory->combiner, UNDECIDED_QUANTIFIER, NO_SYMBOL);
  if (theory->ematcher || !theory->true_ones.size)
    return;
  const Fragment fragment = fragment_of(theory);
  theory->decided = fragment != FRAGMENT_UNDECIDED && !theory->terms->has_triggers;
  generalize_functions(theory, model);
  bool accepted = false;
  while (!accepted && is_stuck(theory)) {
    if ((fragment == FRAGMENT_UNDECIDED && strategy->cycle >= most_cycles(theory->terms)) ||
        are_attempts_over(theory))
      give_up(theory);
    if (strategy->mode == MODE_EXHAUSTED) {
      combiner_incomplete(theory->combiner, UNDECIDED_QUANTIFIER, NO_SYMBOL);
      end_attempt(theory, true);
      return;
    }
    strategy->effort += EFFORT_PER_INSTANCE;
    Naming naming = naming_of(theory, model, fragment);
    accepted = strategy->mode == MODE_OPEN ? step_open(&naming) : step_finite(&naming);
    naming_free(&naming);
    if (!accepted && is_stuck(theory))
      steer_sizes(theory);
  }
}
