/* Multiplying a polynomial out, to recognise identities that no bit-level search could prove. */
#include "theory/bitvec/rewrite/polynomial.h"

enum { EXPANSION_STEPS = 512 };

/* Adds coefficient * product * factor. The product may be NO_TERM. */
static void add_multiple(BvPolynomial *sum, Term coefficient, Term product, Term factor) {
  Terms *terms = sum->terms;
  BvPolynomial parts = bv_polynomial_new(terms, term_width(terms, factor));
  bv_polynomial_add(&parts, coefficient, factor);
  vec_each (part, parts.monomials) {
    const Term multiplied = bv_multiply_products(terms, product, part->product);
    vec_push(sum->monomials, (BvMonomial){part->coefficient, multiplied});
  }
  if (product)
    vec_push(sum->monomials, (BvMonomial){parts.constant, product});
  else
    sum->constant = bv_fold(terms, OP_BV_ADD, sum->constant, parts.constant);
  vec_free(parts.monomials);
}

/* A term that is equal to the factor and reads as a sum, or NO_TERM. */
static Term as_sum(Terms *terms, Term factor) {
  const TermInfo info = *term_info(terms, factor);
  if (info.op == OP_BV_NOT || (info.op == OP_BV_ADD && info.arity <= BV_FLATTEN_LIMIT))
    return factor;
  if (info.op != OP_BV_UREM)
    return NO_TERM;
  /* a % b = a - b * (a / b), also when b is zero. It helps only where the quotient is around. */
  const Term quotient = term_find(terms, OP_BV_UDIV, info.sort, 0, 2, info.args);
  if (!quotient)
    return NO_TERM;
  return bv_subtract(terms, info.args[0], bv_product(terms, (Term[]){info.args[1], quotient}, 2));
}

/* Adds the monomial with one factor multiplied out. False if it has no such factor. */
static bool distribute(BvPolynomial *sum, BvMonomial monomial) {
  Terms *terms = sum->terms;
  const bool is_product = term_op(terms, monomial.product) == OP_BV_MUL;
  const uint32_t count = is_product ? term_arity(terms, monomial.product) : 1;
  const Term *factors = is_product ? term_args(terms, monomial.product) : &monomial.product;
  if (term_is_value(terms, factors[0]))
    return false;
  for (uint32_t i = 0; i < count; i++) {
    const Term opened = as_sum(terms, factors[i]);
    if (!opened)
      continue;
    Term rest = NO_TERM;
    for (uint32_t j = 0; j < count; j++)
      if (j != i)
        rest = bv_multiply_products(terms, rest, factors[j]);
    add_multiple(sum, monomial.coefficient, rest, opened);
    return true;
  }
  return false;
}

Term bv_polynomial_expand_to_value(const BvPolynomial *polynomial) {
  BvPolynomial sum = {.terms = polynomial->terms, .constant = polynomial->constant};
  vec_each (monomial, polynomial->monomials)
    vec_push(sum.monomials, *monomial);
  /* The monomials are also the work list; one that was multiplied out is left as a zero. */
  const Term zero = bv_zero(sum.terms, term_width(sum.terms, sum.constant));
  for (uint32_t i = 0; i < sum.monomials.size && sum.monomials.size < EXPANSION_STEPS; i++)
    if (sum.monomials.data[i].coefficient != zero && distribute(&sum, sum.monomials.data[i]))
      sum.monomials.data[i].coefficient = zero;
  bv_polynomial_collect(&sum);
  const Term value = sum.monomials.size ? NO_TERM : sum.constant;
  vec_free(sum.monomials);
  return value;
}
