#include "theory/quantifier/quantifier.h"

#include "theory/quantifier/internal.h"

/* A final check costs a unit of effort for this many nodes. */
enum { NODES_PER_EFFORT = 16 };

static void *create(Combiner *combiner) {
  AxiomTheory *axioms = NEW(AxiomTheory);
  axioms->combiner = combiner;
  axioms->terms = combiner_terms(combiner);
  axioms->egraph = combiner_egraph(combiner);
  axioms->sat = combiner_sat(combiner);
  axioms->budget = combiner_budget(combiner);
  axioms->normalizer = (Normalizer){.terms = axioms->terms, .budget = axioms->budget};
  return axioms;
}

static void destroy(void *theory) {
  AxiomTheory *axioms = theory;
  vec_each (quantifier, axioms->quantifiers) {
    vec_free(quantifier->consequences);
    vec_free(quantifier->ground_terms);
    vec_free(quantifier->produced_sorts);
    vec_free(quantifier->functions);
    vec_free(quantifier->triggers);
  }
  vec_free(axioms->quantifiers);
  normalizer_free(&axioms->normalizer);
  map_free(&axioms->number_of);
  map_free(&axioms->tuples);
  map_free(&axioms->generations);
  map_free(&axioms->formula_parts);
  vec_free(axioms->largest_bounds);
  vec_free(axioms->bounded_sorts);
  forget_strategy(&axioms->strategy);
  vec_free(axioms->true_ones);
  vec_free(axioms->false_ones);
  free(axioms);
}

static Lit register_atom(void *theory, Term atom) {
  AxiomTheory *axioms = theory;
  const Lit lit = lit_of(sat_new_var(axioms->sat));
  combiner_watch(axioms->combiner, THEORY_QUANTIFIER, lit_var(lit));
  vec_push(axioms->quantifiers, (Quantifier){.term = atom, .lit = lit});
  map_put(&axioms->number_of, atom, axioms->quantifiers.size);
  reduce_quantifier(axioms, axioms->quantifiers.size - 1);
  return lit;
}

/* A false quantifier needs one lemma, and switches its instances off. */
static Lit choose_phase(void *theory, Lit lit) {
  (void)theory;
  return lit_not(lit_of(lit_var(lit)));
}

static void final_check(void *theory) {
  AxiomTheory *axioms = theory;
  axioms->strategy.effort += egraph_count(axioms->egraph) / NODES_PER_EFFORT;
  find_relevant_quantifiers(axioms);
  vec_each (number, axioms->false_ones)
    if (!quantifier_at(axioms, *number)->counterexample)
      add_counterexample(axioms, *number);
}

const TheorySolver quantifier_solver = {
    .create = create,
    .destroy = destroy,
    .register_atom = register_atom,
    .propagate = steer_sizes,
    .choose_phase = choose_phase,
    .final_check = final_check,
    .check_model = check_quantifiers,
};
