/* Cached instances: how the search for a similar goal won, and the instances that it needed.
 *
 * The goals of one program share a prelude that dwarfs them, so a sketch of the whole query cannot
 * tell them apart. These entries are found by the anchors of the *goal* alone: the conjuncts of the
 * innermost scope that are no axioms. They hold only hints, so a wrong one costs time and no more.
 */
#ifndef DECORUM_CACHE_INSTANCES_H
#define DECORUM_CACHE_INSTANCES_H

#include "cache/sketch.h"
#include "combine/theory.h"

typedef struct CachedInstances {
  Attempts attempts; /* as they were in the search that won; only the strategy and the turns */
  Guide guide;
} CachedInstances;

/* `formulas` are the raw assertions of the innermost scope, and the assumptions. */
Sketch sketch_of_goal(const Terms *terms, const IdVec *formulas);

/* Fills a zeroed `found` with the entry of the most similar goal. False if there is none. */
bool instances_recall(DecorumCache *cache, const Sketch *goal, CachedInstances *found);
void instances_store(DecorumCache *cache, const Sketch *goal, const CachedInstances *instances);

#endif
