/* Counterexamples among bit-vectors that are too many to list, by a search of their own. */
#ifndef DECORUM_THEORY_QUANTIFIER_WORDS_H
#define DECORUM_THEORY_QUANTIFIER_WORDS_H

#include "theory/quantifier/evaluate.h"

WordSolver solve_words;

#endif
