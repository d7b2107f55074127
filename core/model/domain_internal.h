#ifndef DECORUM_MODEL_DOMAIN_INTERNAL_H
#define DECORUM_MODEL_DOMAIN_INTERNAL_H

#include "model/domain.h"

typedef struct Domain {
  uint64_t bound; /* of a declared sort; zero for none */
  uint64_t size;  /* zero until it is needed */
  IdVec values;   /* of an infinite datatype: its first values, since each builds on earlier ones */
  Symbol base;    /* of a datatype: a constructor of a shallowest value */
} Domain;

struct Domains {
  Terms *terms;
  VEC(Domain) by_sort;
};

/* The result moves when a later sort is asked for. */
static inline Domain *domain_of(Domains *domains, Sort sort) {
  vec_cover(domains->by_sort, (size_t)sort + 1);
  return &domains->by_sort.data[sort];
}

#endif
