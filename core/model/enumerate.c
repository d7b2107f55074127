/* The values of a sort, by number. */
#include "model/domain_internal.h"
#include "model/table.h"
#include "term/bitvec_constant.h"
#include "term/numeral.h"

/* Writes the number in base "size of the cell sort", one digit at each index. */
Term domain_table_avoiding(Domains *domains, Sort sort, uint64_t number, const Map *avoided) {
  Terms *terms = domains->terms;
  const SortInfo info = *sort_info(terms, sort);
  const uint64_t base = domain_size(domains, info.cell);
  if (info.kind == KIND_ARRAY && base >= SIZE_HUGE)
    return table_constant(terms, sort, domain_value(domains, info.cell, number));
  Term table = table_constant(terms, sort, domain_value(domains, info.cell, 0));
  for (uint64_t position = 0; number; position++) {
    if (base == 1 || position == domain_size(domains, info.index))
      return NO_TERM;
    const Term index = domain_value(domains, info.index, position);
    if (map_get(avoided, index))
      continue;
    table = table_put(terms, table, index, domain_value(domains, info.cell, number % base));
    number /= base;
  }
  return table;
}

static bool has_shallower_fields(Domains *domains, Symbol constructor) {
  const SymbolInfo *info = symbol_info(domains->terms, constructor);
  for (uint32_t i = 0; i < info->arity; i++)
    if (sort_kind(domains->terms, info->domain[i]) == KIND_DATATYPE &&
        !domain_of(domains, info->domain[i])->base)
      return false;
  return true;
}

Symbol domain_base_constructor(Domains *domains, Sort datatype) {
  if (domain_of(domains, datatype)->base)
    return domain_of(domains, datatype)->base;
  IdVec parts = {0};
  domain_parts(domains->terms, datatype, &parts);
  while (!domain_of(domains, datatype)->base)
    vec_each (part, parts)
      vec_each (constructor, sort_info(domains->terms, *part)->constructors)
        if (!domain_of(domains, *part)->base && has_shallower_fields(domains, *constructor))
          domain_of(domains, *part)->base = *constructor;
  vec_free(parts);
  return domain_of(domains, datatype)->base;
}

/* Finite fields take the low digits. The rest goes to one infinite field, if possible one that is
 * no datatype, which keeps values shallow. */
Term domain_constructor_value(Domains *domains, Symbol constructor, uint64_t number) {
  const SymbolInfo info = *symbol_info(domains->terms, constructor);
  Term *fields = memory_zeroed(info.arity, sizeof(Term));
  uint32_t carrier = info.arity;
  for (uint32_t i = 0; i < info.arity; i++) {
    const uint64_t size = domain_size(domains, info.domain[i]);
    if (size != SIZE_INFINITE) {
      fields[i] = domain_value(domains, info.domain[i], number % size);
      number /= size;
    } else if (carrier == info.arity ||
               sort_kind(domains->terms, info.domain[carrier]) == KIND_DATATYPE) {
      carrier = i;
    }
  }
  for (uint32_t i = 0; i < info.arity; i++)
    if (!fields[i])
      fields[i] = domain_value(domains, info.domain[i], i == carrier ? number : 0);
  const Term value = term_apply(domains->terms, constructor, fields);
  free(fields);
  return value;
}

/* Finite constructors come first, one after another. The infinite ones then take turns, starting
 * with the base, so that a value's parts of the same sort have smaller numbers. */
static Term datatype_value(Domains *domains, Sort sort, uint64_t number) {
  const IdVec constructors = sort_info(domains->terms, sort)->constructors;
  vec_each (constructor, constructors) {
    const uint64_t size = domain_constructor_size(domains, *constructor);
    if (size == SIZE_INFINITE)
      continue;
    if (number < size)
      return domain_constructor_value(domains, *constructor, number);
    number -= size;
  }
  const Symbol base = domain_base_constructor(domains, sort);
  IdVec turns = {0};
  vec_each (constructor, constructors) {
    if (domain_constructor_size(domains, *constructor) != SIZE_INFINITE)
      continue;
    vec_push(turns, *constructor);
    if (*constructor == base)
      SWAP(Symbol, turns.data[0], vec_top(turns));
  }
  assert(turns.size);
  const Term value =
      domain_constructor_value(domains, turns.data[number % turns.size], number / turns.size);
  vec_free(turns);
  return value;
}

/* Listing them in order keeps the recursion shallow. */
static Term infinite_datatype_value(Domains *domains, Sort sort, uint64_t number) {
  while (domain_of(domains, sort)->values.size <= number) {
    const uint32_t next = domain_of(domains, sort)->values.size;
    const Term value = datatype_value(domains, sort, next);
    ids_set(&domain_of(domains, sort)->values, next, value);
  }
  return domain_of(domains, sort)->values.data[number];
}

Term domain_value(Domains *domains, Sort sort, uint64_t number) {
  Terms *terms = domains->terms;
  assert(number < domain_size(domains, sort));
  switch (sort_kind(terms, sort)) {
  case KIND_BOOL:
    return term_bool(number);
  case KIND_INT:
  case KIND_REAL:
    return term_integer(terms, sort, (int64_t)number);
  case KIND_BITVEC:
    return term_bitvec_from_uint(terms, sort_info(terms, sort)->width, number);
  case KIND_DECLARED:
    return term_element(terms, sort, (uint32_t)number);
  case KIND_DATATYPE:
    return domain_size(domains, sort) == SIZE_INFINITE
               ? infinite_datatype_value(domains, sort, number)
               : datatype_value(domains, sort, number);
  default:
    return domain_settle(domains, domain_table_avoiding(domains, sort, number, &(Map){0}));
  }
}

static Term most_frequent_cell(const Terms *terms, Term table, uint32_t index_count) {
  IdVec entries = {0};
  Map counts = {0};
  table_entries(terms, table, &entries);
  Term best = table_default(terms, table);
  uint32_t best_count = index_count - entries.size / 2;
  for (uint32_t i = 1; i < entries.size; i += 2) {
    const Term cell = entries.data[i];
    const uint32_t count = map_get(&counts, cell) + 1;
    map_put(&counts, cell, count);
    if (count > best_count || (count == best_count && cell < best)) {
      best = cell;
      best_count = count;
    }
  }
  vec_free(entries);
  map_free(&counts);
  return best;
}

Term domain_settle(Domains *domains, Term table) {
  Terms *terms = domains->terms;
  const Sort sort = term_sort(terms, table);
  const Sort index_sort = sort_info(terms, sort)->index;
  const uint64_t index_count = domain_size(domains, index_sort);
  if (sort_kind(terms, sort) != KIND_ARRAY || 2 * (uint64_t)table_size(terms, table) < index_count)
    return table;
  const Term usual = most_frequent_cell(terms, table, (uint32_t)index_count);
  if (usual == table_default(terms, table))
    return table;
  Term settled = table_constant(terms, sort, usual);
  for (uint64_t i = 0; i < index_count; i++) {
    const Term index = domain_value(domains, index_sort, i);
    settled = table_put(terms, settled, index, table_get(terms, table, index));
  }
  return settled;
}
