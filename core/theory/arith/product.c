/* Nonlinear products. Each is a variable, and a wrong value is refuted by linear lemmas about the
 * current point (incremental linearisation). That need not end, so the rounds are limited. */
#include "theory/arith/internal.h"

enum { VALUE_BITS_LIMIT = 256 };

typedef struct Factor {
  Term term;
  Term value;
} Factor;

static void refine(Arith *arith, Rule rule, Term premise, Term conclusion) {
  add_lemma(arith->combiner, rule, term_implies(arith->terms, premise, conclusion));
}

/* The product of all factors but the first, or of their values. */
static Term other_factors(Arith *arith, Term product, bool values) {
  Terms *terms = arith->terms;
  Term result = term_integer(terms, term_sort(terms, product), 1);
  for (uint32_t i = 1; i < term_arity(terms, product); i++) {
    const Term factor = term_arg(terms, product, i);
    result = term_mul(terms, result, values ? arith_value(arith, factor) : factor);
  }
  return result;
}

/* (x - a)(y - b) = xy - plane, so the signs of the two differences say which is larger. */
static void add_tangent_plane(Arith *arith, Term product, Factor x, Factor y) {
  Terms *terms = arith->terms;
  const Term plane = term_add(terms, term_mul(terms, y.value, x.term),
                              term_mul(terms, x.value, term_sub(terms, y.term, y.value)));
  const Term x_sides[] = {term_lt(terms, x.term, x.value), term_lt(terms, x.value, x.term)};
  const Term y_sides[] = {term_lt(terms, y.term, y.value), term_lt(terms, y.value, y.term)};
  for (uint32_t i = 0; i < 2; i++)
    for (uint32_t j = 0; j < 2; j++)
      refine(arith, RULE_ARITH_TANGENT, term_and(terms, x_sides[i], y_sides[j]),
             i == j ? term_lt(terms, plane, product) : term_lt(terms, product, plane));
}

/* With one factor held at its value the product is linear, and the search tries that first. */
static void add_slice(Arith *arith, Term product, Factor held, Factor other) {
  Terms *terms = arith->terms;
  const Term at_value = term_eq(terms, held.term, held.value);
  refine(arith, RULE_ARITH_PRODUCT, at_value,
         term_eq(terms, product, term_mul(terms, held.value, other.term)));
}

static bool is_short(const Terms *terms, Term numeral) {
  Rational value = RATIONAL_ZERO;
  term_numeral_value(terms, numeral, &value);
  const uint64_t bits = rational_bits(&value);
  rational_free(&value);
  return bits <= VALUE_BITS_LIMIT;
}

typedef struct Mismatch {
  Term product;
  Factor first;
  Factor rest;
} Mismatch;

/* False if the product has the right value. */
static bool find_mismatch(Arith *arith, Term product, Mismatch *mismatch) {
  Terms *terms = arith->terms;
  const Term factor = term_arg(terms, product, 0);
  const Factor first = {factor, arith_value(arith, factor)};
  const Factor rest = {other_factors(arith, product, false), other_factors(arith, product, true)};
  *mismatch = (Mismatch){product, first, rest};
  return term_mul(terms, first.value, rest.value) != arith_value(arith, product);
}

void arith_check_products(Arith *arith) {
  VEC(Mismatch) mismatches = {0};
  vec_each (product, arith->products) {
    Mismatch mismatch;
    if (find_mismatch(arith, *product, &mismatch))
      vec_push(mismatches, mismatch);
  }
  if (mismatches.size) {
    combiner_incomplete(arith->combiner, "nonlinear arithmetic", NO_SYMBOL);
    arith->refinements++;
  }
  vec_each (wrong, mismatches) {
    if (arith->refinements > arith->options->arith_refinements ||
        !is_short(arith->terms, wrong->first.value) || !is_short(arith->terms, wrong->rest.value))
      continue;
    add_slice(arith, wrong->product, wrong->first, wrong->rest);
    add_slice(arith, wrong->product, wrong->rest, wrong->first);
    if (arith->options->arith_tangents)
      add_tangent_plane(arith, wrong->product, wrong->first, wrong->rest);
  }
  vec_free(mismatches);
}
