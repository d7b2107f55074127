/* Bit-vectors, by translation into circuits.
 *
 * A term is *blasted* into one signal for each bit (gates.h), and an atom's literal is that of its
 * signal, so the SAT engine does the reasoning. Three things are put off, because most problems
 * never need them:
 *
 * - A shared leaf has no bits until a circuit reads it. Until then it takes the value of its class.
 * - An equality between wide shared terms is left to the e-graph, and gets its circuit only when
 *   the values of its sides contradict it (shared.c).
 * - A wide product or division is a fresh word, until candidate models have got it wrong often
 *   enough (abstract.c).
 */
#ifndef DECORUM_THEORY_BITVEC_BITVEC_H
#define DECORUM_THEORY_BITVEC_BITVEC_H

#include "combine/theory.h"

extern const TheorySolver bitvec_solver;
extern const struct TheoryPreprocessor bitvec_preprocessor;

#endif
