#include "cache/instances.h"

#include "cache/anatomy.h"
#include "cache/bytes.h"

/* Of an entry and its signposts. It is part of their keys, so that others are not found. */
enum { VERSION = 1 };

static const double LEAST_LIKENESS = 0.5;

/* What an anchor leads to. Its layout is the machine's; on another, the key is not found. */
typedef struct Signpost {
  Key key;
  Sketch sketch;
} Signpost;

Sketch sketch_of_goal(const Terms *terms, const IdVec *formulas) {
  Map seen = {0};
  IdVec conjuncts = {0};
  IdVec goal = {0};
  vec_each (formula, *formulas)
    add_conjuncts(terms, *formula, &seen, &conjuncts);
  vec_each (conjunct, conjuncts)
    if (*conjunct & 1 || !op_has(term_op(terms, conjunct_term(*conjunct)), TRAIT_BINDER))
      vec_push(goal, *conjunct);
  Colours colours = colours_new(terms);
  colours_focus(&colours, goal.size ? &goal : &conjuncts);
  const Sketch sketch = sketch_of(&colours);
  colours_free(&colours);
  vec_free(goal);
  vec_free(conjuncts);
  map_free(&seen);
  return sketch;
}

static Key anchor_of(const DecorumCache *cache, const Sketch *goal, uint32_t number) {
  const Key anchor = sketch_anchor(cache, goal, number);
  uint8_t bytes[1 + sizeof anchor] = {VERSION};
  memcpy(bytes + 1, &anchor, sizeof anchor);
  return cache_key(cache, KEY_GOAL, bytes, sizeof bytes);
}

static bool read_instances(Cursor entry, CachedInstances *found) {
  const uint64_t strategy = take_number(&entry);
  found->attempts.strategy = (uint32_t)strategy;
  for (uint32_t i = 0; i < MOST_STRATEGIES; i++)
    found->attempts.turns[i] = (uint32_t)take_number(&entry);
  found->guide.work = take_number(&entry);
  for (uint32_t count = take_count(&entry); count; count--)
    vec_push(found->guide.words, (uint32_t)take_number(&entry));
  return !entry.failed && strategy && strategy < MOST_STRATEGIES;
}

bool instances_recall(DecorumCache *cache, const Sketch *goal, CachedInstances *found) {
  Text bytes = {0};
  Signpost best = {0};
  double best_likeness = 0;
  for (uint32_t number = 0; number < SKETCH_ANCHORS; number++) {
    const Key anchor = anchor_of(cache, goal, number);
    Signpost signpost;
    if (!cache_get(cache, &anchor, &bytes) || bytes.size != sizeof signpost)
      continue;
    memcpy(&signpost, bytes.data, sizeof signpost);
    const double likeness = sketch_likeness(goal, &signpost.sketch);
    if (likeness > best_likeness) {
      best = signpost;
      best_likeness = likeness;
    }
  }
  const bool whole = best_likeness >= LEAST_LIKENESS && cache_get(cache, &best.key, &bytes) &&
                     read_instances(cursor_of(&bytes), found);
  text_free(&bytes);
  return whole;
}

void instances_store(DecorumCache *cache, const Sketch *goal, const CachedInstances *instances) {
  Text entry = {0};
  put_number(&entry, instances->attempts.strategy);
  for (uint32_t i = 0; i < MOST_STRATEGIES; i++)
    put_number(&entry, instances->attempts.turns[i]);
  put_number(&entry, instances->guide.work);
  put_number(&entry, instances->guide.words.size);
  vec_each (word, instances->guide.words)
    put_number(&entry, *word);
  const Signpost signpost = {cache_key(cache, KEY_INSTANCES, entry.data, entry.size), *goal};
  cache_put(cache, &signpost.key, &entry);
  for (uint32_t number = 0; number < SKETCH_ANCHORS; number++) {
    const Key anchor = anchor_of(cache, goal, number);
    text_append(&entry, (const char *)&signpost, sizeof signpost);
    cache_put(cache, &anchor, &entry);
  }
}
