/* Polynomials modulo 2^width, and the terms that stand for them.
 *
 * A sum is a bvadd of monomials in the order of their products, with the constant last. A monomial
 * is its product, or (bvmul coefficient product). A product is any other term, or a bvmul of sorted
 * factors. Coefficients are multiplied into sums, but sums into each other only to compare them:
 * that would turn one multiplier circuit into many.
 */
#ifndef DECORUM_THEORY_BITVEC_REWRITE_POLYNOMIAL_H
#define DECORUM_THEORY_BITVEC_REWRITE_POLYNOMIAL_H

#include "theory/bitvec/rewrite/build.h"

typedef struct BvMonomial {
  Term coefficient; /* a value */
  Term product;
} BvMonomial;

typedef struct BvPolynomial {
  Terms *terms;
  Term constant;
  VEC(BvMonomial) monomials;
} BvPolynomial;

/* Zero. The caller frees `monomials`. */
BvPolynomial bv_polynomial_new(Terms *terms, uint32_t width);

/* a - b, not yet collected. */
BvPolynomial bv_polynomial_difference(Terms *terms, Term a, Term b);

/* Whether a term is more than one unknown to a polynomial. */
bool bv_is_arithmetic(const Terms *terms, Term term);

/* Adds coefficient * term. A bvnot and a shift to the left are read as arithmetic. */
void bv_polynomial_add(BvPolynomial *polynomial, Term coefficient, Term term);

/* Sorts the monomials, merges equal products and drops zeros. */
void bv_polynomial_collect(BvPolynomial *polynomial);

/* The term of a polynomial, which is freed. */
Term bv_polynomial_finish(BvPolynomial *polynomial);

/* The product of two products, either of which may be NO_TERM for the empty one. */
Term bv_multiply_products(Terms *terms, Term a, Term b);

/* The value that a collected polynomial always has, if multiplying it out shows one within a
 * bounded effort. Otherwise NO_TERM. */
Term bv_polynomial_expand_to_value(const BvPolynomial *polynomial);

#endif
