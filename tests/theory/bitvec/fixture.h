/* What the bit-vector tests share. */
#ifndef DECORUM_TESTS_BITVEC_FIXTURE_H
#define DECORUM_TESTS_BITVEC_FIXTURE_H

#include "solver/solver.h"
#include "term/bitvec_constant.h"
#include "term/rewrite.h"
#include "unit.h"
#include "util/hash.h"

static inline uint32_t random_below(uint64_t *seed, uint32_t bound) {
  return hash_word(++*seed) % bound;
}

static inline Term declare_word(Terms *terms, uint32_t width) {
  const Sort sort = sort_bitvec(terms, width);
  return term_apply(terms, symbol_new(terms, SYMBOL_DECLARED, "x", 0, NULL, sort), NULL);
}

/* Unrewritten, and of the sort of its arguments unless it is a predicate. */
static inline Term raw_binary(Terms *terms, Op op, Term a, Term b) {
  const bool predicate = op == OP_EQ || (op >= OP_BV_ULT && op <= OP_BV_SDIVO);
  return term_make(terms, op, predicate ? SORT_BOOL : term_sort(terms, a), 0, 2, (Term[]){a, b});
}

static inline Term raw_not(Terms *terms, Term formula) {
  return term_make(terms, OP_NOT, SORT_BOOL, 0, 1, &formula);
}

/* Gives a word a value in a way that no preprocessor can substitute. */
static inline void pin(Terms *terms, Term word, Term value, Term *two_formulas) {
  two_formulas[0] = raw_binary(terms, OP_BV_ULE, word, value);
  two_formulas[1] = raw_binary(terms, OP_BV_UGE, word, value);
}

static inline Term evaluate_at(Terms *terms, Term term, const Term *constants, const Term *values,
                               uint32_t count) {
  Budget budget = {0};
  Domains *domains = domains_new(terms);
  Model *model = model_new(terms, domains, &budget);
  for (uint32_t i = 0; i < count; i++)
    model_set(model, constants[i], values[i]);
  const Term value = model_evaluate(model, term);
  model_free(model);
  domains_free(domains);
  return value;
}

#endif
