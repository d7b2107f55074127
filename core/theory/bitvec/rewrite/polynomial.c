#include "theory/bitvec/rewrite/polynomial.h"

/* Enough for a shift of a bvnot of a sum of monomials. */
enum { READING_DEPTH = 4 };

BvPolynomial bv_polynomial_new(Terms *terms, uint32_t width) {
  return (BvPolynomial){.terms = terms, .constant = bv_zero(terms, width)};
}

BvPolynomial bv_polynomial_difference(Terms *terms, Term a, Term b) {
  const uint32_t width = term_width(terms, a);
  BvPolynomial difference = bv_polynomial_new(terms, width);
  bv_polynomial_add(&difference, bv_one(terms, width), a);
  bv_polynomial_add(&difference, bv_ones(terms, width), b);
  return difference;
}

/* The term that this one is a left shift of, or NO_TERM. */
static Term shifted_term(const Terms *terms, Term term) {
  if (term_op(terms, term) != OP_CONCAT || term_arity(terms, term) != 2)
    return NO_TERM;
  const Term high = term_arg(terms, term, 0);
  if (!bv_is_zero(terms, term_arg(terms, term, 1)) || term_op(terms, high) != OP_EXTRACT ||
      term_payload(terms, high))
    return NO_TERM;
  const Term whole = term_arg(terms, high, 0);
  return term_sort(terms, whole) == term_sort(terms, term) ? whole : NO_TERM;
}

bool bv_is_arithmetic(const Terms *terms, Term term) {
  const Op op = term_op(terms, term);
  return op == OP_BV_ADD || op == OP_BV_MUL || op == OP_BV_UREM;
}

static Term times(Terms *terms, Term a, Term b) {
  return bv_is_one(terms, a) ? b : bv_fold(terms, OP_BV_MUL, a, b);
}

static void add(BvPolynomial *polynomial, Term coefficient, Term term, unsigned depth);

static bool add_parts(BvPolynomial *polynomial, Term coefficient, Term term, unsigned depth) {
  Terms *terms = polynomial->terms;
  const TermInfo info = *term_info(terms, term);
  const uint32_t width = term_width(terms, term);
  if (info.op == OP_BV_ADD && info.arity <= BV_FLATTEN_LIMIT) {
    for (uint32_t i = 0; i < info.arity; i++)
      add(polynomial, coefficient, info.args[i], MIN(depth, 1));
  } else if (info.op == OP_BV_MUL && term_is_value(terms, info.args[0])) {
    add(polynomial, times(terms, coefficient, info.args[0]), info.args[1], 0);
  } else if (info.op == OP_BV_NOT) {
    const Term negated = times(terms, coefficient, bv_ones(terms, width));
    polynomial->constant = bv_fold(terms, OP_BV_ADD, polynomial->constant, negated);
    add(polynomial, negated, info.args[0], depth);
  } else if (shifted_term(terms, term)) {
    const Term scaled = bv_shift_by(terms, OP_BV_SHL, coefficient, term_width(terms, info.args[1]));
    add(polynomial, scaled, shifted_term(terms, term), depth);
  } else {
    return false;
  }
  return true;
}

static void add(BvPolynomial *polynomial, Term coefficient, Term term, unsigned depth) {
  Terms *terms = polynomial->terms;
  if (term_is_value(terms, term))
    polynomial->constant =
        bv_fold(terms, OP_BV_ADD, polynomial->constant, times(terms, coefficient, term));
  else if (!depth || !add_parts(polynomial, coefficient, term, depth - 1))
    vec_push(polynomial->monomials, (BvMonomial){coefficient, term});
}

void bv_polynomial_add(BvPolynomial *polynomial, Term coefficient, Term term) {
  add(polynomial, coefficient, term, READING_DEPTH);
}

static int compare_products(const void *left, const void *right) {
  return COMPARE(((const BvMonomial *)left)->product, ((const BvMonomial *)right)->product);
}

void bv_polynomial_collect(BvPolynomial *polynomial) {
  Terms *terms = polynomial->terms;
  BvMonomial *monomials = polynomial->monomials.data;
  const uint32_t count = polynomial->monomials.size;
  vec_sort(polynomial->monomials, compare_products);
  uint32_t kept = 0;
  for (uint32_t i = 0; i < count;) {
    BvMonomial sum = monomials[i++];
    for (; i < count && monomials[i].product == sum.product; i++)
      sum.coefficient = bv_fold(terms, OP_BV_ADD, sum.coefficient, monomials[i].coefficient);
    if (!bv_is_zero(terms, sum.coefficient))
      monomials[kept++] = sum;
  }
  polynomial->monomials.size = kept;
}

static Term monomial_term(Terms *terms, BvMonomial monomial) {
  if (bv_is_one(terms, monomial.coefficient))
    return monomial.product;
  const Sort sort = term_sort(terms, monomial.product);
  return bv_keep_binary(terms, OP_BV_MUL, sort, monomial.coefficient, monomial.product);
}

/* A bvnot or a shift, where `add_parts` would read the polynomial back from it. Or NO_TERM. */
static Term as_wiring(Terms *terms, BvMonomial monomial, Term constant) {
  if (bv_is_ones(terms, monomial.coefficient) && bv_is_ones(terms, constant))
    return bv_not(terms, monomial.product);
  uint32_t exponent = 0;
  if (!bv_is_zero(terms, constant) || !bv_is_power_of_two(terms, monomial.coefficient, &exponent))
    return NO_TERM;
  const Term shifted = bv_shift_by(terms, OP_BV_SHL, monomial.product, exponent);
  return shifted_term(terms, shifted) == monomial.product ? shifted : NO_TERM;
}

static Term as_sum(const BvPolynomial *polynomial) {
  Terms *terms = polynomial->terms;
  IdVec args = {0};
  vec_each (monomial, polynomial->monomials)
    vec_push(args, monomial_term(terms, *monomial));
  if (!args.size || !bv_is_zero(terms, polynomial->constant))
    vec_push(args, polynomial->constant);
  return bv_keep_all(terms, OP_BV_ADD, term_sort(terms, polynomial->constant), &args);
}

Term bv_polynomial_finish(BvPolynomial *polynomial) {
  bv_polynomial_collect(polynomial);
  Term result = NO_TERM;
  if (polynomial->monomials.size == 1)
    result = as_wiring(polynomial->terms, polynomial->monomials.data[0], polynomial->constant);
  if (!result)
    result = as_sum(polynomial);
  vec_free(polynomial->monomials);
  return result;
}

/* A longer product stays one factor, so repeated squaring stays a chain of squares. */
enum { MAX_FACTORS = 8 };

static uint32_t copy_factors(const Terms *terms, Term product, Term *factors) {
  const TermInfo *info = term_info(terms, product);
  if (info->op != OP_BV_MUL || info->arity > MAX_FACTORS || term_is_value(terms, info->args[0])) {
    factors[0] = product;
    return 1;
  }
  memcpy(factors, info->args, info->arity * sizeof(Term));
  return info->arity;
}

Term bv_multiply_products(Terms *terms, Term a, Term b) {
  if (!a || !b)
    return a ? a : b;
  Term factors[2 * MAX_FACTORS];
  uint32_t count = copy_factors(terms, a, factors);
  count += copy_factors(terms, b, factors + count);
  ids_sort(factors, count);
  return term_make(terms, OP_BV_MUL, term_sort(terms, a), 0, count, factors);
}
