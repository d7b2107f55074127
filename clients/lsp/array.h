/* A growing array. A zeroed one is empty, and free(array.items) releases it. */
#ifndef DECORUM_LSP_ARRAY_H
#define DECORUM_LSP_ARRAY_H

#include "decorum.h"

#include <stdlib.h>

#define ARRAY(Type)                                                                                \
  struct {                                                                                         \
    Type *items;                                                                                   \
    uint32_t count;                                                                                \
    uint32_t capacity;                                                                             \
  }

#define array_push(array, ...)                                                                     \
  ((array).items =                                                                                 \
       array_make_room((array).items, (array).count, &(array).capacity, sizeof *(array).items),    \
   (array).items[(array).count] = (__VA_ARGS__), (void)(array).count++)

#define array_last(array) ((array).items[(array).count - 1])

typedef ARRAY(uint32_t) Numbers;

static inline void *array_make_room(void *items, uint32_t count, uint32_t *capacity, size_t size) {
  if (items && count < *capacity)
    return items;
  *capacity = count ? 2 * count : 8;
  items = *capacity > count ? realloc(items, *capacity * size) : NULL;
  if (!items)
    _Exit(DECORUM_EXIT_MEMORY);
  return items;
}

static inline uint32_t smaller(uint32_t a, uint32_t b) {
  return a < b ? a : b;
}

#endif
