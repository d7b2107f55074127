/* The lemmas of a quantifier, and the generations of the terms in them. */
#include "theory/quantifier/internal.h"
#include "util/hash.h"

enum { CLAUSE_LIMIT = 64 };

uint32_t inherit_generation(Rebuilder *generations, Term term) {
  uint32_t count = 0;
  const Term *origins = term_origins(generations->terms, term, &count);
  const uint32_t *known = rebuild_all(generations, origins, count);
  if (!known)
    return 0;
  uint32_t latest = 1 + (term_op(generations->terms, term) == OP_ELEMENT ? ELEMENT_GENERATION : 0);
  for (uint32_t i = 0; i < count; i++)
    latest = MAX(latest, known[i]);
  return latest;
}

uint32_t generation_of(QuantifierTheory *theory, Term term) {
  return rebuild(&theory->generations, term) - 1;
}

/* For the subterms that are new to the search. */
static void set_generation(QuantifierTheory *theory, Term formula, uint32_t generation,
                           uint32_t instance) {
  const Terms *terms = theory->terms;
  Walk walk = walk_from(terms, formula);
  walk_each (term, &walk) {
    if (map_get(&theory->generations.results, term) || egraph_node(theory->egraph, term) ||
        term_is_constant(terms, term))
      continue;
    map_put(&theory->generations.results, term, generation + 1);
    if (instance)
      map_put(&theory->made_by, term, instance);
    if (term_op(terms, term) != OP_FORALL && term_op(terms, term) != OP_AT_MOST)
      walk_enter(&walk, term);
  }
  walk_free(&walk);
}

Term guarded_formula(Terms *terms, Term unless, Term formula) {
  Disjuncts clause = {0};
  IdVec disjuncts = {0};
  clause_of(terms, formula, false, CLAUSE_LIMIT, &clause);
  vec_push(disjuncts, unless);
  vec_each (disjunct, clause)
    vec_push(disjuncts, disjunct_term(terms, *disjunct));
  const Term lemma = term_or_all(terms, disjuncts.data, disjuncts.size);
  vec_free(clause);
  vec_free(disjuncts);
  return lemma;
}

void add_consequence(QuantifierTheory *theory, uint32_t number, Rule rule, Term consequence,
                     const Term *tuple) {
  Quantifier *quantifier = quantifier_at(theory, number);
  if (term_is_open(theory->terms, consequence))
    vec_push(quantifier->consequences, consequence);
  const Term unless = term_not(theory->terms, quantifier->term);
  add_hinted_lemma(theory->combiner, rule, guarded_formula(theory->terms, unless, consequence),
                   tuple, tuple ? binder_variable_count(theory->terms, quantifier->term) : 0);
  note_formula(theory, consequence);
}

Term counterexample_witness(Terms *terms, Term quantifier, uint32_t position) {
  return term_witness(terms, term_not(terms, quantifier), WITNESS_NUMBERED + position,
                      term_sort(terms, term_arg(terms, quantifier, position)));
}

Term instance_of(QuantifierTheory *theory, Term quantifier, const Term *tuple) {
  const Terms *terms = theory->terms;
  return normalize_instance(&theory->normalizer, binder_body(terms, quantifier),
                            binder_variable_count(terms, quantifier), term_args(terms, quantifier),
                            tuple);
}

Term counterexample_lemma(QuantifierTheory *theory, uint32_t number) {
  Terms *terms = theory->terms;
  if (quantifier_at(theory, number)->skolemized)
    return quantifier_at(theory, number)->skolemized;
  const Term quantifier = quantifier_at(theory, number)->term;
  IdVec witnesses = {0};
  for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++) {
    vec_push(witnesses, counterexample_witness(terms, quantifier, i));
    combiner_note_witness(theory->combiner, term_not(terms, quantifier), vec_top(witnesses));
  }
  const Term instance = instance_of(theory, quantifier, witnesses.data);
  if (instance) {
    quantifier_at(theory, number)->counterexample = term_not(terms, instance);
    const Term lemma = guarded_formula(terms, quantifier, term_not(terms, instance));
    quantifier_at(theory, number)->skolemized = lemma;
    infer(combiner_inferences(theory->combiner),
          &(Inference){INFER_LEMMA, RULE_QUANTIFIER_WITNESS, &lemma, 1, .hints = witnesses.data,
                       .hint_count = witnesses.size});
  }
  vec_free(witnesses);
  return quantifier_at(theory, number)->skolemized;
}

void add_counterexample(QuantifierTheory *theory, uint32_t number) {
  if (!counterexample_lemma(theory, number))
    return;
  const Quantifier *quantifier = quantifier_at(theory, number);
  set_generation(theory, quantifier->counterexample, generation_of(theory, quantifier->term),
                 map_get(&theory->made_by, quantifier->term));
  note_formula(theory, quantifier->counterexample);
}

/* For the profile, whose generations count instances alone. */
static uint32_t record_instance(QuantifierTheory *theory, Term quantifier, const Term *tuple) {
  uint32_t cause = map_get(&theory->made_by, quantifier);
  for (uint32_t i = 0; i < binder_variable_count(theory->terms, quantifier); i++) {
    const uint32_t maker = map_get(&theory->made_by, tuple[i]);
    if (theory->instances.data[maker].generation > theory->instances.data[cause].generation)
      cause = maker;
  }
  const uint32_t generation = theory->instances.data[cause].generation + 1;
  vec_push(theory->instances,
           (Instance){.quantifier = quantifier, .cause = cause, .generation = generation});
  profile_instance(theory, theory->instances.size - 1, quantifier, tuple);
  return theory->instances.size - 1;
}

bool add_instance(QuantifierTheory *theory, uint32_t number, const Term *tuple,
                  uint32_t generation) {
  const Term quantifier = quantifier_at(theory, number)->term;
  uint64_t hash = hash_step(1, quantifier);
  generation = MAX(generation, generation_of(theory, quantifier));
  for (uint32_t i = 0; i < binder_variable_count(theory->terms, quantifier); i++)
    hash = hash_step(hash, tuple[i]);
  profile_match(theory, quantifier);
  if (map_get(&theory->tuples, hash))
    return false;
  for (uint32_t i = 0; i < binder_variable_count(theory->terms, quantifier); i++) {
    const uint32_t own = generation_of(theory, tuple[i]);
    generation = MAX(generation, own);
  }
  const Term instance = instance_of(theory, quantifier, tuple);
  if (!instance)
    return false;
  map_add(&theory->tuples, hash);
  theory->strategy.effort += EFFORT_PER_INSTANCE;
  if (instance == TERM_TRUE)
    return false;
  set_generation(theory, instance, generation + 1, record_instance(theory, quantifier, tuple));
  quantifier_at(theory, number)->instances++;
  add_consequence(theory, number, RULE_QUANTIFIER_INSTANCE, instance, tuple);
  return true;
}
