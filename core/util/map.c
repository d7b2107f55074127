#include "util/map.h"

#include "util/hash.h"
#include "util/memory.h"

#include <assert.h>
#include <string.h>

enum { INITIAL_CAPACITY = 16 };

static MapEntry *find_slot(const Map *map, uint64_t key) {
  const uint32_t mask = map->capacity - 1;
  uint32_t slot = hash_word(key) & mask;
  while (map->entries[slot].value && map->entries[slot].key != key)
    slot = (slot + 1) & mask;
  return &map->entries[slot];
}

static void grow(Map *map) {
  const Map old = *map;
  if (old.capacity > UINT32_MAX / 2)
    memory_exhausted();
  map->capacity = old.capacity ? 2 * old.capacity : INITIAL_CAPACITY;
  map->entries = memory_zeroed(map->capacity, sizeof(MapEntry));
  for (uint32_t i = 0; i < old.capacity; i++)
    if (old.entries[i].value)
      *find_slot(map, old.entries[i].key) = old.entries[i];
  free(old.entries);
}

uint32_t map_get(const Map *map, uint64_t key) {
  return map->size ? find_slot(map, key)->value : 0;
}

void map_put(Map *map, uint64_t key, uint32_t value) {
  assert(value);
  if (map->size >= map->capacity / 2)
    grow(map);
  MapEntry *entry = find_slot(map, key);
  map->size += !entry->value;
  *entry = (MapEntry){key, value};
}

bool map_add(Map *map, uint64_t key) {
  if (map_get(map, key))
    return false;
  map_put(map, key, 1);
  return true;
}

void map_clear(Map *map) {
  if (!map->size)
    return;
  if (map->capacity > 4 * INITIAL_CAPACITY && map->size < map->capacity / 16) {
    map_free(map);
    return;
  }
  memset(map->entries, 0, map->capacity * sizeof(MapEntry));
  map->size = 0;
}

void map_free(Map *map) {
  free(map->entries);
  *map = (Map){0};
}
