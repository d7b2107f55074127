/* A DecorumCache as the solver sees it: checked entries by key.
 *
 * New entries wait in memory until the host flushes them. Each is sealed with a digest of its key
 * and bytes, and every key covers the format, the soundness epoch and the table of operators.
 *
 *   query      splits the assertions into independent parts
 *   colour     orders a part in a way that does not depend on names
 *   writer     turns terms into bytes over a numbering of their symbols, and reader turns them back
 *   verdict    the entries that a part's digest finds
 *   neighbour  the entries of similar queries, found by a sketch and compared by match
 *   lessons    what a neighbour's search has to teach: witnesses and arrangements
 */
#ifndef DECORUM_CACHE_CACHE_H
#define DECORUM_CACHE_CACHE_H

#include "cache/store.h"

typedef enum KeyKind { KEY_PART, KEY_VERDICT, KEY_NEIGHBOUR, KEY_ANCHOR } KeyKind;

/* BLAKE2b. */
Key cache_key(const DecorumCache *cache, KeyKind kind, const void *bytes, size_t size);

/* Replaces `entry`. */
bool cache_get(DecorumCache *cache, const Key *key, Text *entry);

/* Takes the entry, and leaves it empty. */
void cache_put(DecorumCache *cache, const Key *key, Text *entry);

/* Before a check: flushes if the entries that wait are large, or cost much to lose. */
void cache_note_effort(DecorumCache *cache, uint64_t effort);
void cache_flush_if_due(DecorumCache *cache);

bool cache_has_layer(const DecorumCache *cache, DecorumLayer layer);
void cache_count(DecorumCache *cache, DecorumLayer layer, bool hit);

#endif
