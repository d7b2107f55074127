/* How many values each sort has, and which they are.
 *
 * A declared sort is infinite until it is given a size, and every other sort's size follows from
 * those of its parts. Values are terms with TRAIT_VALUE.
 */
#ifndef DECORUM_MODEL_DOMAIN_H
#define DECORUM_MODEL_DOMAIN_H

#include "term/term.h"

/* Sizes saturate: SIZE_HUGE is finite, but more than could ever be listed. */
#define SIZE_INFINITE UINT64_MAX
#define SIZE_HUGE ((uint64_t)1 << 62)

uint64_t size_add(uint64_t a, uint64_t b);
uint64_t size_multiply(uint64_t a, uint64_t b);
uint64_t size_power(uint64_t base, uint64_t exponent);

typedef struct Domain {
  uint64_t bound; /* of a declared sort; zero for none */
  uint64_t size;  /* zero until it is needed */
  IdVec values;   /* of an infinite datatype: its first values, since each builds on earlier ones */
  Map numbered;   /* of a datatype or container: values by number, from 1, as parts recur */
  Symbol base;    /* of a datatype: a constructor of a shallowest value */
} Domain;

typedef struct Domains {
  Terms *terms;
  VEC(Domain) by_sort;
} Domains;

/* The result moves when a later sort is asked for. */
static inline Domain *domain_of(Domains *domains, Sort sort) {
  vec_cover(domains->by_sort, (size_t)sort + 1);
  return &domains->by_sort.data[sort];
}

Domains *domains_new(Terms *terms);
void domains_free(Domains *domains);

/* Sets the size of a declared sort, which may be SIZE_INFINITE again. */
void domain_bound(Domains *domains, Sort sort, uint64_t size);

uint64_t domain_given_size(Domains *domains, Sort declared);
uint64_t domain_size(Domains *domains, Sort sort);

/* Numbers below the size give different values; of a sort below SIZE_HUGE, all of them. */
Term domain_value(Domains *domains, Sort sort, uint64_t number);

/* A container, not yet settled, that has its default at the indices in `avoided`. Numbers
 * give different tables until there are no more, and then NO_TERM. */
Term domain_table_avoiding(Domains *domains, Sort sort, uint64_t number, const Map *avoided);

/* The one form of a table whose default is free: its default is a most frequent cell. */
Term domain_settle(Domains *domains, Term table);

/* Appends every sort that values of `sort` are made of, itself included, parts before wholes. */
void domain_parts(const Terms *terms, Sort sort, IdVec *parts);

#endif
