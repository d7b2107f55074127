/* Linear combinations of terms, as the rewriter and the arithmetic theory take them apart.
 *
 * A *leaf* is a numeric term that is no numeral, sum, multiple or OP_TO_REAL, or a sum that was too
 * long to open. Leaves keep their own sort, so one combination may mix Int and Real.
 */
#ifndef DECORUM_THEORY_ARITH_LINEAR_H
#define DECORUM_THEORY_ARITH_LINEAR_H

#include "term/numeral.h"

typedef struct Monomial {
  Term leaf;
  Rational coefficient;
} Monomial;

/* A zeroed one is 0. It is *tidy* if its leaves ascend and no coefficient is zero. */
typedef struct Linear {
  VEC(Monomial) monomials;
  Rational constant;
} Linear;

/* Sums with more arguments stay leaves of other sums, so that a deep one is not quadratic. */
enum { LINEAR_OPEN_LIMIT = 24 };

void linear_free(Linear *linear);
void linear_push(Linear *linear, Term leaf, const Rational *coefficient);
void linear_push_multiples(Linear *result, const Linear *linear, const Rational *factor);

/* Adds a multiple of a normal term, which stays closed if it is a sum of more than `limit`. */
void linear_add(Linear *linear, const Terms *terms, Term term, const Rational *factor,
                uint32_t limit);

/* a - b, added in that way; `b` may be NO_TERM. */
Linear linear_difference(const Terms *terms, Term a, Term b, uint32_t limit);

void linear_tidy(Linear *linear);

/* Tidies, and opens the sums among the leaves at any depth, each of them once. Returns the number
 * of summands that they had. */
uint64_t linear_expand(Linear *linear, const Terms *terms);

/* sum += factor * addend, for tidy monomials; the constants are left alone. */
void linear_merge(Linear *sum, const Linear *addend, const Rational *factor);

/* Of a leaf that occurs in a tidy combination. */
const Rational *linear_coefficient(const Linear *linear, Term leaf);

void linear_scale(Linear *linear, const Rational *factor);

/* Scales a tidy combination with leaves until its coefficients are coprime integers, the first of
 * them positive. True if the factor was negative. */
bool linear_make_primitive(Linear *linear);

bool linear_has_only_int_leaves(const Linear *linear, const Terms *terms);

/* The leaf, under OP_TO_REAL if its sort is not `sort`. */
Term leaf_as(Terms *terms, Term leaf, Sort sort);

/* The normal term of a tidy combination. */
Term linear_term(const Linear *linear, Terms *terms, Sort sort);

/* Whether linear_add would look inside a normal term, given no limit. */
bool term_is_linear_compound(const Terms *terms, Term term);

#endif
