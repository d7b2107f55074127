/* Users' theories: decision procedures for conjunctions, behind the interface of a theory.
 *
 * Their terms live on the e-graph. At a final check each procedure gets the flat literals over the
 * classes, the disequalities known so far, and the size that the bounds give each sort.
 *
 * If it finds a model that gives two classes one value, the search decides their equality, and so
 * the arrangement grows only where it must. If it finds none, the sizes are widened and the
 * literals dropped for as long as that stays so, and the rest is a clause: these literals need a
 * size outside that range. The size just above the range is mincard, and the bounds carry it to
 * every other theory. That is both methods of Tinelli and Zarba: Figure 1 where the next size fails
 * in another theory, Figure 2 where there is only one, and Figure 3 where all but one theory are
 * smooth.
 */
#ifndef DECORUM_THEORY_USER_USER_H
#define DECORUM_THEORY_USER_USER_H

#include "combine/theory.h"

extern const TheorySolver user_solver;

#endif
