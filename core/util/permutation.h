/* A permutation of non-zero ids that moves only a few. A zeroed one is the identity. */
#ifndef DECORUM_UTIL_PERMUTATION_H
#define DECORUM_UTIL_PERMUTATION_H

#include "util/map.h"

typedef struct Permutation {
  Map images;
  Map origins;
} Permutation;

static inline uint32_t permutation_image(const Permutation *permutation, uint32_t id) {
  const uint32_t image = map_get(&permutation->images, id);
  return image ? image : id;
}

static inline uint32_t permutation_origin(const Permutation *permutation, uint32_t image) {
  const uint32_t id = map_get(&permutation->origins, image);
  return id ? id : image;
}

/* Gives `id` that image, and its old one to the id that had it. Earlier calls with other ids and
 * other images stay in force. */
static inline void permutation_set(Permutation *permutation, uint32_t id, uint32_t image) {
  const uint32_t other = permutation_origin(permutation, image);
  const uint32_t given_up = permutation_image(permutation, id);
  map_put(&permutation->images, other, given_up);
  map_put(&permutation->origins, given_up, other);
  map_put(&permutation->images, id, image);
  map_put(&permutation->origins, image, id);
}

static inline void permutation_free(Permutation *permutation) {
  map_free(&permutation->images);
  map_free(&permutation->origins);
}

#endif
