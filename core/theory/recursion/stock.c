#include "theory/recursion/stock.h"

#include "util/hash.h"

/* Enough for a list of two million cells. */
enum { FUEL = 1 << 24, STOCK_COST = 4, LEAST_CAP = 8 };

/* A stock that is being counted. Its slots are those from `slots` on. */
typedef struct Tally {
  StockId stock;
  uint32_t constructor;
  uint32_t slots;
  bool split; /* the slots hold a split that is not yet counted */
} Tally;

typedef struct Census {
  Stocks *stocks;
  VEC(Tally) tallies;
  Slots slots;
  int64_t fuel;
} Census;

void stocks_clear(Stocks *stocks) {
  vec_free(stocks->all);
  vec_free(stocks->ways);
  vec_free(stocks->vectors);
  vec_free(stocks->field_stocks);
  map_free(&stocks->by_hash);
  map_free(&stocks->values);
  vec_free(stocks->sizes);
}

static bool sizes_changed(const Stocks *stocks) {
  vec_each (known, stocks->sizes)
    if (domain_size(stocks->domains, known->sort) != known->size)
      return true;
  return false;
}

/* Stocks that were counted since a failure cleared `sizes` rest on sizes that are not known. */
void stocks_prepare(Stocks *stocks, uint32_t classes) {
  if (classes >= stocks->cap || sizes_changed(stocks)) {
    stocks_clear(stocks);
    stocks->cap = MAX(stocks->cap, LEAST_CAP + 2 * classes);
  }
  if (stocks->sizes.size)
    return;
  stocks_clear(stocks);
  IdVec parts = {0};
  vec_each (measure, stocks->measures->all)
    domain_parts(stocks->terms, (*measure)->sort, &parts);
  parts.size = ids_sort_unique(parts.data, parts.size);
  vec_each (part, parts)
    vec_push(stocks->sizes, (SortSize){*part, domain_size(stocks->domains, *part)});
  vec_free(parts);
}

/* A new stock is left open, on top of the tallies. */
static StockId find_stock(Census *census, Sort sort, const int64_t *vector) {
  Stocks *stocks = census->stocks;
  const uint32_t count = dimensions_of(stocks->measures, sort)->count;
  uint64_t hash = hash_step(1, sort);
  for (uint32_t i = 0; i < count; i++)
    hash = hash_step(hash, (uint64_t)vector[i]);
  for (; map_get(&stocks->by_hash, hash); hash++) {
    const StockId known = map_get(&stocks->by_hash, hash);
    const Stock *stock = stock_info(stocks, known);
    if (stock->sort == sort &&
        !memcmp(stocks->vectors.data + stock->vector, vector, count * sizeof(int64_t)))
      return known;
  }
  vec_cover(stocks->all, 1);
  const StockId added = stocks->all.size;
  vec_push(stocks->all, (Stock){.sort = sort, .vector = stocks->vectors.size, .open = true});
  for (uint32_t i = 0; i < count; i++)
    vec_push(stocks->vectors, vector[i]);
  map_put(&stocks->by_hash, hash, added);
  vec_push(census->tallies, (Tally){.stock = added, .slots = census->slots.size});
  census->fuel -= STOCK_COST;
  return added;
}

static uint32_t field_count(const Stocks *stocks, StockId stock, Sort sort) {
  if (stock)
    return stock_info(stocks, stock)->count;
  const uint64_t size = domain_size(stocks->domains, sort);
  return (uint32_t)MIN(size, stocks->cap);
}

static void add_way(Stocks *stocks, StockId id, Way way) {
  Stock *stock = &stocks->all.data[id];
  vec_cover(stocks->ways, 1);
  way.count = MIN(way.count, stocks->cap - stock->count);
  way.earlier = stock->way;
  stock->way = stocks->ways.size;
  stock->count += way.count;
  vec_push(stocks->ways, way);
}

/* False if it had to open the stock of a field first. */
static bool count_split(Census *census, const Splitter *splitter, StockId id, Symbol constructor) {
  Stocks *stocks = census->stocks;
  const SymbolInfo *info = symbol_info(stocks->terms, constructor);
  const uint32_t tallies = census->tallies.size;
  Way way = {.constructor = constructor, .count = 1, .fields = stocks->field_stocks.size};
  for (uint32_t i = 0; i < info->arity && way.count; i++) {
    int64_t vector[DIMENSION_LIMIT];
    const StockId field =
        field_vector(splitter, i, vector) ? find_stock(census, info->domain[i], vector) : NO_STOCK;
    const bool open = field && stock_info(stocks, field)->open;
    if (field && census->tallies.size == tallies)
      stocks->all.data[id].inexact |= open || stock_info(stocks, field)->inexact;
    const uint64_t product = (uint64_t)way.count * field_count(stocks, field, info->domain[i]);
    way.count = open ? 0 : (uint32_t)MIN(product, stocks->cap);
    vec_push(stocks->field_stocks, field);
  }
  if (way.count)
    add_way(stocks, id, way);
  else
    stocks->field_stocks.size = way.fields;
  return census->tallies.size == tallies;
}

static Splitter splitter_of(Census *census, const Tally *tally) {
  const Stocks *stocks = census->stocks;
  const Stock *stock = stock_info(stocks, tally->stock);
  return (Splitter){
      .measures = stocks->measures,
      .dimensions = dimensions_of(stocks->measures, stock->sort),
      .vector = stocks->vectors.data + stock->vector,
      .constructor = tally->constructor,
      .slots = census->slots.size ? census->slots.data + tally->slots : NULL,
      .count = census->slots.size - tally->slots,
      .fuel = &census->fuel,
  };
}

static void step(Census *census) {
  Stocks *stocks = census->stocks;
  Tally *tally = &vec_top(census->tallies);
  Stock *stock = &stocks->all.data[tally->stock];
  const IdVec *constructors = &sort_info(stocks->terms, stock->sort)->constructors;
  if (stock->count == stocks->cap || tally->constructor == constructors->size) {
    stock->open = false;
    stock->inexact &= stock->count < stocks->cap;
    census->slots.size = tally->slots;
    census->tallies.size--;
    return;
  }
  const bool first = !tally->split;
  Splitter splitter = splitter_of(census, tally);
  if (first) {
    census->slots.size = tally->slots;
    list_slots(&splitter, &census->slots);
  } else if (!count_split(census, &splitter, tally->stock,
                          constructors->data[tally->constructor])) {
    return;
  }
  splitter = splitter_of(census, tally);
  tally->split =
      stock_info(stocks, tally->stock)->count < stocks->cap && next_split(&splitter, first);
  tally->constructor += !tally->split;
}

/* The most that one constructor adds to a layered measure. */
static int64_t longest_step(const Measures *measures) {
  int64_t longest = 1;
  vec_each (measure, measures->all)
    vec_each (equation, (*measure)->equations)
      vec_each (operand, equation->operands)
        longest = MAX(longest, equation->weight + operand->offset);
  return longest;
}

/* A value has a stock at each of its layers. */
static bool is_too_deep(const Stocks *stocks, Sort sort, const int64_t *vector) {
  const Dimensions *dimensions = dimensions_of(stocks->measures, sort);
  for (uint32_t i = 0; i < dimensions->count; i++) {
    const Measure *measure = dimensions->measures[i];
    if (measure->layered && vector[i] > measure->least + FUEL / STOCK_COST &&
        (vector[i] - measure->least) / longest_step(stocks->measures) > FUEL / STOCK_COST)
      return true;
  }
  return false;
}

StockId stock_of(Stocks *stocks, Sort sort, const int64_t *vector) {
  Census census = {.stocks = stocks, .fuel = is_too_deep(stocks, sort, vector) ? 0 : FUEL};
  const int64_t fuel = census.fuel;
  StockId stock = find_stock(&census, sort, vector);
  while (census.tallies.size && census.fuel > 0 && !budget_spend(stocks->budget, 4))
    step(&census);
  stocks->steps += (uint64_t)(fuel - census.fuel);
  if (census.tallies.size) {
    stocks_clear(stocks);
    stock = NO_STOCK;
  }
  vec_free(census.tallies);
  vec_free(census.slots);
  return stock;
}

static Term known_value(const Stocks *stocks, StockId stock, uint32_t number) {
  return number ? map_get(&stocks->values, map_pair(stock, number))
                : stock_info(stocks, stock)->first_value;
}

/* The number is written in the counts of a way's fields. Elements take the low digits, so that
 * neighbouring values share all that lies below them. Pushes the fields that are not yet built. */
static void build(Stocks *stocks, StockId stock, uint32_t number, IdVec *wanted, IdVec *fields) {
  const Way *way = &stocks->ways.data[stock_info(stocks, stock)->way];
  uint32_t rest = number;
  for (; rest >= way->count; way = &stocks->ways.data[way->earlier])
    rest -= way->count;
  const SymbolInfo info = *symbol_info(stocks->terms, way->constructor);
  const uint32_t waiting = wanted->size;
  for (int measured = 0; measured < 2; measured++) {
    for (uint32_t i = 0; i < info.arity; i++) {
      const StockId field = stocks->field_stocks.data[way->fields + i];
      if ((field != NO_STOCK) != measured)
        continue;
      const uint32_t count = field_count(stocks, field, info.domain[i]);
      const uint32_t digit = rest % count;
      rest /= count;
      ids_set(fields, i,
              field ? known_value(stocks, field, digit)
                    : domain_value(stocks->domains, info.domain[i], digit));
      if (!fields->data[i])
        ids_append(wanted, (uint32_t[]){field, digit}, 2);
    }
  }
  if (wanted->size > waiting)
    return;
  const Term value = term_apply(stocks->terms, way->constructor, fields->data);
  if (number)
    map_put(&stocks->values, map_pair(stock, number), value);
  else
    stocks->all.data[stock].first_value = value;
}

Term stock_value(Stocks *stocks, StockId stock, uint32_t number) {
  assert(number < stock_info(stocks, stock)->count);
  IdVec wanted = {0};
  IdVec fields = {0};
  ids_append(&wanted, (uint32_t[]){stock, number}, 2);
  while (wanted.size) {
    const uint32_t *top = wanted.data + wanted.size - 2;
    if (known_value(stocks, top[0], top[1]))
      wanted.size -= 2;
    else
      build(stocks, top[0], top[1], &wanted, &fields);
  }
  vec_free(wanted);
  vec_free(fields);
  return known_value(stocks, stock, number);
}
