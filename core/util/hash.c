#include "util/hash.h"

#include "util/memory.h"

HashSlot *hash_slots_grow(HashSlot *old, uint32_t *count) {
  if (*count > UINT32_MAX / 2)
    memory_exhausted();
  const uint32_t mask = 2 * *count - 1;
  HashSlot *slots = memory_zeroed((size_t)mask + 1, sizeof *slots);
  for (uint32_t i = 0; i < *count; i++) {
    if (!old[i].id)
      continue;
    uint32_t index = old[i].hash & mask;
    while (slots[index].id)
      index = (index + 1) & mask;
    slots[index] = old[i];
  }
  free(old);
  *count *= 2;
  return slots;
}
