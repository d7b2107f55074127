/* From a rational solution to one where the integer variables are integers.
 *
 * The cheap steps come first: the GCD test on rows, and a short branch and bound on the variables.
 * That can run for ever on a thin or unbounded polyhedron, so the next step changes coordinates
 * (lattice.h) and searches along the directions in which the polyhedron is bounded, thinnest first.
 * Once those are integers the rest is wide, and rounding the centre of a cube finishes the job.
 *
 * All this uses bounds that are retracted again, so it leaves no atoms behind. When its node limit
 * is reached it hands a direction to the caller to branch on or cut. The SAT search learns from its
 * failures, so the next search here waits until that has had as many pivots as this one wasted.
 */
#ifndef DECORUM_THEORY_ARITH_INTEGER_H
#define DECORUM_THEORY_ARITH_INTEGER_H

#include "theory/arith/simplex.h"

typedef struct Integers {
  IdVec originals;    /* those that are integers; the owner frees it */
  uint64_t resume_at; /* the count of pivots from which on it searches again */
} Integers;

/* Starts from a feasible assignment. INFEASIBLE comes with a conflict. UNDECIDED, unless the budget
 * stopped, comes with an integer combination of originals whose value is fractional. */
Feasibility integers_check(Integers *integers, Simplex *simplex, Linear *direction);

/* branch.c: searches depth first until all `directions` are integers, splitting on the first that
 * is not. Keeps the assignment that it finds, and no bound. */
Feasibility branch_and_bound(Simplex *simplex, const IdVec *directions, uint32_t node_limit);

/* The first variable that should be an integer and is not, or zero. */
ArithVar first_fractional(Simplex *simplex, const IdVec *vars);

#endif
