/* Whether formulas are the same, up to the order and nesting of commutative operators, after their
 * constants have been permuted. */
#ifndef DECORUM_PREPROCESS_INVARIANCE_H
#define DECORUM_PREPROCESS_INVARIANCE_H

#include "term/term.h"
#include "util/budget.h"

/* True only if that is so for every permutation of `constants`. Each step of work is taken from
 * `allowance`, and the answer is false once that is gone. */
bool is_invariant(Terms *terms, Budget *budget, const IdVec *formulas, const IdVec *constants,
                  int64_t *allowance);

/* Appends the arguments of an OP_AND or OP_OR, and of those with the same operator inside it. */
void flatten_junction(const Terms *terms, Term junction, int64_t *allowance, IdVec *leaves);

#endif
