/* The normal form of arithmetic.
 *
 * A numeric term is a numeral, a leaf (see theory/arith/linear.h), (* numeral leaf), or an OP_ADD
 * of those in order of their leaves, the numeral last. OP_TO_REAL is only over a leaf. The leaves
 * that belong to arithmetic are products of other leaves, OP_TO_INT, OP_DIV by a numeral above one,
 * and OP_DIV, OP_MOD or OP_DIVIDE by a term that may be zero.
 *
 * An inequality is (<= p numeral), over Real also (>= p numeral), or the negation of one. Here p
 * has coprime integer coefficients, the first positive, and no constant; it is Int if all its
 * leaves are. An equality relates such a p to a numeral, or a leaf to a leaf.
 */
#ifndef DECORUM_THEORY_ARITH_REWRITE_H
#define DECORUM_THEORY_ARITH_REWRITE_H

#include "term/rewrite.h"
#include "theory/arith/linear.h"

/* For the descriptor. */
Term rewrite_arith(Terms *terms, Application application);
Term rewrite_arith_eq(Terms *terms, Term a, Term b);

/* The arguments are normal, and have one sort. */
Term term_add(Terms *terms, Term a, Term b);
Term term_sub(Terms *terms, Term a, Term b);
Term term_mul(Terms *terms, Term a, Term b);
Term term_scale(Terms *terms, Term a, const Rational *factor);

/* These two also compare an Int with a Real. */
Term term_le(Terms *terms, Term a, Term b);
Term term_lt(Terms *terms, Term a, Term b);

/* Solves a normal equality for an eligible constant. The definition has the constant's sort, and
 * may still contain it inside a leaf, as in x = f(x) + 1: the caller checks for cycles. */
bool solve_arith_eq(Terms *terms, Term equality, bool (*eligible)(void *context, Term constant),
                    void *context, Term *constant, Term *definition);

#endif
