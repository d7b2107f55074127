/* Finite sets and bags (Ranise et al., Sections 9 and 10).
 *
 * Both map elements to *cells*, a membership or a count, and every operator works cell by cell. The
 * paper instantiates each operator at every element. Here a cell of an operator's term is defined
 * when it is created, and cells are created only where a candidate model is wrong.
 *
 * The candidate computes each class from one of its operators, or, if it has none that can be
 * computed, from the cells that are known. Where another operator of the class or a known cell
 * disagrees at some element, that element gets its cells. Collections that must differ and do not
 * get the paper's witness: an element at which they do.
 */
#ifndef DECORUM_THEORY_COLLECTION_COLLECTION_H
#define DECORUM_THEORY_COLLECTION_COLLECTION_H

#include "combine/theory.h"

/* One serves sets, and another bags. */
extern const TheorySolver collection_solver;

Term rewrite_collection(Terms *terms, Application application);

#endif
