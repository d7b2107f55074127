/* Bounded lattices on declared sorts (Tinelli and Zarba, Section 6.4, with absorption).
 *
 * The joins and meets among the classes force an order on them, which Skolem's rules find in
 * polynomial time. Classes that lie below each other are equal. If there are none, the order's
 * Dedekind-MacNeille completion is a lattice with the same joins and meets, and any number of
 * further elements can be added to it, unless its top is its bottom.
 *
 * Where a bound leaves no room for the completion, the joins that are missing become terms, and so
 * have to find a place among the sort's elements.
 */
#ifndef DECORUM_THEORY_LATTICE_LATTICE_H
#define DECORUM_THEORY_LATTICE_LATTICE_H

#include "combine/theory.h"

extern const TheorySolver lattice_solver;

Term rewrite_lattice(Terms *terms, Application application);

#endif
