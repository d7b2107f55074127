/* Numeric terms. */
#include "theory/arith/rewrite.h"

/* Products are multiplied out, and flattened, only while they stay this small. */
enum { PRODUCT_TERM_LIMIT = 24, PRODUCT_DEGREE_LIMIT = 12 };

static Term finish(Terms *terms, Rewrite rule, Linear *linear, Sort sort) {
  linear_tidy(linear);
  const Term result = linear_term(linear, terms, sort);
  linear_free(linear);
  return rewritten(terms, rule, result);
}

/* The first argument plus `sign` times the others. */
static Term sum(Terms *terms, Sort sort, const Term *args, uint32_t count, const Rational *sign) {
  Linear linear = linear_difference(terms, args[0], NO_TERM, LINEAR_OPEN_LIMIT);
  for (uint32_t i = 1; i < count; i++)
    linear_add(&linear, terms, args[i], sign, LINEAR_OPEN_LIMIT);
  return finish(terms, REWRITE_ARITH_SUM, &linear, sort);
}

Term term_add(Terms *terms, Term a, Term b) {
  return sum(terms, term_sort(terms, a), (Term[]){a, b}, 2, &RATIONAL_ONE);
}

Term term_sub(Terms *terms, Term a, Term b) {
  return sum(terms, term_sort(terms, a), (Term[]){a, b}, 2, &RATIONAL_MINUS_ONE);
}

Term term_scale(Terms *terms, Term a, const Rational *factor) {
  Linear linear = {0};
  linear_add(&linear, terms, a, factor, LINEAR_OPEN_LIMIT);
  return finish(terms, REWRITE_ARITH_SUM, &linear, term_sort(terms, a));
}

static uint32_t append_factors(const Terms *terms, Term leaf, Term *factors, uint32_t count) {
  const TermInfo *info = term_info(terms, leaf);
  if (info->op != OP_MUL || info->arity > PRODUCT_DEGREE_LIMIT) {
    factors[count] = leaf;
    return count + 1;
  }
  memcpy(factors + count, info->args, info->arity * sizeof(Term));
  return count + info->arity;
}

/* Int if both factors are. */
static Term leaf_product(Terms *terms, Term a, Term b) {
  const Sort sort = term_sort(terms, a) == term_sort(terms, b) ? term_sort(terms, a) : SORT_REAL;
  Term factors[2 * PRODUCT_DEGREE_LIMIT];
  const uint32_t count = append_factors(terms, b, factors, append_factors(terms, a, factors, 0));
  for (uint32_t i = 0; i < count; i++)
    factors[i] = leaf_as(terms, factors[i], sort);
  ids_sort(factors, count);
  return term_make(terms, OP_MUL, sort, 0, count, factors);
}

static Linear multiply_out(Terms *terms, const Linear *a, const Linear *b) {
  Linear product = {0};
  vec_each (left, a->monomials) {
    const uint32_t from = product.monomials.size;
    linear_push_multiples(&product, b, &left->coefficient);
    for (uint32_t i = from; i < product.monomials.size; i++) {
      Term *leaf = &product.monomials.data[i].leaf;
      *leaf = leaf_product(terms, left->leaf, *leaf);
    }
  }
  linear_push_multiples(&product, a, &b->constant);
  linear_push_multiples(&product, b, &a->constant);
  rational_mul(&product.constant, &a->constant, &b->constant);
  return product;
}

/* A sum that is not multiplied out becomes one factor. */
Term term_mul(Terms *terms, Term a, Term b) {
  Linear left = linear_difference(terms, a, NO_TERM, LINEAR_OPEN_LIMIT);
  Linear right = linear_difference(terms, b, NO_TERM, LINEAR_OPEN_LIMIT);
  if (left.monomials.size * right.monomials.size > PRODUCT_TERM_LIMIT) {
    linear_free(&left);
    linear_free(&right);
    linear_add(&left, terms, a, &RATIONAL_ONE, 0);
    linear_add(&right, terms, b, &RATIONAL_ONE, 0);
  }
  Linear product = multiply_out(terms, &left, &right);
  linear_free(&left);
  linear_free(&right);
  return finish(terms, REWRITE_ARITH_PRODUCT, &product, term_sort(terms, a));
}

/* Moves what is always an integer from `rest` to the result. */
static Linear take_integer_part(const Terms *terms, Linear *rest) {
  Linear whole = {0};
  vec_each (monomial, rest->monomials) {
    if (term_sort(terms, monomial->leaf) == SORT_INT &&
        rational_is_integer(&monomial->coefficient)) {
      linear_push(&whole, monomial->leaf, &monomial->coefficient);
      rational_free(&monomial->coefficient);
    }
  }
  rational_floor(&whole.constant, &rest->constant);
  rational_sub(&rest->constant, &rest->constant, &whole.constant);
  linear_tidy(rest);
  return whole;
}

/* The floor of a fraction over Int leaves is an OP_DIV by the common denominator. */
static Term floor_leaf(Terms *terms, Linear *fraction) {
  if (!linear_has_only_int_leaves(fraction, terms)) {
    const Term real = linear_term(fraction, terms, SORT_REAL);
    return term_make(terms, OP_TO_INT, SORT_INT, 0, 1, &real);
  }
  Rational divisor = RATIONAL_ONE;
  vec_each (monomial, fraction->monomials)
    rational_gcd(&divisor, &divisor, &monomial->coefficient);
  rational_denominator(&divisor, &divisor);
  linear_scale(fraction, &divisor);
  rational_floor(&fraction->constant, &fraction->constant);
  const Term args[] = {linear_term(fraction, terms, SORT_INT),
                       term_numeral(terms, SORT_INT, &divisor)};
  rational_free(&divisor);
  return term_make(terms, OP_DIV, SORT_INT, 0, 2, args);
}

static Term floor_of_multiple(Terms *terms, Term term, const Rational *factor) {
  Linear rest = {0};
  linear_add(&rest, terms, term, factor, LINEAR_OPEN_LIMIT);
  Linear whole = take_integer_part(terms, &rest);
  if (rest.monomials.size)
    linear_push(&whole, floor_leaf(terms, &rest), &RATIONAL_ONE);
  linear_free(&rest);
  return finish(terms, REWRITE_ARITH_FLOOR, &whole, SORT_INT);
}

static Term division(Terms *terms, Application a) {
  const int sign = term_is_numeral(terms, a.args[1]) ? term_numeral_sign(terms, a.args[1]) : 0;
  if (!sign)
    return rewrite_keep(terms, a);
  Rational factor = RATIONAL_ZERO;
  term_numeral_value(terms, a.args[1], &factor);
  rational_div(&factor, &RATIONAL_ONE, &factor);
  if (a.op != OP_DIVIDE)
    rational_abs(&factor);
  Term result = (a.op == OP_DIVIDE ? term_scale : floor_of_multiple)(terms, a.args[0], &factor);
  rational_free(&factor);
  if (a.op != OP_DIVIDE && sign < 0)
    result = term_scale(terms, result, &RATIONAL_MINUS_ONE);
  if (a.op == OP_MOD)
    result = term_sub(terms, a.args[0], term_mul(terms, a.args[1], result));
  return rewritten(terms, REWRITE_ARITH_DIVISION, result);
}

static Term absolute(Terms *terms, Term a) {
  const Term nonnegative = term_le(terms, term_integer(terms, term_sort(terms, a), 0), a);
  return term_ite(terms, nonnegative, a, term_scale(terms, a, &RATIONAL_MINUS_ONE));
}

static Term product(Terms *terms, Application a) {
  Term result = a.args[0];
  for (uint32_t i = 1; i < a.arity; i++)
    result = term_mul(terms, result, a.args[i]);
  return result;
}

Term rewrite_arith(Terms *terms, Application a) {
  switch (a.op) {
  case OP_ADD:
  case OP_TO_REAL:
    return sum(terms, a.sort, a.args, a.arity, &RATIONAL_ONE);
  case OP_SUB:
    return sum(terms, a.sort, a.args, a.arity, &RATIONAL_MINUS_ONE);
  case OP_NEG:
    return term_scale(terms, a.args[0], &RATIONAL_MINUS_ONE);
  case OP_MUL:
    return product(terms, a);
  case OP_DIVIDE:
  case OP_DIV:
  case OP_MOD:
    return division(terms, a);
  case OP_ABS:
    return rewritten(terms, REWRITE_ARITH_ABS, absolute(terms, a.args[0]));
  case OP_LE:
    return term_le(terms, a.args[0], a.args[1]);
  case OP_LT:
    return term_lt(terms, a.args[0], a.args[1]);
  case OP_GE:
    return term_le(terms, a.args[1], a.args[0]);
  case OP_GT:
    return term_lt(terms, a.args[1], a.args[0]);
  case OP_TO_INT:
    return floor_of_multiple(terms, a.args[0], &RATIONAL_ONE);
  default:
    assert(a.op == OP_IS_INT);
    return rewritten(terms, REWRITE_ARITH_IS_INT,
                     term_le(terms, a.args[0], floor_of_multiple(terms, a.args[0], &RATIONAL_ONE)));
  }
}
