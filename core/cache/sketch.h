/* Sketches: a few numbers from which the overlap of two queries can be estimated.
 *
 * The colours of a query's terms are dealt into buckets, and each bucket keeps its lowest (Broder's
 * min-hash, with one permutation). An edit changes few terms and so few buckets. One half of a
 * sketch is of colours with names, and the other half of colours without. An *anchor* is the key of
 * a few buckets, and leads to the query that last had those.
 */
#ifndef DECORUM_CACHE_SKETCH_H
#define DECORUM_CACHE_SKETCH_H

#include "cache/cache.h"
#include "cache/colour.h"

enum { SKETCH_BUCKETS = 16, SKETCH_ANCHORS = 6 };

typedef struct Sketch {
  uint32_t lowest[2][SKETCH_BUCKETS];
} Sketch;

/* Of the conjuncts in focus. */
Sketch sketch_of(Colours *colours);

Key sketch_anchor(const DecorumCache *cache, const Sketch *sketch, uint32_t number);

/* From 0 to 1. */
double sketch_likeness(const Sketch *a, const Sketch *b);

#endif
