/* Counterexamples among bit-vectors that are too many to list, by a search of their own. */
#ifndef DECORUM_THEORY_AXIOM_WORDS_H
#define DECORUM_THEORY_AXIOM_WORDS_H

#include "model/evaluate_axiom.h"

WordSolver solve_words;

#endif
