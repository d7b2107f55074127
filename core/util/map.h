/* A hash map from 64-bit keys to non-zero ids. A zeroed map is empty. */
#ifndef DECORUM_UTIL_MAP_H
#define DECORUM_UTIL_MAP_H

#include <stdbool.h>
#include <stdint.h>

typedef struct MapEntry {
  uint64_t key;
  uint32_t value; /* zero in an empty slot */
} MapEntry;

typedef struct Map {
  MapEntry *entries;
  uint32_t capacity; /* zero or a power of two */
  uint32_t size;
} Map;

static inline uint64_t map_pair(uint32_t first, uint32_t second) {
  return (uint64_t)first << 32 | second;
}

static inline uint64_t map_unordered_pair(uint32_t a, uint32_t b) {
  return a < b ? map_pair(a, b) : map_pair(b, a);
}

/* Zero if the key is absent. */
uint32_t map_get(const Map *map, uint64_t key);
void map_put(Map *map, uint64_t key, uint32_t value);

/* Uses the map as a set: true if the key is new. */
bool map_add(Map *map, uint64_t key);

/* Takes time in proportion to the entries held, amortised. */
void map_clear(Map *map);
void map_free(Map *map);

#endif
