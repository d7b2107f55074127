/* The sizes of sorts. */
#include "model/domain.h"
#include "theory/theory.h"

uint64_t size_add(uint64_t a, uint64_t b) {
  if (a == SIZE_INFINITE || b == SIZE_INFINITE)
    return SIZE_INFINITE;
  return MIN(a + b, SIZE_HUGE);
}

uint64_t size_multiply(uint64_t a, uint64_t b) {
  if (!a || !b)
    return 0;
  if (a == SIZE_INFINITE || b == SIZE_INFINITE)
    return SIZE_INFINITE;
  return a > SIZE_HUGE / b ? SIZE_HUGE : a * b;
}

uint64_t size_power(uint64_t base, uint64_t exponent) {
  if (!exponent || base == 1)
    return 1;
  if (base && exponent == SIZE_INFINITE)
    return SIZE_INFINITE;
  uint64_t power = base;
  for (uint64_t i = 1; i < exponent && power && power < SIZE_HUGE; i++)
    power = size_multiply(power, base);
  return power;
}

Domains *domains_new(Terms *terms) {
  Domains *domains = NEW(Domains);
  domains->terms = terms;
  return domains;
}

static void forget_sizes(Domains *domains) {
  vec_each (domain, domains->by_sort) {
    domain->size = 0;
    vec_free(domain->values);
    map_free(&domain->numbered);
  }
}

void domains_free(Domains *domains) {
  if (!domains)
    return;
  forget_sizes(domains);
  vec_free(domains->by_sort);
  free(domains);
}

void domain_bound(Domains *domains, Sort sort, uint64_t size) {
  assert(size && sort_kind(domains->terms, sort) == KIND_DECLARED);
  const uint64_t bound = size == SIZE_INFINITE ? 0 : size;
  if (domain_of(domains, sort)->bound == bound)
    return;
  domain_of(domains, sort)->bound = bound;
  forget_sizes(domains);
}

uint64_t domain_given_size(Domains *domains, Sort declared) {
  const uint64_t bound = domain_of(domains, declared)->bound;
  return bound ? bound : SIZE_INFINITE;
}

static uint64_t compute_size(Domains *domains, Sort sort) {
  const SortInfo *info = sort_info(domains->terms, sort);
  if (info->index)
    return size_power(domain_size(domains, info->cell), domain_size(domains, info->index));
  const SortClass *class = sort_class(domains->terms, sort);
  return class->size ? class->size(domains, sort) : SIZE_INFINITE;
}

uint64_t domain_size(Domains *domains, Sort sort) {
  if (!domain_of(domains, sort)->size) {
    /* A datatype that comes upon itself is infinite, and so is everything on the way. */
    domain_of(domains, sort)->size = SIZE_INFINITE;
    const uint64_t size = compute_size(domains, sort);
    domain_of(domains, sort)->size = size;
  }
  return domain_of(domains, sort)->size;
}

static void visit_parts(const Terms *terms, Sort sort, Map *seen, IdVec *parts) {
  if (!sort || !map_add(seen, sort))
    return;
  const SortInfo *info = sort_info(terms, sort);
  visit_parts(terms, info->index, seen, parts);
  visit_parts(terms, info->cell, seen, parts);
  vec_each (constructor, info->constructors) {
    const SymbolInfo *fields = symbol_info(terms, *constructor);
    for (uint32_t i = 0; i < fields->arity; i++)
      visit_parts(terms, fields->domain[i], seen, parts);
  }
  vec_push(*parts, sort);
}

void domain_parts(const Terms *terms, Sort sort, IdVec *parts) {
  Map seen = {0};
  visit_parts(terms, sort, &seen, parts);
  map_free(&seen);
}
