/* The bytes of an entry: numbers of seven bits a byte, and blocks that start with their length. */
#ifndef DECORUM_CACHE_BYTES_H
#define DECORUM_CACHE_BYTES_H

#include "util/text.h"

/* Reading past the end gives zeros and empty blocks, and raises `failed`. */
typedef struct Cursor {
  const uint8_t *at;
  const uint8_t *end;
  bool failed;
} Cursor;

static inline void put_number(Text *bytes, uint64_t number) {
  if (bytes->capacity - bytes->size <= 10)
    text_reserve(bytes, 10);
  for (; number >= 0x80; number >>= 7)
    bytes->data[bytes->size++] = (char)(number | 0x80);
  bytes->data[bytes->size++] = (char)number;
}

static inline void put_block(Text *bytes, const char *data, size_t size) {
  put_number(bytes, size);
  if (size)
    text_append(bytes, data, size);
}

static inline Cursor cursor_of(const Text *bytes) {
  const uint8_t *start = (const uint8_t *)(bytes->size ? bytes->data : "");
  return (Cursor){start, start + bytes->size, false};
}

static inline size_t cursor_left(const Cursor *cursor) {
  return (size_t)(cursor->end - cursor->at);
}

static inline uint64_t take_number(Cursor *cursor) {
  uint64_t number = 0;
  for (unsigned shift = 0; cursor->at < cursor->end && shift < 64; shift += 7) {
    const uint8_t byte = *cursor->at++;
    number |= (uint64_t)(byte & 0x7f) << shift;
    if (byte < 0x80)
      return number;
  }
  cursor->failed = true;
  cursor->at = cursor->end;
  return 0;
}

/* How many items follow, each of at least one byte. */
static inline uint32_t take_count(Cursor *cursor) {
  const uint64_t count = take_number(cursor);
  cursor->failed |= count > cursor_left(cursor);
  return cursor->failed ? 0 : (uint32_t)count;
}

static inline Cursor take_block(Cursor *cursor) {
  const uint32_t size = take_count(cursor);
  cursor->at += size;
  return (Cursor){cursor->at - size, cursor->at, cursor->failed};
}

#endif
