/* Sorting of 64-bit keys, which carry a rank in their high bits and a payload in the low ones. */
#include "sat/internal.h"

enum { INSERTION_LIMIT = 40, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

static void insertion_sort(uint64_t *keys, uint32_t count) {
  for (uint32_t i = 1; i < count; i++) {
    const uint64_t key = keys[i];
    uint32_t j = i;
    for (; j && keys[j - 1] > key; j--)
      keys[j] = keys[j - 1];
    keys[j] = key;
  }
}

static void distribute(const uint64_t *from, uint64_t *to, uint32_t count, unsigned shift) {
  uint32_t starts[DIGITS] = {0};
  for (uint32_t i = 0; i < count; i++)
    starts[(from[i] >> shift) % DIGITS]++;
  for (uint32_t digit = 0, total = 0; digit < DIGITS; digit++) {
    const uint32_t size = starts[digit];
    starts[digit] = total;
    total += size;
  }
  for (uint32_t i = 0; i < count; i++)
    to[starts[(from[i] >> shift) % DIGITS]++] = from[i];
}

void sat_sort_keys(Sat *sat) {
  const uint32_t count = sat->keys.size;
  if (count <= INSERTION_LIMIT) {
    insertion_sort(sat->keys.data, count);
    return;
  }
  uint64_t varying = 0;
  vec_each (key, sat->keys)
    varying |= *key ^ sat->keys.data[0];
  vec_reserve(sat->sorted_keys, count);
  for (unsigned shift = 32; shift < 64; shift += DIGIT_BITS) {
    if (!((varying >> shift) % DIGITS))
      continue;
    distribute(sat->keys.data, sat->sorted_keys.data, count, shift);
    SWAP(uint64_t *, sat->keys.data, sat->sorted_keys.data);
    SWAP(uint32_t, sat->keys.capacity, sat->sorted_keys.capacity);
  }
}
