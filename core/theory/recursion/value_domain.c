#include "theory/recursion/value_domain.h"

#include "util/hash.h"

/* Enough for a list of two million cells. */
enum { FUEL = 1 << 24, DOMAIN_COST = 4, LEAST_CAP = 8 };

/* A domain that is being counted; values may be too deep for the C stack. Its slots are those from
 * `slots` on. */
typedef struct Frame {
  DomainId domain;
  uint32_t constructor;
  uint32_t slots;
  bool split; /* the slots hold a split that is not yet counted */
} Frame;

typedef struct Counting {
  DomainTable *table;
  VEC(Frame) frames;
  Slots slots;
  int64_t fuel;
} Counting;

void domain_table_clear(DomainTable *table) {
  vec_free(table->all);
  vec_free(table->shapes);
  vec_free(table->vectors);
  vec_free(table->field_domains);
  map_free(&table->by_hash);
  map_free(&table->values);
  vec_free(table->sizes);
}

static bool sizes_changed(const DomainTable *table) {
  vec_each (known, table->sizes)
    if (domain_size(table->sorts, known->sort) != known->size)
      return true;
  return false;
}

/* A failed count clears `sizes`. Domains that were counted since then rest on sizes that nobody
 * recorded, so they go too. */
void domain_table_prepare(DomainTable *table, uint32_t classes) {
  if (classes >= table->cap || sizes_changed(table)) {
    domain_table_clear(table);
    table->cap = MAX(table->cap, LEAST_CAP + 2 * classes);
  }
  if (table->sizes.size)
    return;
  domain_table_clear(table);
  IdVec parts = {0};
  vec_each (measure, table->measures->all)
    domain_parts(table->terms, (*measure)->sort, &parts);
  parts.size = ids_sort_unique(parts.data, parts.size);
  vec_each (part, parts)
    vec_push(table->sizes, (SortSize){*part, domain_size(table->sorts, *part)});
  vec_free(parts);
}

/* A new domain is left open, with a frame on top of the stack. */
static DomainId find_domain(Counting *counting, Sort sort, const int64_t *vector) {
  DomainTable *table = counting->table;
  const uint32_t count = dimensions_of(table->measures, sort)->count;
  uint64_t hash = hash_step(1, sort);
  for (uint32_t i = 0; i < count; i++)
    hash = hash_step(hash, (uint64_t)vector[i]);
  for (; map_get(&table->by_hash, hash); hash++) {
    const DomainId known = map_get(&table->by_hash, hash);
    const ValueDomain *domain = value_domain(table, known);
    if (domain->sort == sort &&
        !memcmp(table->vectors.data + domain->vector, vector, count * sizeof(int64_t)))
      return known;
  }
  vec_cover(table->all, 1);
  const DomainId added = table->all.size;
  vec_push(table->all, (ValueDomain){.sort = sort, .vector = table->vectors.size, .open = true});
  for (uint32_t i = 0; i < count; i++)
    vec_push(table->vectors, vector[i]);
  map_put(&table->by_hash, hash, added);
  vec_push(counting->frames, (Frame){.domain = added, .slots = counting->slots.size});
  counting->fuel -= DOMAIN_COST;
  return added;
}

static uint32_t field_count(const DomainTable *table, DomainId domain, Sort sort) {
  if (domain)
    return value_domain(table, domain)->count;
  const uint64_t size = domain_size(table->sorts, sort);
  return (uint32_t)MIN(size, table->cap);
}

static void add_shape(DomainTable *table, DomainId id, Shape shape) {
  ValueDomain *domain = &table->all.data[id];
  assert(domain->open && shape.count);
  vec_cover(table->shapes, 1);
  shape.count = MIN(shape.count, table->cap - domain->count);
  shape.earlier = domain->shape;
  domain->shape = table->shapes.size;
  domain->count += shape.count;
  vec_push(table->shapes, shape);
}

/* Adds the shape of the current split. False if the domain of a field has to be counted first. */
static bool count_split(Counting *counting, const Splitter *splitter, DomainId id,
                        Symbol constructor) {
  DomainTable *table = counting->table;
  const SymbolInfo *info = symbol_info(table->terms, constructor);
  const uint32_t frames = counting->frames.size;
  Shape shape = {.constructor = constructor, .count = 1, .fields = table->field_domains.size};
  for (uint32_t i = 0; i < info->arity && shape.count; i++) {
    int64_t vector[DIMENSION_LIMIT];
    const DomainId field = field_vector(splitter, i, vector)
                               ? find_domain(counting, info->domain[i], vector)
                               : NO_DOMAIN;
    const bool open = field && value_domain(table, field)->open;
    if (field && counting->frames.size == frames)
      table->all.data[id].inexact |= open || value_domain(table, field)->inexact;
    const uint64_t product = (uint64_t)shape.count * field_count(table, field, info->domain[i]);
    shape.count = open ? 0 : (uint32_t)MIN(product, table->cap);
    vec_push(table->field_domains, field);
  }
  if (shape.count)
    add_shape(table, id, shape);
  else
    table->field_domains.size = shape.fields;
  return counting->frames.size == frames;
}

static Splitter splitter_of(Counting *counting, const Frame *frame) {
  const DomainTable *table = counting->table;
  const ValueDomain *domain = value_domain(table, frame->domain);
  return (Splitter){
      .measures = table->measures,
      .dimensions = dimensions_of(table->measures, domain->sort),
      .vector = table->vectors.data + domain->vector,
      .constructor = frame->constructor,
      .slots = counting->slots.size ? counting->slots.data + frame->slots : NULL,
      .count = counting->slots.size - frame->slots,
      .fuel = &counting->fuel,
  };
}

/* Counts the current split of the top frame and moves to the next, or closes its domain. */
static void step(Counting *counting) {
  DomainTable *table = counting->table;
  Frame *frame = &vec_top(counting->frames);
  ValueDomain *domain = &table->all.data[frame->domain];
  const IdVec *constructors = &sort_info(table->terms, domain->sort)->constructors;
  if (domain->count == table->cap || frame->constructor == constructors->size) {
    domain->open = false;
    domain->inexact &= domain->count < table->cap;
    counting->slots.size = frame->slots;
    counting->frames.size--;
    return;
  }
  const bool first = !frame->split;
  Splitter splitter = splitter_of(counting, frame);
  if (first) {
    counting->slots.size = frame->slots;
    list_slots(&splitter, &counting->slots);
  } else if (!count_split(counting, &splitter, frame->domain,
                          constructors->data[frame->constructor])) {
    return;
  }
  splitter = splitter_of(counting, frame);
  frame->split =
      value_domain(table, frame->domain)->count < table->cap && next_split(&splitter, first);
  frame->constructor += !frame->split;
}

/* The most that one constructor adds to a height-like measure. */
static int64_t longest_step(const Measures *measures) {
  int64_t longest = 1;
  vec_each (measure, measures->all)
    vec_each (equation, (*measure)->equations)
      vec_each (operand, equation->operands)
        longest = MAX(longest, equation->weight + operand->offset);
  return longest;
}

/* Each level of a value takes a domain, so a great height is sure to use up the fuel. */
static bool is_too_deep(const DomainTable *table, Sort sort, const int64_t *vector) {
  const Dimensions *dimensions = dimensions_of(table->measures, sort);
  for (uint32_t i = 0; i < dimensions->count; i++) {
    const Measure *measure = dimensions->measures[i];
    if (measure->height_like && vector[i] > measure->least + FUEL / DOMAIN_COST &&
        (vector[i] - measure->least) / longest_step(table->measures) > FUEL / DOMAIN_COST)
      return true;
  }
  return false;
}

DomainId value_domain_of(DomainTable *table, Sort sort, const int64_t *vector) {
  Counting counting = {.table = table, .fuel = is_too_deep(table, sort, vector) ? 0 : FUEL};
  const int64_t fuel = counting.fuel;
  DomainId domain = find_domain(&counting, sort, vector);
  while (counting.frames.size && counting.fuel > 0 && !budget_spend(table->budget, 4))
    step(&counting);
  table->steps += (uint64_t)(fuel - counting.fuel);
  if (counting.frames.size) {
    domain_table_clear(table);
    domain = NO_DOMAIN;
  }
  vec_free(counting.frames);
  vec_free(counting.slots);
  return domain;
}

static Term known_value(const DomainTable *table, DomainId domain, uint32_t number) {
  return number ? map_get(&table->values, map_pair(domain, number))
                : value_domain(table, domain)->first_value;
}

/* The number selects a shape, and the rest of it is read in a mixed radix, with the counts of the
 * fields as bases. Elements take the low digits, so that neighbouring values share their subterms.
 * If fields are not yet built, it only pushes them on `wanted`. */
static void build(DomainTable *table, DomainId domain, uint32_t number, IdVec *wanted,
                  IdVec *fields) {
  const Shape *shape = &table->shapes.data[value_domain(table, domain)->shape];
  uint32_t rest = number;
  for (; rest >= shape->count; shape = &table->shapes.data[shape->earlier])
    rest -= shape->count;
  const SymbolInfo info = *symbol_info(table->terms, shape->constructor);
  const uint32_t waiting = wanted->size;
  for (int measured = 0; measured < 2; measured++) {
    for (uint32_t i = 0; i < info.arity; i++) {
      const DomainId field = table->field_domains.data[shape->fields + i];
      if ((field != NO_DOMAIN) != measured)
        continue;
      const uint32_t count = field_count(table, field, info.domain[i]);
      const uint32_t digit = rest % count;
      rest /= count;
      ids_set(fields, i,
              field ? known_value(table, field, digit)
                    : domain_value(table->sorts, info.domain[i], digit));
      if (!fields->data[i])
        ids_append(wanted, (uint32_t[]){field, digit}, 2);
    }
  }
  if (wanted->size > waiting)
    return;
  const Term value = term_apply(table->terms, shape->constructor, fields->data);
  if (number)
    map_put(&table->values, map_pair(domain, number), value);
  else
    table->all.data[domain].first_value = value;
}

Term value_domain_pick(DomainTable *table, DomainId domain, uint32_t number) {
  assert(number < value_domain(table, domain)->count);
  IdVec wanted = {0};
  IdVec fields = {0};
  ids_append(&wanted, (uint32_t[]){domain, number}, 2);
  while (wanted.size) {
    const uint32_t *top = wanted.data + wanted.size - 2;
    if (known_value(table, top[0], top[1]))
      wanted.size -= 2;
    else
      build(table, top[0], top[1], &wanted, &fields);
  }
  vec_free(wanted);
  vec_free(fields);
  return known_value(table, domain, number);
}
