/* Repairing bounds without pivots, as Bellman and Ford relax edges.
 *
 * Pivoting along a chain such as x1 < x2 < ... fills the tableau quadratically. Moving originals
 * one way only, each as far as its short constraints ask and after those that push it (Goldberg and
 * Radzik), takes linear time. Where that runs into a cycle or meets a bound, the constraints
 * on the way may add up to a conflict. Otherwise the values are put back, and pivots take over.
 */
#ifndef DECORUM_THEORY_ARITH_RELAX_H
#define DECORUM_THEORY_ARITH_RELAX_H

#include "theory/arith/simplex.h"

/* Starts with no suspects. FEASIBLE if `goal`, which is violated, has been repaired and nothing
 * else broken; INFEASIBLE comes with a conflict. After a failure it does nothing until pivots have
 * done more work than it wasted. */
Feasibility relax(Simplex *simplex, ArithVar goal);

#endif
