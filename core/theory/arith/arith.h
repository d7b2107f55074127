/* Linear arithmetic over Int and Real, with nonlinear products abstracted.
 *
 * Each leaf of a linear term is a variable of the simplex (simplex.h), and so is each combination
 * that an atom compares with a number. A literal is then a bound on one variable. Bounds imply
 * other atoms, directly and through one definition, and the simplex keeps a rational solution for
 * them. Where the atoms are mostly differences, a graph does both (difference.c).
 *
 * A final check repairs what that solution may still get wrong, in this order: integers with
 * fractional values (integer.h), and disequalities. Those that keep failing are split into
 * inequalities, or spelled out over the values of their terms (enumerate.c). Products come after
 * the other theories have had their say (nonlinear/nonlinear.h).
 */
#ifndef DECORUM_THEORY_ARITH_ARITH_H
#define DECORUM_THEORY_ARITH_ARITH_H

#include "combine/theory.h"

extern const TheorySolver arith_solver;
extern const struct TheoryPreprocessor arith_preprocessor;

#endif
