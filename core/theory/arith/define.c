/* What the leaves that are not plain variables mean. */
#include "theory/arith/internal.h"

/* a - b <= max(limit, 0), or its mirror image. */
static void limit_difference(Arith *arith, Term a, Term b, bool mirrored, const Rational *limit) {
  Affine affine = arith_affine_of_difference(arith, mirrored ? b : a, mirrored ? a : b);
  if (mirrored && rational_sign(limit) < 0)
    rational_add(&affine.offset, &affine.offset, limit);
  else if (!mirrored && rational_sign(limit) > 0)
    rational_sub(&affine.offset, &affine.offset, limit);
  add_clause(arith->combiner, RULE_ARITH_ITE_BOUND, (Lit[]){arith_at_most_zero(arith, &affine)}, 1);
  affine_free(&affine);
}

/* A choice between numbers lies between them, whichever way it goes. */
static void bound_ite(Arith *arith, Term ite) {
  const Range *range = choices_range(&arith->choices, ite);
  if (!range)
    return;
  limit_difference(arith, range->least, ite, false, &RATIONAL_ZERO);
  limit_difference(arith, ite, range->greatest, false, &RATIONAL_ZERO);
}

/* Where the condition compares the branches, as in a minimum or an absolute value, the result lies
 * on one side of both, whichever way it goes. */
static void bound_extremum(Arith *arith, Term ite) {
  const Terms *terms = arith->terms;
  const Term *args = term_args(terms, ite);
  const Op op = term_op(terms, args[0]);
  if (op != OP_LE && op != OP_GE)
    return;
  const Term *sides = term_args(terms, args[0]);
  Linear test = linear_difference(terms, sides[op == OP_GE], sides[op != OP_GE], LINEAR_OPEN_LIMIT);
  Linear gap = linear_difference(terms, args[1], args[2], LINEAR_OPEN_LIMIT);
  linear_tidy(&test);
  linear_tidy(&gap);
  Rational ratio = RATIONAL_ZERO;
  if (test.monomials.size && test.monomials.size == gap.monomials.size) {
    rational_div(&ratio, &gap.monomials.data[0].coefficient, &test.monomials.data[0].coefficient);
    rational_negate(&ratio);
    linear_merge(&gap, &test, &ratio);
    rational_add_product(&gap.constant, &test.constant, &ratio);
  }
  /* Now then - otherwise = gap - ratio * test, and the condition is test <= 0. */
  if (!rational_is_zero(&ratio) && !gap.monomials.size) {
    const bool maximum = rational_sign(&ratio) > 0;
    limit_difference(arith, ite, args[2], maximum, &gap.constant);
    rational_negate(&gap.constant);
    if (term_sort(terms, sides[0]) == SORT_INT)
      rational_add(&gap.constant, &gap.constant, &ratio);
    limit_difference(arith, ite, args[1], maximum, &gap.constant);
  }
  rational_free(&ratio);
  linear_free(&test);
  linear_free(&gap);
}

static void define_ite(Arith *arith, Term ite) {
  const Term *args = term_args(arith->terms, ite);
  const Lit condition = combiner_literal(arith->combiner, args[0]);
  for (uint32_t branch = 1; branch <= 2; branch++) {
    Affine difference = arith_affine_of_difference(arith, ite, args[branch]);
    arith_guard(arith, branch == 1 ? condition : lit_not(condition), &difference);
    affine_free(&difference);
  }
  if (!arith->options->arith_ite_bounds)
    return;
  bound_ite(arith, ite);
  bound_extremum(arith, ite);
}

static void define_sum(Arith *arith, Term sum) {
  Linear difference = {0};
  linear_add(&difference, arith->terms, sum, &RATIONAL_MINUS_ONE, UINT32_MAX);
  linear_push(&difference, sum, &RATIONAL_ONE);
  Affine affine = arith_affine_of_terms(arith, &difference, false);
  add_clause(arith->combiner, RULE_ARITH_DEFINITION, (Lit[]){arith_equals_zero(arith, &affine)}, 1);
  affine_free(&affine);
}

/* low <= term < low + width */
static void define_floor(Arith *arith, Term term, Term low, Term width) {
  Terms *terms = arith->terms;
  add_lemma(arith->combiner, RULE_ARITH_FLOOR, term_le(terms, low, term));
  add_lemma(arith->combiner, RULE_ARITH_FLOOR, term_lt(terms, term, term_add(terms, low, width)));
}

/* It has no `abs`: with relevancy, nothing decides the condition of an ite that only a lemma has.
 */
static Term division_lemma(Terms *terms, Term leaf) {
  const Term *args = term_args(terms, leaf);
  if (term_op(terms, leaf) == OP_DIVIDE)
    return term_eq(terms, args[0], term_mul(terms, args[1], leaf));
  const Term quotient = rewrite(terms, (Application){OP_DIV, SORT_INT, 0, 2, args});
  const Term rest = rewrite(terms, (Application){OP_MOD, SORT_INT, 0, 2, args});
  const Term zero = term_integer(terms, SORT_INT, 0);
  const Term parts[] = {
      term_eq(terms, args[0], term_add(terms, term_mul(terms, args[1], quotient), rest)),
      term_le(terms, zero, rest),
      term_or(terms, term_le(terms, args[1], zero), term_lt(terms, rest, args[1])),
      term_or(terms, term_le(terms, zero, args[1]),
              term_lt(terms, term_add(terms, rest, args[1]), zero)),
  };
  return term_and_all(terms, parts, COUNT_OF(parts));
}

static void define_division(Arith *arith, Term leaf) {
  Terms *terms = arith->terms;
  const Term divisor = term_arg(terms, leaf, 1);
  const Term by_zero = term_eq(terms, divisor, term_integer(terms, term_sort(terms, leaf), 0));
  if (by_zero == TERM_FALSE && term_is_numeral(terms, divisor)) {
    define_floor(arith, term_arg(terms, leaf, 0), term_mul(terms, divisor, leaf), divisor);
    return;
  }
  combiner_uninterpreted(arith->combiner, leaf);
  if (by_zero == TERM_TRUE)
    return;
  vec_push(arith->nonlinear.divisions, leaf);
  add_lemma(arith->combiner, RULE_ARITH_DIVISION,
            term_or(terms, by_zero, division_lemma(terms, leaf)));
}

static void define_product(Arith *arith, Term product) {
  Terms *terms = arith->terms;
  nonlinear_add_product(arith, product);
  const uint32_t degree = term_arity(terms, product);
  const Term *factors = term_args(terms, product);
  bool square = degree % 2 == 0;
  for (uint32_t i = 0; i < degree; i++)
    square = square && factors[i] == factors[i ^ 1];
  if (square)
    add_lemma(arith->combiner, RULE_ARITH_SQUARE,
              term_le(terms, term_integer(terms, SORT_INT, 0), product));
}

void arith_define(Arith *arith, Term leaf) {
  Terms *terms = arith->terms;
  switch (term_op(terms, leaf)) {
  case OP_ITE:
    define_ite(arith, leaf);
    break;
  case OP_ADD:
    define_sum(arith, leaf);
    break;
  case OP_MUL:
    define_product(arith, leaf);
    break;
  case OP_TO_INT:
    define_floor(arith, term_arg(terms, leaf, 0), leaf, term_integer(terms, SORT_INT, 1));
    break;
  default:
    define_division(arith, leaf);
  }
}
