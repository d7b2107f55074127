/* Sorts and symbols. */
#include "theory/theory.h"

enum { RECORD_LEAVES_LIMIT = 1 << 16, UNCOUNTABLE_BITS = 13 };

static const char *copy_name(Terms *terms, const char *name) {
  return name ? arena_copy_string(&terms->arena, name, strlen(name)) : NULL;
}

static Sort add_sort(Terms *terms, SortInfo info) {
  vec_push(terms->sorts, info);
  return terms->sorts.size - 1;
}

Sort sort_make(Terms *terms, SortKind kind, uint32_t first, Sort second) {
  const SortClass *class = sort_class_table[kind];
  assert(class->name && !first == !(class->indexed || class->parameters) && second < 1U << 26);
  const Sort cell = class->parameters == 2 ? second : class->cell;
  const uint64_t key = map_pair(kind << 26 | cell, first);
  Sort sort = map_get(&terms->sort_ids, key);
  if (!sort) {
    const SortInfo info = {kind, class->indexed ? first : 0, class->indexed ? NO_SORT : first,
                           .cell = cell};
    sort = add_sort(terms, info);
    map_put(&terms->sort_ids, key, sort);
  }
  return sort;
}

Sort sort_bitvec(Terms *terms, uint32_t width) {
  return sort_make(terms, KIND_BITVEC, width, NO_SORT);
}

Sort sort_declare(Terms *terms, const char *name) {
  return add_sort(terms, (SortInfo){.kind = KIND_DECLARED, .name = copy_name(terms, name)});
}

Sort sort_declare_datatype(Terms *terms, const char *name) {
  return add_sort(terms, (SortInfo){.kind = KIND_DATATYPE, .name = copy_name(terms, name)});
}

Symbol sort_add_constructor(Terms *terms, Sort datatype, const char *name, uint32_t arity,
                            const char *const *field_names, const Sort *field_sorts) {
  IdVec *constructors = &terms->sorts.data[datatype].constructors;
  const Symbol constructor =
      symbol_new(terms, SYMBOL_CONSTRUCTOR, name, arity, field_sorts, datatype);
  terms->symbols.data[constructor].position = constructors->size;
  vec_push(*constructors, constructor);
  for (uint32_t i = 0; i < arity; i++) {
    const Symbol selector =
        symbol_new(terms, SYMBOL_SELECTOR, field_names[i], 1, &datatype, field_sorts[i]);
    terms->symbols.data[selector].position = i;
    terms->symbols.data[selector].constructor = constructor;
  }
  return constructor;
}

Sort sort_tuple(Terms *terms, const Sort *fields, uint32_t count) {
  if (count == 1)
    return fields[0];
  uint32_t prefix = 0;
  for (uint32_t i = 0; i < count; i++) {
    const uint64_t edge = map_pair(prefix, fields[i]);
    if (!map_get(&terms->tuples, edge))
      map_put(&terms->tuples, edge, terms->tuples.size + 1);
    prefix = map_get(&terms->tuples, edge);
  }
  Sort tuple = map_get(&terms->tuples, map_pair(prefix, NO_SORT));
  if (tuple)
    return tuple;
  tuple = sort_declare_datatype(terms, "Tuple");
  terms->sorts.data[tuple].tuple = true;
  const char **names = memory_zeroed(count, sizeof *names);
  sort_add_constructor(terms, tuple, "tuple", count, names, fields);
  free(names);
  map_put(&terms->tuples, map_pair(prefix, NO_SORT), tuple);
  return tuple;
}

const Sort *sort_components(const Terms *terms, const Sort *sort, uint32_t *count) {
  const SortInfo *info = sort_info(terms, *sort);
  const SymbolInfo *tuple = info->tuple ? symbol_info(terms, info->constructors.data[0]) : NULL;
  *count = tuple ? tuple->arity : 1;
  return tuple ? tuple->domain : sort;
}

static uint32_t least_bits(Terms *terms, Sort sort);

static const SortInfo *measure_record(Terms *terms, Sort sort) {
  const SortInfo *info = sort_info(terms, sort);
  if (info->leaves)
    return info;
  const SymbolInfo *constructor = symbol_info(terms, info->constructors.data[0]);
  uint32_t leaves = 1;
  uint32_t bits = 0;
  for (uint32_t i = 0; i < constructor->arity; i++) {
    const Sort field = constructor->domain[i];
    const bool nested = sort_info(terms, field)->constructors.size == 1;
    leaves += nested ? measure_record(terms, field)->leaves : 1;
    leaves = MIN(leaves, RECORD_LEAVES_LIMIT + 1U);
    bits += least_bits(terms, field);
    bits = MIN(bits, (uint32_t)UNCOUNTABLE_BITS);
  }
  terms->sorts.data[sort].leaves = leaves;
  terms->sorts.data[sort].least_bits = bits;
  return info;
}

/* A rough lower bound on the logarithm of the sort's size, up to UNCOUNTABLE_BITS. */
static uint32_t least_bits(Terms *terms, Sort sort) {
  const SortInfo *info = sort_info(terms, sort);
  uint32_t bits = sort == SORT_BOOL ? 1 : info->width;
  if (sort_is_numeric(sort))
    bits = UNCOUNTABLE_BITS;
  else if (info->index)
    bits = least_bits(terms, info->cell) << MIN(sort_info(terms, info->index)->width, 4U);
  else if (info->constructors.size == 1)
    bits = measure_record(terms, sort)->least_bits;
  return MIN(bits, (uint32_t)UNCOUNTABLE_BITS);
}

bool sort_is_record(Terms *terms, Sort sort) {
  return sort_info(terms, sort)->constructors.size == 1 &&
         measure_record(terms, sort)->leaves <= RECORD_LEAVES_LIMIT &&
         measure_record(terms, sort)->least_bits == UNCOUNTABLE_BITS;
}

Symbol symbol_new(Terms *terms, SymbolKind kind, const char *name, uint32_t arity,
                  const Sort *domain, Sort range) {
  const SymbolInfo info = {
      .kind = kind,
      .name = copy_name(terms, name),
      .range = range,
      .arity = arity,
      .domain = arena_copy(&terms->arena, domain, arity * sizeof(Sort)),
  };
  vec_push(terms->symbols, info);
  return terms->symbols.size - 1;
}

void symbol_define(Terms *terms, Symbol symbol, Term body) {
  terms->symbols.data[symbol].body = body;
}
