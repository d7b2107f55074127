/* All the cases of a product at once, for the search to decide and learn about. That suits a long
 * search better than one lemma for each candidate does. */
#include "theory/arith/nonlinear/round.h"

enum { MOST_CASES = 4 };

/* In the sort of the product. */
static Term part_term(const Round *round, const Split *split, ArithVar var) {
  const Arith *arith = round->arith;
  return leaf_as(arith->terms, arith->leaves.data[var],
                 term_sort(arith->terms, arith->leaves.data[split->product]));
}

static bool add_case(Round *round, Rule rule, Term premise, Term conclusion) {
  const bool added = add_lemma(round->arith->combiner, rule,
                               term_implies(round->arith->terms, premise, conclusion));
  round->lemmas += added;
  return added;
}

static bool add_value_case(Round *round, const Split *split, ArithVar held, const Rational *value) {
  Terms *terms = round->arith->terms;
  const Term product = part_term(round, split, split->product);
  const Term other = part_term(round, split, held == split->factor ? split->rest : split->factor);
  const Term numeral = term_numeral(terms, term_sort(terms, product), value);
  return add_case(round, RULE_ARITH_PRODUCT, term_eq(terms, part_term(round, split, held), numeral),
                  term_eq(terms, product, term_scale(terms, other, value)));
}

/* False unless the part is an integer with few values. */
static bool add_value_cases(Round *round, const Split *split, ArithVar held) {
  const End *low = interval_end(round, held, LOWER);
  const End *high = interval_end(round, held, UPPER);
  if (!low->finite || !high->finite || !simplex_variable(round->simplex, held)->integer)
    return false;
  Rational value = RATIONAL_ZERO;
  const Rational most = rational_small(MOST_CASES);
  rational_sub(&value, &high->value, &low->value);
  const bool few = rational_compare(&value, &most) < 0;
  for (rational_set(&value, &low->value); few && rational_compare(&value, &high->value) <= 0;
       rational_add(&value, &value, &RATIONAL_ONE))
    add_value_case(round, split, held, &value);
  rational_free(&value);
  return few;
}

static void add_sign_cases(Round *round, const Split *split) {
  Terms *terms = round->arith->terms;
  const ArithVar vars[] = {split->factor, split->rest, split->product};
  Term signs[COUNT_OF(vars)][2];
  for (size_t i = 0; i < COUNT_OF(vars); i++) {
    const Term part = part_term(round, split, vars[i]);
    const Term zero = term_integer(terms, term_sort(terms, part), 0);
    signs[i][0] = term_lt(terms, zero, part);
    signs[i][1] = term_lt(terms, part, zero);
  }
  for (int i = 0; i < 2; i++) {
    add_value_case(round, split, vars[i], &RATIONAL_ZERO);
    for (int j = 0; j < 2; j++)
      add_case(round, RULE_ARITH_SIGN, term_and(terms, signs[0][i], signs[1][j]), signs[2][i != j]);
  }
}

bool refine_by_cases(Round *round, const Split *split) {
  const uint32_t before = round->lemmas;
  if (!add_value_cases(round, split, split->factor) &&
      !add_value_cases(round, split, split->rest) && round->options->arith_signs)
    add_sign_cases(round, split);
  return round->lemmas > before;
}
