/* Value domains: counts and builds the values of a datatype that have a given vector of measures
 * (Chocron et al., Section 5.3).
 *
 * The count is a dynamic program. A domain is a disjoint union of *shapes*. A shape is a
 * constructor with one split of the vector among its fields (split.h): each measured field ranges
 * over a smaller domain, and each other field over its whole sort. The trees of size 3 have the
 * shapes node(0, 2), node(1, 1) and node(2, 0). A shape has as many values as the product of its
 * fields' counts.
 *
 * Only the question whether there are enough values matters, so counting stops at the *cap*, which
 * exceeds the number of classes that need one. A large domain reaches the cap with its first shape,
 * and so a list or tree of n cells takes n domains. Only domains with few values are counted in
 * full.
 */
#ifndef DECORUM_THEORY_RECURSION_VALUE_DOMAIN_H
#define DECORUM_THEORY_RECURSION_VALUE_DOMAIN_H

#include "model/domain.h"
#include "theory/recursion/split.h"

typedef uint32_t DomainId;

enum { NO_DOMAIN = 0 };

typedef struct ValueDomain {
  Sort sort;
  uint32_t vector; /* where it starts in `vectors` */
  uint32_t count;
  uint32_t shape;   /* the last in `shapes`; the others are linked from it */
  Term first_value; /* once it is built */
  bool open;        /* it is being counted */
  bool inexact;     /* it contains itself, so there may be more values than `count` */
} ValueDomain;

typedef struct Shape {
  Symbol constructor;
  uint32_t count;
  uint32_t fields;  /* where the domains of its fields start in `field_domains` */
  uint32_t earlier; /* the domain's previous shape, or zero */
} Shape;

typedef struct SortSize {
  Sort sort;
  uint64_t size;
} SortSize;

typedef struct DomainTable {
  Terms *terms;
  Budget *budget;
  Domains *sorts; /* the sizes and values of whole sorts */
  Measures *measures;
  uint32_t cap;
  uint64_t steps;      /* that counting has taken, ever */
  VEC(SortSize) sizes; /* that the counts rest on */
  VEC(ValueDomain) all;
  VEC(Shape) shapes;
  VEC(int64_t) vectors;
  IdVec field_domains;
  Map by_hash;
  Map values; /* by domain and number */
} DomainTable;

/* Forgets all counts, as is needed when the measures change. */
void domain_table_clear(DomainTable *table);

/* Makes the cap exceed `classes`, and forgets the counts if it or an element sort has changed. */
void domain_table_prepare(DomainTable *table, uint32_t classes);

/* The vector may have ANY_VALUE in it. If counting takes too much work, the result is NO_DOMAIN and
 * all earlier domains are forgotten. */
DomainId value_domain_of(DomainTable *table, Sort sort, const int64_t *vector);

static inline const ValueDomain *value_domain(const DomainTable *table, DomainId domain) {
  return &table->all.data[domain];
}

/* Whether `count` is the number of its values, and not just a lower bound. */
static inline bool value_domain_is_exact(const DomainTable *table, DomainId domain) {
  return !value_domain(table, domain)->inexact && value_domain(table, domain)->count < table->cap;
}

/* Numbers below the count give different values. */
Term value_domain_pick(DomainTable *table, DomainId domain, uint32_t number);

/* unary.c: a bound on the values that share any one value of the measure, or SIZE_INFINITE. */
uint64_t unary_domain_bound(const DomainTable *table, const Measure *measure);

#endif
