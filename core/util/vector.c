#include "util/vector.h"

enum { INITIAL_CAPACITY = 4, INSERTION_SORT_LIMIT = 24 };

void *vector_grow(void *data, uint32_t *capacity, size_t needed, size_t item_size) {
  if (needed > UINT32_MAX)
    memory_exhausted();
  const size_t doubled = MAX(2 * (size_t)*capacity, (size_t)INITIAL_CAPACITY);
  const size_t wanted = MAX(doubled, needed);
  *capacity = (uint32_t)MIN(wanted, (size_t)UINT32_MAX);
  return memory_resize(data, *capacity, item_size);
}

void *vector_extend(void *data, uint32_t *size, uint32_t *capacity, size_t needed,
                    size_t item_size) {
  if (needed > *capacity)
    data = vector_grow(data, capacity, needed, item_size);
  memset((char *)data + *size * item_size, 0, (needed - *size) * item_size);
  *size = (uint32_t)needed;
  return data;
}

void ids_append(IdVec *vector, const uint32_t *ids, uint32_t count) {
  if (!count)
    return;
  vec_reserve(*vector, (size_t)vector->size + count);
  memcpy(vector->data + vector->size, ids, count * sizeof *ids);
  vector->size += count;
}

static int compare_ids(const void *left, const void *right) {
  return COMPARE(*(const uint32_t *)left, *(const uint32_t *)right);
}

void ids_sort(uint32_t *ids, uint32_t count) {
  if (count > INSERTION_SORT_LIMIT) {
    qsort(ids, count, sizeof *ids, compare_ids);
    return;
  }
  for (uint32_t i = 1; i < count; i++) {
    const uint32_t id = ids[i];
    uint32_t j = i;
    for (; j && ids[j - 1] > id; j--)
      ids[j] = ids[j - 1];
    ids[j] = id;
  }
}

static int compare_keys(const void *left, const void *right) {
  return COMPARE(*(const uint64_t *)left, *(const uint64_t *)right);
}

void keys_sort(uint64_t *keys, uint32_t count) {
  if (count > 1)
    qsort(keys, count, sizeof *keys, compare_keys);
}

uint32_t ids_sort_unique(uint32_t *ids, uint32_t count) {
  ids_sort(ids, count);
  uint32_t kept = 0;
  for (uint32_t i = 0; i < count; i++)
    if (!kept || ids[kept - 1] != ids[i])
      ids[kept++] = ids[i];
  return kept;
}

bool ids_contain(const uint32_t *ids, uint32_t count, uint32_t id) {
  uint32_t low = 0;
  uint32_t high = count;
  while (low < high) {
    const uint32_t middle = low + (high - low) / 2;
    if (ids[middle] < id)
      low = middle + 1;
    else
      high = middle;
  }
  return low < count && ids[low] == id;
}
