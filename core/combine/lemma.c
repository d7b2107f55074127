/* Lemmas and witnesses from the theories, counted by rule. */
#include "combine/internal.h"

const char *const counter_names[COUNTER_COUNT] = {
#define COUNTER(id, name) name,
#include "catalog/catalog.def"
};

void combiner_count(Combiner *combiner, Counter counter) {
  combiner->counters[counter]++;
}

uint64_t combiner_counter(const Combiner *combiner, Counter counter) {
  return combiner->counters[counter];
}

uint64_t combiner_rule_count(const Combiner *combiner, Rule rule) {
  return combiner->inferences.counts[rule];
}

bool add_lemma(Combiner *combiner, Rule rule, Term lemma) {
  return add_hinted_lemma(combiner, rule, lemma, NULL, 0);
}

bool add_hinted_lemma(Combiner *combiner, Rule rule, Term lemma, const Term *hints,
                      uint32_t count) {
  if (combiner->relevancy)
    relevancy_note_lemma(combiner, lemma);
  return infer(&combiner->inferences,
               &(Inference){INFER_LEMMA, rule, &lemma, 1, .hints = hints, .hint_count = count});
}

void add_defining_lemma(Combiner *combiner, Rule rule, Term term, Term lemma) {
  add_lemma(combiner, rule, lemma);
  if (lemma != TERM_TRUE)
    map_put(&combiner->defining_lemmas, term, lemma);
}

void add_clause(Combiner *combiner, Rule rule, const Lit *lits, uint32_t count) {
  infer_clause(&combiner->inferences, rule, lits, count);
}

void add_implication(Combiner *combiner, Rule rule, IdVec *reasons, Lit conclusion) {
  vec_each (reason, *reasons)
    *reason = lit_not(*reason);
  vec_push(*reasons, conclusion);
  add_clause(combiner, rule, reasons->data, reasons->size);
}

void add_conflict(Combiner *combiner, Rule rule, const Lit *reasons, uint32_t count) {
  infer_conflict(&combiner->inferences, rule, reasons, count);
}

/* Sharing an `ite` or `concat` shares its arguments, which may be more of them, so that waits here
 * too. */
void flush_lemmas(Combiner *combiner) {
  uint32_t next = 0;
  while (next < combiner->inferences.lemmas.size || combiner->pending_shared.size) {
    if (budget_spend(combiner->budget, 4)) {
      combiner->broken = true;
      break;
    }
    if (combiner->pending_shared.size)
      share_application(combiner, vec_pop(combiner->pending_shared));
    else
      assert_formula(combiner, combiner->inferences.lemmas.data[next++], LIT_TRUE);
  }
  vec_clear(combiner->inferences.lemmas);
}

void combiner_note_witness(Combiner *combiner, Term literal, Term witness) {
  if (map_add(&combiner->witnessed, map_pair(literal, witness)))
    vec_push(combiner->witnesses, (WitnessUse){literal, witness});
}

Term witness_variable(Combiner *combiner, Term literal, Sort sort) {
  const Term witness = term_witness(combiner->terms, literal, WITNESS_LITERAL, sort);
  combiner_note_witness(combiner, literal, witness);
  return witness;
}
