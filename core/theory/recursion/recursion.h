/* Recursive functions (define-fun-rec), by unfolding, induction and counting.
 *
 * A call is an uninterpreted application until a lemma says more. Lemmas come in three layers, and
 * a final check goes on to the next only if the last has added nothing.
 *
 * 1. Instantiation (instantiate.c). A function that recurses on the fields of a datatype is
 *    *structural* (definition.h). A call of one is unfolded wherever its argument's class has a
 *    constructor: x = cons(a, y) gives len(x) = 1 + len(y). Each call also gets the invariants that
 *    induction has proved of its function (invariant.h), such as len(x) >= 0.
 * 2. Counting. Length, size and height are *measures* (measure.h), the bridging functions of
 *    Chocron, Fontaine and Ringeissen, and need no further unfolding. Arithmetic gives each class
 *    of the datatype a vector of measures (classes.c), and the values with that vector are the
 *    class's *value domain* (value_domain.h). An empty domain yields a lemma about the range of the
 *    measures (range.c). One with fewer values than distinct classes yields a pigeonhole conflict
 *    (pigeonhole.c). Otherwise each class takes a value from its domain. This is their Section 5.
 * 3. Refinement (refine.c). If the model then falsifies an assertion, the calls that it gets wrong
 *    are unfolded once more, shallow models first (depth.c), until a limit on effort (effort.c)
 *    makes the answer `unknown`.
 *
 * A definition that is not proved consistent (totality.c) is unfolded only under the condition that
 * the call terminates. Such lemmas hold of the function's least fixed point, so they never
 * contradict each other, and may outlive the definition.
 */
#ifndef DECORUM_THEORY_RECURSION_RECURSION_H
#define DECORUM_THEORY_RECURSION_RECURSION_H

#include "combine/theory.h"

extern const TheorySolver recursion_solver;

#endif
