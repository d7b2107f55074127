/* The one growable stack. A zeroed vector is empty; vec_free makes it so again.
 *
 * The macros evaluate the vector more than once. Growing moves `data`, so neither a pushed value's
 * expression nor the body of vec_each may grow the same vector.
 */
#ifndef DECORUM_UTIL_VECTOR_H
#define DECORUM_UTIL_VECTOR_H

#include "util/memory.h"

#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define VEC(Type)                                                                                  \
  struct {                                                                                         \
    Type *data;                                                                                    \
    uint32_t size;                                                                                 \
    uint32_t capacity;                                                                             \
  }

/* Terms, sorts, nodes and literals are all 32-bit ids, and share this vector type. */
typedef VEC(uint32_t) IdVec;

__attribute__((returns_nonnull)) void *vector_grow(void *data, uint32_t *capacity, size_t needed,
                                                   size_t item_size);
__attribute__((returns_nonnull)) void *vector_extend(void *data, uint32_t *size, uint32_t *capacity,
                                                     size_t needed, size_t item_size);

#define vec_item_size(v) sizeof(__typeof__(*(v).data))

#define vec_reserve(v, needed)                                                                     \
  ((size_t)(needed) > (v).capacity                                                                 \
       ? (void)((v).data = vector_grow((v).data, &(v).capacity, (needed), vec_item_size(v)))       \
       : (void)0)

/* Grows to at least `needed` items; new ones are zero. */
#define vec_cover(v, needed)                                                                       \
  ((size_t)(needed) > (v).size                                                                     \
       ? (void)((v).data =                                                                         \
                    vector_extend((v).data, &(v).size, &(v).capacity, (needed), vec_item_size(v))) \
       : (void)0)

#define vec_push(v, ...)                                                                           \
  (vec_reserve(v, (size_t)(v).size + 1), (v).data[(v).size] = (__VA_ARGS__), (void)(v).size++)
#define vec_pop(v) (assert((v).size), (v).data[--(v).size])
#define vec_top(v) ((v).data[(v).size - 1])
#define vec_clear(v) ((void)((v).size = 0))
#define vec_free(v) (free((v).data), (v).data = NULL, (void)((v).size = (v).capacity = 0))
#define vec_sort(v, compare)                                                                       \
  ((v).size > 1 ? qsort((v).data, (v).size, vec_item_size(v), compare) : (void)0)

/* `item` points at each element in turn. */
#define vec_each(item, v)                                                                          \
  for (__typeof__(*(v).data) *item = (v).data, *item##_end = (v).size ? item + (v).size : item;    \
       item != item##_end; item++)

/* An IdVec as a table indexed by id, where every entry starts as zero. */
static inline uint32_t ids_get(const IdVec *table, uint32_t index) {
  return index < table->size ? table->data[index] : 0;
}

static inline void ids_set(IdVec *table, uint32_t index, uint32_t value) {
  vec_cover(*table, (size_t)index + 1);
  table->data[index] = value;
}

void ids_append(IdVec *vector, const uint32_t *ids, uint32_t count);
void ids_sort(uint32_t *ids, uint32_t count);
void keys_sort(uint64_t *keys, uint32_t count);

/* Sorts, drops repeats and returns how many remain. */
uint32_t ids_sort_unique(uint32_t *ids, uint32_t count);

/* The first place of `id`, or else `count`. */
static inline uint32_t ids_index(const uint32_t *ids, uint32_t count, uint32_t id) {
  uint32_t index = 0;
  while (index < count && ids[index] != id)
    index++;
  return index;
}

/* Binary search in sorted ids. */
bool ids_contain(const uint32_t *ids, uint32_t count, uint32_t id);

#endif
