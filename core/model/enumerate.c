/* The values of a sort, by number. */
#include "model/domain.h"
#include "model/table.h"
#include "theory/theory.h"

/* Writes the number in base "size of the cell sort", one digit at each index. */
Term domain_table_avoiding(Domains *domains, Sort sort, uint64_t number, const Map *avoided) {
  Terms *terms = domains->terms;
  const SortInfo info = *sort_info(terms, sort);
  const uint64_t base = domain_size(domains, info.cell);
  if (!sort_class(terms, sort)->cell && base >= SIZE_HUGE)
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

Term domain_value(Domains *domains, Sort sort, uint64_t number) {
  assert(number < domain_size(domains, sort));
  const SortClass *class = sort_class(domains->terms, sort);
  const bool container = sort_info(domains->terms, sort)->index;
  if (!container && !sort_info(domains->terms, sort)->constructors.size)
    return class->value(domains, sort, number);
  Term value = map_get(&domain_of(domains, sort)->numbered, number + 1);
  if (value)
    return value;
  value = container
              ? domain_settle(domains, domain_table_avoiding(domains, sort, number, &(Map){0}))
              : class->value(domains, sort, number);
  map_put(&domain_of(domains, sort)->numbered, number + 1, value);
  return value;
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
  if (sort_class(terms, sort)->cell || 2 * (uint64_t)table_size(terms, table) < index_count)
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
