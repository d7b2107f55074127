#include "term/folding.h"

enum {
  FREE_WORDS = 8,
  WORD_LIMIT = 1 << 20, /* of all operands together: about ten million digits */
  COEFFICIENT_DEPTH = 2,
  SUMMAND_LIMIT = 64, /* a longer sum is one leaf of the terms above it */
};

/* Of the term if it is a constant, and otherwise of its longest coefficient. */
static uint32_t long_words(const Terms *terms, Term term, unsigned depth) {
  const TermInfo *info = term_info(terms, term);
  if (op_has((Op)info->op, TRAIT_WORDS))
    return info->payload > FREE_WORDS ? info->payload : 0;
  const bool opens = info->op == OP_ADD || info->op == OP_MUL;
  uint32_t longest = 0;
  for (uint32_t i = 0; opens && depth && i < MIN(info->arity, SUMMAND_LIMIT); i++) {
    const uint32_t words = long_words(terms, info->args[i], depth - 1);
    longest = MAX(longest, words);
  }
  return longest;
}

bool folding_is_affordable(const Terms *terms, Budget *budget, Op op, const Term *args,
                           uint32_t count) {
  const TheoryId theory = op_theory(op);
  if (op == OP_EQ || op == OP_ITE) {
    /* Over records these go field by field. */
    const uint32_t leaves = sort_info(terms, term_sort(terms, args[1]))->leaves;
    return !leaves || !budget_spend(budget, leaves);
  }
  if (theory != THEORY_ARITH && theory != THEORY_BITVEC)
    return true;
  uint64_t words = 0;
  for (uint32_t i = 0; i < count; i++)
    words += long_words(terms, args[i], COEFFICIENT_DEPTH);
  if (theory == THEORY_ARITH && words > WORD_LIMIT && !budget->stopped)
    budget->stopped = STOP_MEMOUT;
  return !budget_spend(budget, (uint32_t)MIN(words, WORD_LIMIT));
}
