/* Counting: refutes pigeonholes in one step, where resolution needs exponentially many.
 *
 * A pool is a set of classes that draw their values from one finite domain. If more of them than
 * there are values differ pairwise, that clique is a conflict. If there are too many but no such
 * clique is known, the search is made to try merging some; each merge that it refutes is a new
 * edge.
 */
#ifndef DECORUM_COMBINE_COUNTING_H
#define DECORUM_COMBINE_COUNTING_H

#include "combine/theory.h"

typedef struct Pool {
  Sort sort;
  uint64_t size; /* the number of values, given the upper bounds of the sort's declared parts */
  const Node *members; /* of different classes */
  uint32_t count;
  /* Appends true literals that put a member into the pool. NULL if its sort is reason enough. */
  void (*explain)(void *context, Node member, IdVec *reasons);
  void *context;
} Pool;

/* Reports a conflict if it finds a clique that is too large, and returns true. */
bool pool_refute(Combiner *combiner, const Pool *pool);

/* The same; failing that it proposes merges, while they are affordable. True if it did either. */
bool pool_count(Combiner *combiner, const Pool *pool);

/* How many classes a sort has, compared or not. */
uint32_t count_classes(Combiner *combiner, Sort sort);

/* pool_count for the compared classes of a sort. */
bool count_sort(Combiner *combiner, Sort sort);

#endif
