/* The cone as polynomials, with its products written out, modulo its equalities.
 *
 * The equalities are completed towards a Gröbner basis, within limits. A *row* then equates the
 * normal form of a product with its variable, and the rows are kept in echelon form. Reducing by
 * both turns a polynomial back into a sum of the simplex's variables, wherever that is possible. So
 * congruence, distributivity and associativity need no lemmas of their own.
 */
#ifndef DECORUM_THEORY_ARITH_NONLINEAR_ALGEBRA_H
#define DECORUM_THEORY_ARITH_NONLINEAR_ALGEBRA_H

#include "theory/arith/nonlinear/polynomial.h"
#include "theory/arith/nonlinear/round.h"

typedef struct Constraint {
  Polynomial polynomial;
  Relation relation;
  Why why;
} Constraint;

typedef VEC(Constraint) Constraints;

typedef struct Algebra {
  Round *round;
  IdVec vars;            /* by unknown; the factors come first, so the others are eliminated */
  IdVec unknowns;        /* by variable */
  Constraints equations; /* of the basis and the rows, monic; empty once replaced */
  IdVec solved;          /* by unknown: the equation that it leads, from one */
  IdVec nonlinear;       /* the basis's other equations, from one */
  Map rows;              /* by leading power, likewise */
  uint64_t work_limit;   /* of the budget */
} Algebra;

/* groebner.c */

/* The first step: builds the basis and the rows, and adds lemmas for the linear equalities that
 * turn up. */
void refine_by_equalities(Algebra *algebra);
void algebra_free(Algebra *algebra);
void constraints_free(Constraints *constraints);

static inline bool algebra_is_done(const Algebra *algebra) {
  return round_is_full(algebra->round) ||
         budget_work(algebra->round->simplex->budget) > algebra->work_limit;
}

/* In normal form. Its polynomial is empty if it cannot be written. */
Constraint algebra_constraint(Algebra *algebra, const Fact *fact);

/* Adds the lemma for a constraint, if it is linear and violated. */
bool algebra_conclude(Algebra *algebra, Rule rule, const Constraint *constraint);

/* Linear but for its first `gaps` summands, or else the constraint 0 >= 0. */
Constraint algebra_product(Algebra *algebra, const Constraint *a, const Constraint *b,
                           uint32_t gaps);

/* Adds the lemma for the product of two constraints, if that is linear and violated. */
bool algebra_multiply(Algebra *algebra, Rule rule, const Constraint *a, const Constraint *b);

/* inequalities.c */

void refine_by_inequalities(Algebra *algebra);
void refine_by_resolution(Algebra *algebra);

/* order.c */
void refine_by_order(Algebra *algebra);

#endif
