/* A query as independent parts: it is satisfiable just when each part is.
 *
 * Two conjuncts are in one part if they share a declared symbol, a recursive function, an operator
 * that the theories leave open, or a *confined* sort. A declared sort is confined if the query can
 * limit its size, by an operator with TRAIT_CONFINES or TRAIT_CONFINES_INDEX. Every other sort can
 * grow in any model, so parts that only share those can be given one model together.
 */
#ifndef DECORUM_CACHE_QUERY_H
#define DECORUM_CACHE_QUERY_H

#include "cache/numbering.h"
#include "cache/store.h"

/* Beyond this, the smallest parts count as one. */
enum { MOST_PARTS = 16 };

typedef struct Part {
  IdVec conjuncts; /* as they were asserted */
  uint32_t size;   /* in terms, roughly */

  /* See verdict.h. */
  IdVec ordered; /* the conjuncts in the order of the digest */
  Numbering numbering;
  Key digest;
} Part;

typedef struct Query {
  Terms *terms;
  VEC(Part) parts; /* the largest first */
  Map confined;
  uint32_t size;
} Query;

Query query_split(Terms *terms, const IdVec *formulas);
void query_free(Query *query);

/* A set of parts: bit n is part n. */
typedef uint32_t PartSet;

static inline PartSet query_all_parts(const Query *query) {
  return (1U << query->parts.size) - 1;
}

/* Visits the number of each part in a set. */
#define parts_each(number, set)                                                                    \
  for (uint32_t number = 0; (set) >> number; number++)                                             \
    if ((set) >> number & 1)

uint32_t query_size(const Query *query, PartSet parts);
void query_conjuncts(const Query *query, PartSet parts, IdVec *conjuncts);

#endif
