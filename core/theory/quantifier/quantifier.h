/* Quantifiers, by witnesses and instances.
 *
 * A quantifier is an atom. If it is false, witnesses falsify its body; if it is true, it implies
 * its instances. The candidate model says which: only an instance that it does not satisfy is
 * added, and a candidate that satisfies every true quantifier that matters is accepted.
 *
 * The search alternates between two modes. While sorts are *open*, variables range over the ground
 * terms. That refutes every unsatisfiable set of *stratified* quantifiers, whose instances cannot
 * go on making new elements; the Bernays-Schoenfinkel-Ramsey class is one. In the *finite* mode it
 * first decides that the sorts are small, and instantiates with their elements. That finds a model
 * if a finite one exists, and decides all quantifiers over bounded sorts. For any other problem
 * each mode has an allowance that doubles a few times, and then the theory gives up.
 */
#ifndef DECORUM_THEORY_QUANTIFIER_QUANTIFIER_H
#define DECORUM_THEORY_QUANTIFIER_QUANTIFIER_H

#include "combine/theory.h"

extern const TheorySolver quantifier_solver;

Term rewrite_quantifier(Terms *terms, Application application);

#endif
