/* Small values to guess invariants from. Each *strategy* wraps constructors around its own last
 * values: in the first recursive field, in the last, or in all. */
#include "theory/datatype/evaluate.h"
#include "theory/recursion/invariant.h"

typedef enum Growth { GROW_FIRST, GROW_LAST, GROW_ALL, GROWTH_COUNT } Growth;

enum { DEPTH = 4, VARIANTS = 4 };

typedef struct Strategy {
  Domains *domains;
  Terms *terms;
  Growth growth;
  uint32_t variant; /* chooses among constructors and elements */
  Map latest;       /* by each sort that contains the sampled one in turn */
} Strategy;

/* NO_TERM for a constructor without a recursive field. */
static Term grow(const Strategy *strategy, Symbol constructor) {
  const SymbolInfo info = *symbol_info(strategy->terms, constructor);
  IdVec fields = {0};
  IdVec recursive = {0};
  for (uint32_t i = 0; i < info.arity; i++) {
    const uint64_t size = domain_size(strategy->domains, info.domain[i]);
    const bool grows = map_get(&strategy->latest, info.domain[i]);
    const uint64_t number = grows ? 0 : strategy->variant % size;
    vec_push(fields, domain_value(strategy->domains, info.domain[i], number));
    if (grows)
      vec_push(recursive, i);
  }
  vec_each (i, recursive)
    if (strategy->growth == GROW_ALL ||
        *i == (strategy->growth == GROW_FIRST ? recursive.data[0] : vec_top(recursive)))
      ids_set(&fields, *i, map_get(&strategy->latest, info.domain[*i]));
  const Term value =
      recursive.size ? term_apply(strategy->terms, constructor, fields.data) : NO_TERM;
  vec_free(fields);
  vec_free(recursive);
  return value;
}

static void grow_sort(Strategy *strategy, Sort sort, IdVec *grown) {
  const IdVec constructors = sort_info(strategy->terms, sort)->constructors;
  vec_clear(*grown);
  vec_each (constructor, constructors) {
    const Term value = grow(strategy, *constructor);
    if (value)
      vec_push(*grown, value);
  }
  if (grown->size)
    map_put(&strategy->latest, sort, grown->data[strategy->variant % grown->size]);
}

/* The parts that have as many parts as the sort itself. */
static IdVec family_of(const Terms *terms, Sort sort) {
  IdVec family = {0};
  IdVec parts = {0};
  domain_parts(terms, sort, &family);
  const uint32_t count = family.size;
  uint32_t kept = 0;
  vec_each (member, family) {
    vec_clear(parts);
    domain_parts(terms, *member, &parts);
    if (parts.size == count)
      family.data[kept++] = *member;
  }
  family.size = kept;
  vec_free(parts);
  return family;
}

void sample_values(Domains *domains, Terms *terms, Sort sort, IdVec *samples) {
  const IdVec constructors = sort_info(terms, sort)->constructors;
  vec_each (constructor, constructors)
    vec_push(*samples, domain_constructor_value(domains, *constructor, 0));
  IdVec family = family_of(terms, sort);
  IdVec grown = {0};
  for (uint32_t number = 0; number < GROWTH_COUNT * VARIANTS; number++) {
    Strategy strategy = {
        domains, terms, (Growth)(number % GROWTH_COUNT), number / GROWTH_COUNT, {0}};
    vec_each (member, family)
      map_put(&strategy.latest, *member, domain_value(domains, *member, 0));
    for (uint32_t depth = 0; depth < DEPTH; depth++) {
      vec_each (member, family) {
        grow_sort(&strategy, *member, &grown);
        if (*member == sort)
          ids_append(samples, grown.data, grown.size);
      }
    }
    map_free(&strategy.latest);
  }
  samples->size = ids_sort_unique(samples->data, samples->size);
  vec_free(family);
  vec_free(grown);
}
