/* A DecorumCache as the solver sees it: checked entries by key.
 *
 * New entries wait in memory until the host flushes them. Each is sealed with a digest of its key
 * and bytes, and every key covers the format, the soundness epoch, the table of operators and
 * the options that can change an answer.
 *
 *   query      splits the assertions into independent parts
 *   colour     sorts a part in a way that does not depend on names
 *   writer     turns terms into bytes over a numbering of their symbols, and reader turns them back
 *   verdict    the entries that a part's digest finds
 *   neighbour  the entries of similar queries, found by a sketch and compared by match
 *   lemmas     what a neighbour's search passes on: witnesses and arrangements
 *   instances  what the refutation of a similar goal needed, found by a sketch of the goal
 */
#ifndef DECORUM_CACHE_CACHE_H
#define DECORUM_CACHE_CACHE_H

#include "cache/store.h"
#include "option/option.h"

typedef enum KeyKind {
  KEY_PART,
  KEY_VERDICT,
  KEY_NEIGHBOUR,
  KEY_ANCHOR,
  KEY_INSTANCES,
  KEY_GOAL
} KeyKind;

/* The first member of DecorumCache. The solver calls through it, so that a program that never opens
 * a cache links neither SQLite nor libsodium. */
typedef struct CacheFront {
  Key (*key)(const DecorumCache *cache, KeyKind kind, const void *bytes, size_t size);
  bool (*get)(DecorumCache *cache, const Key *key, Text *entry);
  void (*put)(DecorumCache *cache, const Key *key, Text *entry);
  void (*flush_if_due)(DecorumCache *cache);
  bool without[DECORUM_LAYER_COUNT];
  DecorumCacheCounts counts;
  uint64_t fingerprint;    /* of the options of the check that is running */
  uint64_t waiting_effort; /* that the entries not yet written have taken */
} CacheFront;

/* BLAKE2b. */
static inline Key cache_key(const DecorumCache *cache, KeyKind kind, const void *bytes,
                            size_t size) {
  return ((const CacheFront *)cache)->key(cache, kind, bytes, size);
}

/* Replaces `entry`. */
static inline bool cache_get(DecorumCache *cache, const Key *key, Text *entry) {
  return ((CacheFront *)cache)->get(cache, key, entry);
}

/* Takes the entry, and leaves it empty. */
static inline void cache_put(DecorumCache *cache, const Key *key, Text *entry) {
  ((CacheFront *)cache)->put(cache, key, entry);
}

static inline void cache_note_effort(DecorumCache *cache, uint64_t effort) {
  ((CacheFront *)cache)->waiting_effort += effort;
}

/* Keys are made for these options until the next call. It also flushes the entries that wait, if
 * they are large or would cost much to lose. */
static inline void cache_begin_check(DecorumCache *cache, const Options *options) {
  ((CacheFront *)cache)->fingerprint = options_fingerprint(options);
  ((CacheFront *)cache)->flush_if_due(cache);
}

static inline bool cache_has_layer(const DecorumCache *cache, DecorumLayer layer) {
  return !((const CacheFront *)cache)->without[layer];
}

static inline void cache_count(DecorumCache *cache, DecorumLayer layer, bool hit) {
  DecorumCacheCounts *counts = &((CacheFront *)cache)->counts;
  (hit ? counts->hits : counts->misses)[layer] += cache_has_layer(cache, layer);
}

#endif
