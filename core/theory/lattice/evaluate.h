/* Lattices in a model. They are lattices on the whole sort by the way that they are stored.
 *
 * The first elements of the sort stand for given sets, the *generators*. All their intersections
 * form a lattice under inclusion, and get elements too: at once in a finite sort, and otherwise
 * when they turn up. Every other element is *spare*: it lies between bottom and top, and is
 * incomparable with all else. A sort without generators has element 0 at the bottom and element 1,
 * if there is one, at the top.
 */
#ifndef DECORUM_THEORY_LATTICE_EVALUATE_H
#define DECORUM_THEORY_LATTICE_EVALUATE_H

#include "model/semantics.h"

/* Copies `count` sets of `words` words each. False unless they differ and the sort has the right
 * size for their lattice; its operators then have no value. */
bool model_add_lattice(Model *model, Sort sort, const uint64_t *sets, uint32_t count,
                       uint32_t words);

/* The sorts that model_add_lattice was called for, and then NO_SORT. */
Sort model_lattice_sort(Model *model, uint32_t number);

/* The sets that it was given for that one. */
const uint64_t *model_lattice_generators(Model *model, uint32_t number, uint32_t *count,
                                         uint32_t *words);

extern const Semantics lattice_semantics;

#endif
