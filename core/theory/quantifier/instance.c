/* The lemmas of a quantifier, and the generations of the terms in them. */
#include "theory/quantifier/internal.h"
#include "util/hash.h"

enum { CLAUSE_LIMIT = 64 };

uint32_t generation_of(AxiomTheory *axioms, Term term) {
  const Terms *terms = axioms->terms;
  IdVec stack = {0};
  if (!map_get(&axioms->generations, term))
    vec_push(stack, term);
  while (stack.size) {
    const Term top = vec_top(stack);
    const uint32_t waiting = stack.size;
    uint32_t count = 0;
    const Term *parts = term_origins(terms, top, &count);
    uint32_t latest = 1 + (term_op(terms, top) == OP_ELEMENT ? ELEMENT_GENERATION : 0);
    for (uint32_t i = 0; i < count; i++) {
      const uint32_t known = map_get(&axioms->generations, parts[i]);
      latest = MAX(latest, known);
      if (!known)
        vec_push(stack, parts[i]);
    }
    if (stack.size == waiting)
      map_put(&axioms->generations, vec_pop(stack), latest);
  }
  vec_free(stack);
  return map_get(&axioms->generations, term) - 1;
}

static void date_new_terms(AxiomTheory *axioms, Term formula, uint32_t generation) {
  const Terms *terms = axioms->terms;
  IdVec stack = {0};
  vec_push(stack, formula);
  while (stack.size) {
    const Term term = vec_pop(stack);
    if (map_get(&axioms->generations, term) || egraph_node(axioms->egraph, term) ||
        term_is_constant(terms, term))
      continue;
    map_put(&axioms->generations, term, generation + 1);
    if (term_op(terms, term) != OP_FORALL && term_op(terms, term) != OP_AT_MOST)
      ids_append(&stack, term_args(terms, term), term_arity(terms, term));
  }
  vec_free(stack);
}

/* As one clause, where the formula is a disjunction. */
static void add_guarded(AxiomTheory *axioms, Rule rule, Term unless, Term formula) {
  Disjuncts clause = {0};
  IdVec disjuncts = {0};
  clause_of(axioms->terms, formula, false, CLAUSE_LIMIT, &clause);
  vec_push(disjuncts, unless);
  vec_each (disjunct, clause)
    vec_push(disjuncts, disjunct_term(axioms->terms, *disjunct));
  const Term lemma = term_or_all(axioms->terms, disjuncts.data, disjuncts.size);
  add_lemma(axioms->combiner, rule, lemma);
  note_formula(axioms, formula);
  vec_free(clause);
  vec_free(disjuncts);
}

void add_consequence(AxiomTheory *axioms, uint32_t number, Rule rule, Term consequence) {
  Quantifier *quantifier = quantifier_at(axioms, number);
  if (term_is_open(axioms->terms, consequence))
    vec_push(quantifier->consequences, consequence);
  add_guarded(axioms, rule, term_not(axioms->terms, quantifier->term), consequence);
}

Term counterexample_witness(Terms *terms, Term quantifier, uint32_t position) {
  return term_witness(terms, term_not(terms, quantifier), WITNESS_NUMBERED + position,
                      term_sort(terms, term_arg(terms, quantifier, position)));
}

static Term instance_of(AxiomTheory *axioms, Term quantifier, const Term *tuple) {
  const Terms *terms = axioms->terms;
  return normalize_instance(&axioms->normalizer, binder_body(terms, quantifier),
                            binder_variable_count(terms, quantifier), term_args(terms, quantifier),
                            tuple);
}

void add_counterexample(AxiomTheory *axioms, uint32_t number) {
  Terms *terms = axioms->terms;
  const Term quantifier = quantifier_at(axioms, number)->term;
  IdVec witnesses = {0};
  for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++) {
    vec_push(witnesses, counterexample_witness(terms, quantifier, i));
    combiner_note_witness(axioms->combiner, term_not(terms, quantifier), vec_top(witnesses));
  }
  const Term instance = instance_of(axioms, quantifier, witnesses.data);
  vec_free(witnesses);
  if (!instance)
    return;
  quantifier_at(axioms, number)->counterexample = term_not(terms, instance);
  date_new_terms(axioms, instance, generation_of(axioms, quantifier));
  add_guarded(axioms, RULE_QUANTIFIER_WITNESS, quantifier, term_not(terms, instance));
}

bool add_instance(AxiomTheory *axioms, uint32_t number, const Term *tuple, uint32_t generation) {
  const Term quantifier = quantifier_at(axioms, number)->term;
  uint64_t hash = hash_step(1, quantifier);
  generation = MAX(generation, generation_of(axioms, quantifier));
  for (uint32_t i = 0; i < binder_variable_count(axioms->terms, quantifier); i++)
    hash = hash_step(hash, tuple[i]);
  if (map_get(&axioms->tuples, hash))
    return false;
  for (uint32_t i = 0; i < binder_variable_count(axioms->terms, quantifier); i++) {
    const uint32_t own = generation_of(axioms, tuple[i]);
    generation = MAX(generation, own);
  }
  const Term instance = instance_of(axioms, quantifier, tuple);
  if (!instance)
    return false;
  map_add(&axioms->tuples, hash);
  axioms->strategy.effort += EFFORT_PER_INSTANCE;
  if (instance == TERM_TRUE)
    return false;
  date_new_terms(axioms, instance, generation + 1);
  quantifier_at(axioms, number)->instances++;
  add_consequence(axioms, number, RULE_QUANTIFIER_INSTANCE, instance);
  return true;
}
