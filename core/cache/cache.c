#include "cache/cache.h"

#include "cache/promise.h"
#include "util/map.h"
#include "util/vector.h"

#include <sodium.h>

enum { SEAL_BYTES = 16, DUE_BYTES = 1 << 22, DUE_EFFORT = 1 << 18, MOST_PROMISES = 64 };

/* Raised by any change to the bytes of an entry. Entries of other layouts are then never found, and
 * age out of the file. */
enum { ENTRY_LAYOUT = 1 };

struct DecorumCache {
  CacheFront front;
  Store *store;
  Promises promises;
  Key release; /* what entries depend on, besides their queries */

  VEC(Row) waiting; /* not yet sealed */
  Map places;       /* of those, from 1, by the start of their keys */
  uint64_t waiting_bytes;
};

static void digest(uint8_t *result, size_t result_size, const void *first, size_t first_size,
                   const void *second, size_t second_size) {
  crypto_generichash_state state;
  crypto_generichash_init(&state, NULL, 0, result_size);
  crypto_generichash_update(&state, first, first_size);
  crypto_generichash_update(&state, second, second_size);
  crypto_generichash_final(&state, result, result_size);
}

/* Entries name operators by number. The keys of version 1 cover the ids of those that it had, so
 * adding an operator keeps every entry, and renumbering or renaming one of these loses them all. */
static Key release_key(void) {
  enum { OPERATORS_OF_VERSION_1 = 113 };
  static const char *const ids[] = {
#define OPERATOR(id, number, name, theory, traits) [number] = #id " ",
#include "catalog/catalog.def"
  };
  Text operators = {0};
  for (size_t op = 0; op < OPERATORS_OF_VERSION_1; op++)
    text_add(&operators, ids[op]);
  const uint32_t versions[] = {CACHE_FORMAT, ENTRY_LAYOUT, DECORUM_EPOCH};
  Key key;
  digest(key.bytes, sizeof key.bytes, versions, sizeof versions, text_string(&operators),
         operators.size + 1);
  text_free(&operators);
  return key;
}

/* The default options add nothing, so their keys are those of version 1. */
static Key make_key(const DecorumCache *cache, KeyKind kind, const void *bytes, size_t size) {
  Key key = cache->release;
  const uint64_t fingerprint = cache->front.fingerprint;
  if (fingerprint)
    digest(key.bytes, sizeof key.bytes, key.bytes, sizeof key.bytes, &fingerprint,
           sizeof fingerprint);
  key.bytes[0] = (uint8_t)kind;
  digest(key.bytes, sizeof key.bytes, key.bytes, sizeof key.bytes, bytes, size);
  return key;
}

static uint64_t start_of(const Key *key) {
  uint64_t start = 0;
  memcpy(&start, key->bytes, sizeof start);
  return start;
}

static Row *waiting_row(const DecorumCache *cache, const Key *key) {
  const uint32_t place = map_get(&cache->places, start_of(key));
  Row *row = place ? &cache->waiting.data[place - 1] : NULL;
  return row && !memcmp(&row->key, key, sizeof *key) ? row : NULL;
}

static void add_row(DecorumCache *cache, Row row) {
  vec_push(cache->waiting, row);
  map_put(&cache->places, start_of(&row.key), cache->waiting.size);
  cache->waiting_bytes += sizeof row + row.bytes.size;
}

static bool break_seal(const Key *key, Text *entry) {
  if (entry->size < SEAL_BYTES)
    return false;
  entry->size -= SEAL_BYTES;
  uint8_t seal[SEAL_BYTES];
  digest(seal, sizeof seal, key, sizeof *key, entry->data, entry->size);
  return !memcmp(seal, entry->data + entry->size, sizeof seal);
}

static bool get_entry(DecorumCache *cache, const Key *key, Text *entry) {
  const Row *row = waiting_row(cache, key);
  if (row && row->bytes.size) {
    entry->size = 0;
    text_append(entry, row->bytes.data, row->bytes.size);
    return true;
  }
  bool aging = false;
  promise_await(&cache->promises, key);
  if (!store_get(cache->store, key, entry, &aging))
    return false;
  if (!break_seal(key, entry)) {
    store_note_damage(cache->store);
    return false;
  }
  if (aging && !row)
    add_row(cache, (Row){.key = *key});
  return true;
}

static void put_entry(DecorumCache *cache, const Key *key, Text *entry) {
  assert(entry->size);
  Row *row = waiting_row(cache, key);
  if (row) {
    text_free(&row->bytes);
    row->bytes = *entry;
    cache->waiting_bytes += entry->size;
  } else {
    add_row(cache, (Row){*key, *entry});
  }
  *entry = (Text){0};
}

static void drop_waiting(DecorumCache *cache) {
  vec_each (row, cache->waiting)
    text_free(&row->bytes);
  vec_clear(cache->waiting);
  map_clear(&cache->places);
  cache->waiting_bytes = cache->front.waiting_effort = 0;
  promises_end(&cache->promises);
}

void decorum_cache_flush(DecorumCache *cache) {
  if (!cache || !cache->waiting.size)
    return;
  vec_each (row, cache->waiting) {
    if (!row->bytes.size)
      continue;
    uint8_t seal[SEAL_BYTES];
    digest(seal, sizeof seal, &row->key, sizeof row->key, row->bytes.data, row->bytes.size);
    text_append(&row->bytes, (const char *)seal, sizeof seal);
  }
  store_write(cache->store, cache->waiting.data, cache->waiting.size);
  drop_waiting(cache);
}

bool decorum_cache_promise(DecorumCache *cache) {
  for (uint32_t i = 0; cache && i < MIN(cache->waiting.size, MOST_PROMISES); i++)
    if (cache->waiting.data[i].bytes.size)
      promise_make(&cache->promises, &cache->waiting.data[i].key);
  return cache && cache->waiting.size;
}

static void flush_if_due(DecorumCache *cache) {
  if (cache->waiting_bytes >= DUE_BYTES || cache->front.waiting_effort >= DUE_EFFORT)
    decorum_cache_flush(cache);
}

bool decorum_cache_clear(DecorumCache *cache) {
  drop_waiting(cache);
  promise_await(&cache->promises, NULL);
  return store_clear(cache->store);
}

DecorumCache *decorum_cache_open(const DecorumCacheSettings *settings) {
  /* It only chooses faster code; the digests are the same without it. */
  const int initialised = sodium_init();
  (void)initialised;
  DecorumCache *cache = NEW(DecorumCache);
  cache->front = (CacheFront){
      .key = make_key, .get = get_entry, .put = put_entry, .flush_if_due = flush_if_due};
  cache->store = store_new(settings);
  cache->promises = promises_open(settings->path);
  cache->release = release_key();
  memcpy(cache->front.without, settings->without, sizeof cache->front.without);
  return cache;
}

void decorum_cache_close(DecorumCache *cache) {
  if (!cache)
    return;
  decorum_cache_flush(cache);
  store_free(cache->store);
  promises_close(&cache->promises);
  vec_free(cache->waiting);
  map_free(&cache->places);
  free(cache);
}

DecorumCacheCounts decorum_cache_take_counts(DecorumCache *cache) {
  const DecorumCacheCounts counts = cache->front.counts;
  cache->front.counts = (DecorumCacheCounts){0};
  return counts;
}
