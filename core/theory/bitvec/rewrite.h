/* The word-level normal form of bit-vector terms, under the contract of term/rewrite.h.
 *
 * Only these operators remain: concat, extract, sign_extend, bvnot, bvand, bvor, bvxor, bvadd,
 * bvmul, bvudiv, bvurem, the three shifts by an amount that is not a value, bvult and bvslt.
 *
 * Sums and products are polynomials (theory/bitvec/rewrite/polynomial.h), which is what a SAT
 * engine cannot find out for itself. Operators on one bit become Boolean connectives: such a term
 * is a value, an `ite` over the two values, or a leaf whose atom is (= leaf #b1). Moving bits
 * around is free once they are blasted, so slices are simplified only where that uncovers an
 * equality.
 */
#ifndef DECORUM_THEORY_BITVEC_REWRITE_H
#define DECORUM_THEORY_BITVEC_REWRITE_H

#include "term/rewrite.h"

Term rewrite_bitvec(Terms *terms, Application application);

/* The equality of two terms of one bit-vector sort. */
Term rewrite_bitvec_eq(Terms *terms, Term a, Term b);

/* After the rules that every `ite` has. NO_TERM if nothing applies. */
Term rewrite_bitvec_ite(Terms *terms, Term condition, Term then, Term otherwise);

/* Looks for a definition of an eligible constant that holds just when `equality` does, for some
 * values of the witnesses in it. The caller checks that the constant does not occur in it.
 *
 * Any formula may be passed: over one bit, an equality is a negation or an equivalence. */
bool solve_bitvec_eq(Terms *terms, Term equality, bool (*eligible)(void *context, Term constant),
                     void *context, Term *constant, Term *definition);

#endif
