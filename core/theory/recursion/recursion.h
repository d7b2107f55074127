/* Recursive definitions, as the bridging functions of Chocron, Fontaine and Ringeissen.
 *
 * A call is an uninterpreted application until a lemma says more, and lemmas come in three layers.
 *
 * 1. A structural function (definition.h) is instantiated wherever its argument's class has a
 *    constructor (Section 4), and each call gets the invariants proved of it (invariant.h).
 * 2. For measures (measure.h) nothing else is unrolled. A class without a constructor takes a value
 *    from the stock of its vector (stock.h). An empty stock is a lemma about the range, and a
 *    stock with fewer values than classes is a pool for counting (Section 5).
 * 3. If the model then falsifies an assertion, the calls that are to blame are unfolded once more,
 *    shallow models first (depth.c), until an effort limit makes the answer `unknown`.
 *
 * A definition that is not proved consistent is unfolded only under the condition that the call
 * terminates. Such lemmas hold of the function's least fixed point, so they never contradict each
 * other, and may outlive the definition.
 */
#ifndef DECORUM_THEORY_RECURSION_RECURSION_H
#define DECORUM_THEORY_RECURSION_RECURSION_H

#include "combine/theory.h"

extern const TheorySolver recursion_solver;

#endif
