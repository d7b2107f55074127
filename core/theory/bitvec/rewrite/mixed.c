/* Linear mixed Boolean-arithmetic: sums of bitwise functions of a few words (Zhou et al.).
 *
 * Such a sum adds up, over the bit positions, a weight that depends only on the words' bits there.
 * If all rows of the truth table have the same weight, it is that weight times -1 for any words.
 */
#include "theory/bitvec/rewrite/polynomial.h"

enum { MOST_WORDS = 6, MOST_STEPS = 256 };

typedef struct Tabulation {
  const Terms *terms;
  Term words[MOST_WORDS];
  uint32_t count;
  uint32_t steps;
  bool failed;
} Tabulation;

static bool is_bitwise(Op op) {
  return op == OP_BV_AND || op == OP_BV_OR || op == OP_BV_XOR || op == OP_BV_NOT;
}

static uint64_t column_of_word(Tabulation *tabulation, Term word) {
  const uint32_t number = ids_index(tabulation->words, tabulation->count, word);
  tabulation->failed |= number == MOST_WORDS;
  if (tabulation->failed)
    return 0;
  tabulation->words[number] = word;
  tabulation->count = MAX(tabulation->count, number + 1);
  return ~(UINT64_MAX / ((UINT64_C(1) << (1U << number)) + 1));
}

/* A bit for each row of the truth table. Any term that is not bitwise counts as a word. */
static uint64_t column_of(Tabulation *tabulation, Term term) {
  const TermInfo *info = term_info(tabulation->terms, term);
  tabulation->failed |= ++tabulation->steps > MOST_STEPS;
  if (tabulation->failed || !is_bitwise((Op)info->op))
    return column_of_word(tabulation, term);
  uint64_t column = column_of(tabulation, info->args[0]);
  for (uint32_t i = 1; i < info->arity && !tabulation->failed; i++) {
    const uint64_t other = column_of(tabulation, info->args[i]);
    column = info->op == OP_BV_AND  ? column & other
             : info->op == OP_BV_OR ? column | other
                                    : column ^ other;
  }
  return info->op == OP_BV_NOT ? ~column : column;
}

static Term weight_of_row(const BvPolynomial *sum, const uint64_t *columns, uint32_t row) {
  Term weight = bv_zero(sum->terms, term_width(sum->terms, sum->constant));
  for (uint32_t i = 0; i < sum->monomials.size; i++)
    if (columns[i] >> row & 1)
      weight = bv_fold(sum->terms, OP_BV_ADD, weight, sum->monomials.data[i].coefficient);
  return weight;
}

Term bv_polynomial_tabulate_to_value(const BvPolynomial *polynomial) {
  Tabulation tabulation = {.terms = polynomial->terms};
  uint64_t columns[MOST_STEPS + 1] = {0};
  for (uint32_t i = 0; i < polynomial->monomials.size && !tabulation.failed; i++)
    columns[i] = column_of(&tabulation, polynomial->monomials.data[i].product);
  const bool has_bitwise = tabulation.steps > polynomial->monomials.size;
  if (tabulation.failed || !has_bitwise)
    return NO_TERM;
  const Term weight = weight_of_row(polynomial, columns, 0);
  for (uint32_t row = 1; row < 1U << tabulation.count; row++)
    if (weight_of_row(polynomial, columns, row) != weight)
      return NO_TERM;
  return bv_fold(polynomial->terms, OP_BV_SUB, polynomial->constant, weight);
}
