#include "theory/quantifier/quantifier.h"

#include "theory/quantifier/ematch/ematch.h"

/* A final check costs a unit of effort for this many nodes. */
enum { NODES_PER_EFFORT = 16 };

static void *create(Combiner *combiner) {
  QuantifierTheory *theory = NEW(QuantifierTheory);
  theory->combiner = combiner;
  theory->terms = combiner_terms(combiner);
  theory->egraph = combiner_egraph(combiner);
  theory->sat = combiner_sat(combiner);
  theory->budget = combiner_budget(combiner);
  theory->normalizer = (Normalizer){.terms = theory->terms, .budget = theory->budget};
  theory->generations = (Rebuilder){.terms = theory->terms, .step = inherit_generation};
  vec_cover(theory->instances, 1);
  uint32_t variation = 0;
  if (attempt_uses_triggers(theory, &variation))
    theory->ematcher = ematcher_new(theory, variation);
  return theory;
}

static void destroy(void *state) {
  QuantifierTheory *theory = state;
  vec_each (quantifier, theory->quantifiers) {
    vec_free(quantifier->consequences);
    vec_free(quantifier->ground_terms);
    vec_free(quantifier->produced_sorts);
    vec_free(quantifier->functions);
    vec_free(quantifier->triggers);
  }
  ematcher_free(theory->ematcher);
  vec_free(theory->instances);
  map_free(&theory->made_by);
  vec_free(theory->links);
  vec_free(theory->link_terms);
  vec_free(theory->quantifiers);
  normalizer_free(&theory->normalizer);
  map_free(&theory->number_of);
  map_free(&theory->tuples);
  rebuilder_free(&theory->generations);
  map_free(&theory->formula_parts);
  vec_free(theory->largest_bounds);
  vec_free(theory->bounded_sorts);
  forget_strategy(&theory->strategy);
  vec_free(theory->true_ones);
  vec_free(theory->false_ones);
  free(theory);
}

static Lit register_atom(void *state, Term atom) {
  QuantifierTheory *theory = state;
  if (op_has(term_op(theory->terms, atom), TRAIT_LABEL))
    return combiner_literal(theory->combiner, term_arg(theory->terms, atom, 0));
  const Lit lit = lit_of(sat_new_var(theory->sat));
  combiner_watch(theory->combiner, THEORY_QUANTIFIER, lit_var(lit));
  vec_push(theory->quantifiers, (Quantifier){.term = atom, .lit = lit});
  map_put(&theory->number_of, atom, theory->quantifiers.size);
  if (!theory->ematcher)
    reduce_quantifier(theory, theory->quantifiers.size - 1);
  return lit;
}

/* A false quantifier needs one lemma, and switches its instances off. */
static Lit choose_phase(void *state, Lit lit) {
  (void)state;
  return lit_not(lit_of(lit_var(lit)));
}

static void propagate(void *state) {
  QuantifierTheory *theory = state;
  if (!check_allowance(theory))
    return;
  if (theory->ematcher)
    ematcher_propagate(theory->ematcher);
  else
    steer_sizes(theory);
}

static void push_level(void *state) {
  if (((QuantifierTheory *)state)->ematcher)
    ematcher_push_level(((QuantifierTheory *)state)->ematcher);
}

static void backtrack(void *state, uint32_t level) {
  if (((QuantifierTheory *)state)->ematcher)
    ematcher_backtrack(((QuantifierTheory *)state)->ematcher, level);
}

static void final_check(void *state) {
  QuantifierTheory *theory = state;
  if (theory->ematcher) {
    ematcher_final_check(theory->ematcher);
    return;
  }
  theory->strategy.effort += egraph_count(theory->egraph) / NODES_PER_EFFORT;
  find_relevant_quantifiers(theory);
  vec_each (number, theory->false_ones)
    if (!quantifier_at(theory, *number)->counterexample)
      add_counterexample(theory, *number);
}

static void write_guide(void *state, IdVec *words) {
  if (((QuantifierTheory *)state)->ematcher)
    ematcher_write_guide(((QuantifierTheory *)state)->ematcher, words);
}

const TheorySolver quantifier_solver = {
    .create = create,
    .destroy = destroy,
    .register_atom = register_atom,
    .propagate = propagate,
    .push_level = push_level,
    .backtrack = backtrack,
    .choose_phase = choose_phase,
    .final_check = final_check,
    .check_model = check_quantifiers,
    .profile = profile_chain,
    .write_guide = write_guide,
};
