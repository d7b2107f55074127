/* Partial evaluation: unfolds the calls that are sure to make progress, and rewrites.
 *
 * Those are calls of a function without recursion, of a structural one on a constructor, and of a
 * closed, terminating one on values. The result equals the term under every solution of the
 * definitions.
 */
#ifndef DECORUM_THEORY_RECURSION_REDUCE_H
#define DECORUM_THEORY_RECURSION_REDUCE_H

#include "theory/recursion/definition.h"

/* Starts as {.definitions = definitions}. Whatever is put into `results` is substituted. */
typedef struct Reducer {
  Definitions *definitions;
  Map results;
  Map bodies; /* of the calls that have been entered */
} Reducer;

void reducer_clear(Reducer *reducer);

/* Of a closed normal term. Calls stay folded once the work has reached a limit. */
Term reduce(Reducer *reducer, Term term);

#endif
