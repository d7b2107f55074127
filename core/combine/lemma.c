/* Lemmas and witnesses from the theories, counted by rule. */
#include "combine/internal.h"

const char *rule_name(Rule rule) {
  static const char *const names[RULE_COUNT] = {
#define RULE(id, name) name,
#include "combine/rules.def"
#undef RULE
  };
  return names[rule];
}

void combiner_count(Combiner *combiner, Rule rule) {
  combiner->rule_counts[rule]++;
}

uint64_t combiner_rule_count(const Combiner *combiner, Rule rule) {
  return combiner->rule_counts[rule];
}

bool add_lemma(Combiner *combiner, Rule rule, Term lemma) {
  if (lemma == TERM_TRUE || !map_add(&combiner->added, lemma))
    return false;
  combiner_count(combiner, rule);
  vec_push(combiner->lemmas, lemma);
  return true;
}

void add_clause(Combiner *combiner, Rule rule, const Lit *lits, uint32_t count) {
  combiner_count(combiner, rule);
  if (combiner->keeps_lemmas)
    keep_lemma(combiner, rule, lits, count);
  sat_add_clause(combiner->sat, lits, count);
}

/* Sharing an `ite` or `concat` shares its arguments, which may be more of them, so that waits here
 * too. */
void flush_lemmas(Combiner *combiner) {
  uint32_t next = 0;
  while (next < combiner->lemmas.size || combiner->conduits.size) {
    if (budget_spend(combiner->budget, 4)) {
      combiner->broken = true;
      break;
    }
    if (combiner->conduits.size)
      share_application(combiner, vec_pop(combiner->conduits));
    else
      assert_formula(combiner, combiner->lemmas.data[next++], LIT_TRUE);
  }
  vec_clear(combiner->lemmas);
}

void combiner_note_witness(Combiner *combiner, Term literal, Term witness) {
  if (map_add(&combiner->added, map_pair(literal, witness)))
    vec_push(combiner->witnesses, (WitnessUse){literal, witness});
}

Term witness_variable(Combiner *combiner, Term literal, Sort sort) {
  const Term witness = term_witness(combiner->terms, literal, WITNESS_LITERAL, sort);
  combiner_note_witness(combiner, literal, witness);
  return witness;
}
