/* Nonlinear arithmetic by linear lemmas (Cimatti et al., "Incremental Linearization"; Bjørner and
 * Nachmanson, "Arithmetic Solving in Z3").
 *
 * A product of leaves is one more variable of the simplex. Once the theories agree on a candidate,
 * a *round* looks at the relevant products whose values are wrong. It first tries to repair the
 * candidate, by holding enough factors at their values that the rest is linear. Failing that it
 * adds a few lemmas that the candidate violates, of the first kind that has any:
 *
 *   1. linear consequences of the equalities, from a partial Gröbner basis
 *   2. bounds from interval propagation, and the laws of zero, one and signs
 *   3. products of two asserted inequalities
 *   4. order: multiples of one factor compare as their cofactors do
 *   5. sums of two such products, in which a product without a variable cancels
 *   6. congruence, monotonicity and tangent planes at the candidate's point
 *
 * A search without relevancy that needs more than a few rounds first gets all the cases of each
 * wrong product, by the signs of its parts or by the values of a small integer.
 *
 * Nearly every lemma says that a product of two nonnegative sums is nonnegative. An atom that only
 * such lemmas contain is optional, so it costs no decision after the round that asked for it.
 *
 * The last kind never runs out, so rounds have an allowance. When that is spent the rest of the
 * final check gets its turn, and the allowance is renewed only if nothing else is incomplete.
 */
#ifndef DECORUM_THEORY_ARITH_NONLINEAR_NONLINEAR_H
#define DECORUM_THEORY_ARITH_NONLINEAR_NONLINEAR_H

#include "theory/arith/simplex.h"

struct Arith;

typedef struct Product {
  Term term;
  ArithVar var;
  IdVec factors; /* originals, in ascending order */
} Product;

/* What starts anew with each check. */
typedef struct Effort {
  uint64_t check;
  uint64_t start; /* the budget's work then */
  uint64_t spent;
  uint64_t allowance;
  uint64_t algebra; /* work on the steps that use polynomials */
  uint32_t rounds;
  uint32_t repairs;
  uint32_t next_repair; /* a round */
} Effort;

typedef struct Nonlinear {
  VEC(Product) products;
  IdVec product_ids; /* by variable: an index into `products`, from one */
  Map by_factors;    /* the same, by the sum of the hashes of the factors */
  IdVec is_factor;   /* by variable */
  IdVec divisions;   /* leaves whose divisor is no numeral */
  Map clauses;       /* hashes of the lemmas */
  Effort effort;
  bool repaired; /* the assignment is one that a repair has found */
  bool paused;   /* the last round was not run, for want of allowance */
} Nonlinear;

void nonlinear_add_product(struct Arith *arith, Term term);
void nonlinear_free(Nonlinear *nonlinear);

/* Entries of the TheorySolver. */
void nonlinear_refine(void *theory);
void nonlinear_resume(void *theory);

static inline bool nonlinear_involves(const Nonlinear *nonlinear, ArithVar var) {
  return ids_get(&nonlinear->product_ids, var) || ids_get(&nonlinear->is_factor, var);
}

#endif
