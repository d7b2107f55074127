/* Small validity checks about definitions, in a search of their own.
 *
 * Recursive functions are uninterpreted in it. Each check gets a fixed amount of work, and "not
 * proved" is always a safe answer.
 */
#ifndef DECORUM_THEORY_RECURSION_PROVER_H
#define DECORUM_THEORY_RECURSION_PROVER_H

#include "combine/theory.h"

/* Starts as {.terms = terms, .outer = budget}. */
typedef struct Prover {
  Terms *terms;
  Budget *outer;
  struct Solver *subsolver;
  uint32_t checks;
} Prover;

void prover_free(Prover *prover);

/* Both are closed formulas in normal form. */
bool prove(Prover *prover, Term hypothesis, Term goal);

#endif
