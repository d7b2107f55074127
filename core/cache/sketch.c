#include "cache/sketch.h"

#include "util/hash.h"

#define EMPTY UINT32_MAX

/* Queries with the same shapes are more often unrelated than those with the same names. */
static const double SHAPE_WEIGHT = 0.75;

Sketch sketch_of(Colours *colours) {
  Sketch sketch;
  memset(&sketch, 0xff, sizeof sketch);
  for (int spelled = 0; spelled < 2; spelled++) {
    colours_paint(colours, spelled);
    vec_each (term, colours->nodes) {
      if (term_is_value(colours->terms, *term))
        continue;
      const uint32_t hash = hash_word(colours->of_terms[*term]);
      uint32_t *lowest = &sketch.lowest[spelled][hash % SKETCH_BUCKETS];
      *lowest = MIN(*lowest, hash);
    }
  }
  return sketch;
}

/* Wide anchors are rarely taken over by another query, and narrow ones survive large edits. A
 * bucket that is empty borrows from the next. */
Key sketch_anchor(const DecorumCache *cache, const Sketch *sketch, uint32_t number) {
  static const struct {
    uint8_t spelled, first, count;
  } bands[SKETCH_ANCHORS] = {{1, 0, 6}, {1, 6, 3}, {1, 9, 2}, {1, 13, 1}, {0, 0, 6}, {0, 10, 2}};
  const uint32_t *lowest = sketch->lowest[bands[number].spelled];
  uint32_t words[1 + SKETCH_BUCKETS] = {number};
  for (uint32_t i = 0; i < bands[number].count; i++) {
    words[1 + i] = EMPTY;
    for (uint32_t step = 0; step < SKETCH_BUCKETS && words[1 + i] == EMPTY; step++)
      words[1 + i] = lowest[(bands[number].first + i + step) % SKETCH_BUCKETS];
  }
  return cache_key(cache, KEY_ANCHOR, words, sizeof words);
}

static double overlap(const uint32_t *a, const uint32_t *b) {
  uint32_t filled = 0;
  uint32_t equal = 0;
  for (uint32_t i = 0; i < SKETCH_BUCKETS; i++) {
    filled += a[i] != EMPTY || b[i] != EMPTY;
    equal += a[i] != EMPTY && a[i] == b[i];
  }
  return filled ? (double)equal / filled : 0;
}

double sketch_likeness(const Sketch *a, const Sketch *b) {
  const double shapes = SHAPE_WEIGHT * overlap(a->lowest[0], b->lowest[0]);
  const double names = overlap(a->lowest[1], b->lowest[1]);
  return MAX(shapes, names);
}
