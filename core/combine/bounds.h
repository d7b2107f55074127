/* The sizes of declared sorts, as literals.
 *
 * A declared sort has the size of its smallest true (_ fmf.card S k), and is infinite if none is
 * true. Its *elements* are witnesses that list its values in order of first appearance, so that a
 * sort of size k is exactly its first k elements, and no two models differ only in their order.
 */
#ifndef DECORUM_COMBINE_BOUNDS_H
#define DECORUM_COMBINE_BOUNDS_H

#include "combine/theory.h"

/* Appends the true literals that keep the sort from being larger than it is. */
void bounds_explain_upper(Combiner *combiner, Sort sort, IdVec *reasons);

/* Appends literals of which one holds if the sort has fewer than `count` values. It has at least
 * that many under the current assignment. */
void bounds_fewer_than(Combiner *combiner, Sort sort, uint64_t count, IdVec *lits);

/* Element `number`, from 0. It differs from the earlier ones if the sort has room. */
Node bounds_element(Combiner *combiner, Sort declared, uint32_t number);

/* How many elements have been made. */
uint32_t bounds_element_count(Combiner *combiner, Sort declared);

/* The size that the false literals among the given ones demand. */
uint32_t bounds_given_least(Combiner *combiner, Sort declared);

/* In a final check of a bounded sort: appends the elements that have been made and are within the
 * bound. If some class holds none of them, it adds clauses that see to that and returns false. */
bool bounds_name_classes(Combiner *combiner, Sort declared, IdVec *elements);

#endif
