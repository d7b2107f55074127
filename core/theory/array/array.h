/* Extensional arrays, by lemmas on demand.
 *
 * The classes of an array sort are the vertices of a graph, and each store is an edge between its
 * result and its base, marked with the key of its index. Two arrays that are joined by a path with
 * no edge marked k agree at k (Christ and Hoenicke call this weak equivalence). So the classes that
 * are joined in this way form a *region* for k, with one cell. Selects, stores and constant arrays
 * *read* the cells of their regions; two reads of one cell that disagree yield a lemma for the path
 * between them.
 *
 * Without such a conflict the regions are the model. Cells that nobody reads come from a background
 * array, chosen for each component so that it differs from the others where there is room. Arrays
 * that must differ and still do not get the witness of Ranise et al., Section 8.
 *
 * A lambda is a vertex like any other, with a lemma for each select from it; see lambda.c.
 */
#ifndef DECORUM_THEORY_ARRAY_ARRAY_H
#define DECORUM_THEORY_ARRAY_ARRAY_H

#include "combine/theory.h"

extern const TheorySolver array_solver;
extern const struct TheoryPreprocessor array_preprocessor;

#endif
