/* Fast, non-cryptographic mixing for in-memory tables. */
#ifndef DECORUM_UTIL_HASH_H
#define DECORUM_UTIL_HASH_H

#include <stddef.h>
#include <stdint.h>

static inline uint64_t hash_step(uint64_t state, uint64_t word) {
  state = (state ^ word) * 0x9e3779b97f4a7c15ULL;
  return state ^ (state >> 32);
}

static inline uint32_t hash_finish(uint64_t state) {
  return (uint32_t)((state * 0xd6e8feb86659fd93ULL) >> 32);
}

static inline uint32_t hash_word(uint64_t word) {
  return hash_finish(hash_step(1, word));
}

static inline uint32_t hash_bytes(const char *bytes, size_t length) {
  uint64_t state = length;
  for (size_t i = 0; i < length; i++)
    state = (state ^ (unsigned char)bytes[i]) * 0x100000001b3ULL;
  return hash_word(state);
}

/* A slot of a hash-consing table with linear probing. The table's owner compares the items. */
typedef struct HashSlot {
  uint32_t hash;
  uint32_t id; /* zero in an empty slot */
} HashSlot;

/* Frees the table, and returns one of twice the size with the same ids. */
HashSlot *hash_slots_grow(HashSlot *old, uint32_t *count);

#endif
