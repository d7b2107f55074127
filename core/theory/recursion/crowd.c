/* Counting: more different members than there are values with their measures.
 *
 * A crowd is a pool together with the atoms that keep a member in it. The weaker those are, the
 * more candidates one conflict rules out, so four kinds are tried in turn: members with an upper
 * bound on one measure, members with equal measures whatever their value, members within any
 * interval of one measure, and members with one vector.
 */
#include "combine/clique.h"
#include "combine/counting.h"
#include "theory/arith/rewrite.h"
#include "theory/recursion/internal.h"

/* Intervals are looked for among this many values from the least. */
enum { INTERVAL_LIMIT = 256, ATTEMPT_LIMIT = 64 };

typedef enum Bond { BOND_EQUAL, BOND_INTERVAL, BOND_VECTOR } Bond;

typedef struct Crowd {
  Bridge *bridge;
  const Member *members; /* all of the sort */
  uint32_t count;
  Bond bond;
  const Measure *measure; /* but for BOND_VECTOR */
  Interval interval;
  IdVec nodes;
  Map member_of; /* by node: its place among the members, from 1 */
  Node leader;   /* for BOND_EQUAL, the node that the others are compared with */
} Crowd;

static const Member *member_of(const Crowd *crowd, Node node) {
  return &crowd->members[map_get(&crowd->member_of, node) - 1];
}

static void list_bonds(const Crowd *crowd, Node node, IdVec *atoms) {
  Terms *terms = crowd->bridge->terms;
  const Member *member = member_of(crowd, node);
  vec_push(*atoms, crowd->bridge->setting.guard);
  if (crowd->bond == BOND_VECTOR) {
    for (uint32_t i = 0; i < DIMENSION_LIMIT && member->calls[i]; i++) {
      const Term value = term_integer(terms, SORT_INT, member->vector[i]);
      vec_push(*atoms, term_le(terms, member->calls[i], value));
      vec_push(*atoms, term_le(terms, value, member->calls[i]));
    }
    return;
  }
  const uint32_t dimension = crowd->measure->dimension;
  const Term call = member->calls[dimension];
  if (crowd->bond == BOND_EQUAL) {
    vec_push(*atoms, term_eq(terms, call, member_of(crowd, crowd->leader)->calls[dimension]));
    return;
  }
  vec_push(*atoms, term_le(terms, call, term_integer(terms, SORT_INT, crowd->interval.high)));
  if (crowd->interval.low > crowd->measure->least)
    vec_push(*atoms, term_le(terms, term_integer(terms, SORT_INT, crowd->interval.low), call));
}

static void explain_member(void *context, Node node, IdVec *reasons) {
  const Crowd *crowd = context;
  IdVec atoms = {0};
  list_bonds(crowd, node, &atoms);
  vec_each (atom, atoms)
    if (*atom != TERM_TRUE)
      vec_push(*reasons, combiner_literal(crowd->bridge->combiner, *atom));
  vec_free(atoms);
}

/* Atoms that are new have no value yet; the search tries them true, and the crowd is seen again. */
static bool bonds_hold(Crowd *crowd) {
  Sat *sat = combiner_sat(crowd->bridge->combiner);
  IdVec lits = {0};
  vec_each (node, crowd->nodes)
    explain_member(crowd, *node, &lits);
  bool hold = true;
  vec_each (lit, lits) {
    hold &= sat_value(sat, *lit) > 0;
    if (!sat_value(sat, *lit))
      sat_prefer(sat, *lit);
  }
  vec_free(lits);
  return hold;
}

static Pool pool_of(Crowd *crowd, uint64_t size) {
  return (Pool){crowd->members->sort, size,           crowd->nodes.data,
                crowd->nodes.size,    explain_member, crowd};
}

/* True if more than `size` of the nodes differ pairwise; those then replace the nodes. */
static bool narrow_to_clique(Crowd *crowd, uint32_t size) {
  Differences graph =
      differences_of(crowd->bridge->egraph, crowd->nodes.data, crowd->nodes.size, size);
  IdVec clique = {0};
  find_clique(&graph, size + 1, combiner_budget(crowd->bridge->combiner), &clique);
  const bool found = clique.size > size;
  if (found) {
    vec_clear(crowd->nodes);
    vec_each (vertex, clique)
      vec_push(crowd->nodes, graph.nodes.data[*vertex]);
  }
  vec_free(clique);
  differences_free(&graph);
  return found;
}

/* True if the nodes are too many and all different. */
static bool refute(Crowd *crowd, uint64_t size) {
  if (crowd->nodes.size <= size || !narrow_to_clique(crowd, (uint32_t)size))
    return false;
  crowd->leader = crowd->nodes.data[0];
  const Pool pool = pool_of(crowd, size);
  if (bonds_hold(crowd))
    pool_refute(crowd->bridge->combiner, &pool);
  return true;
}

static void gather(Crowd *crowd, Interval interval) {
  crowd->interval = interval;
  vec_clear(crowd->nodes);
  for (uint32_t i = 0; i < crowd->count; i++) {
    const int64_t value = crowd->members[i].vector[crowd->measure->dimension];
    if (interval.low <= value && value <= interval.high)
      vec_push(crowd->nodes, crowd->members[i].node);
  }
}

static int compare_values(const void *left, const void *right) {
  const int64_t a = *(const int64_t *)left;
  const int64_t b = *(const int64_t *)right;
  return (a > b) - (a < b);
}

/* `sorted` holds the members' values of the measure. */
static bool refute_equal_values(Crowd *crowd, const int64_t *sorted) {
  const uint64_t size = most_with_one_value(&crowd->bridge->stocks, crowd->measure);
  crowd->bond = BOND_EQUAL;
  for (uint32_t i = 0; size < crowd->count - i; i++) {
    if (sorted[i] != sorted[i + size] || (i && sorted[i - 1] == sorted[i]))
      continue;
    gather(crowd, (Interval){sorted[i], sorted[i]});
    if (refute(crowd, size))
      return true;
  }
  return false;
}

/* Running totals over the least values of a measure, for as long as their stocks are scarce. */
typedef struct Totals {
  uint64_t values[INTERVAL_LIMIT + 1];
  uint32_t members[INTERVAL_LIMIT + 1];
  uint32_t size;
} Totals;

static int64_t value_at(const Measure *measure, uint32_t step) {
  return measure->least + step * measure->modulus;
}

static Totals add_up(const Crowd *crowd, const int64_t *sorted) {
  Stocks *stocks = &crowd->bridge->stocks;
  Totals totals = {0};
  int64_t vector[DIMENSION_LIMIT];
  for (uint32_t i = 0; i < DIMENSION_LIMIT; i++)
    vector[i] = ANY_VALUE;
  uint32_t seen = 0;
  while ((seen < crowd->count || totals.values[totals.size] < seen) &&
         totals.size < INTERVAL_LIMIT) {
    const int64_t value = value_at(crowd->measure, totals.size);
    vector[crowd->measure->dimension] = value;
    const StockId stock = stock_of(stocks, crowd->measure->sort, vector);
    if (!stock)
      vec_clear(crowd->bridge->members);
    if (!stock || !stock_is_exact(stocks, stock))
      break;
    while (seen < crowd->count && sorted[seen] <= value)
      seen++;
    totals.values[totals.size + 1] = totals.values[totals.size] + stock_info(stocks, stock)->count;
    totals.members[++totals.size] = seen;
  }
  return totals;
}

/* The widest first, and only those that start at one of the first `starts` values. */
static bool refute_intervals(Crowd *crowd, const Totals *totals, uint32_t starts) {
  crowd->bond = BOND_INTERVAL;
  uint32_t attempts = 0;
  for (uint32_t width = totals->size; width; width--) {
    for (uint32_t start = 0; start < starts && start + width <= totals->size; start++) {
      const uint64_t size = totals->values[start + width] - totals->values[start];
      if (totals->members[start + width] - totals->members[start] <= size)
        continue;
      gather(crowd, (Interval){value_at(crowd->measure, start),
                               value_at(crowd->measure, start + width - 1)});
      if (refute(crowd, size))
        return true;
      if (++attempts == ATTEMPT_LIMIT)
        return false;
    }
  }
  return false;
}

static bool refute_by_measure(Crowd *crowd, const Measure *measure) {
  int64_t *sorted = memory_allocate(crowd->count, sizeof(int64_t));
  for (uint32_t i = 0; i < crowd->count; i++)
    sorted[i] = crowd->members[i].vector[measure->dimension];
  qsort(sorted, crowd->count, sizeof(int64_t), compare_values);
  crowd->measure = measure;
  const Totals totals = add_up(crowd, sorted);
  const bool refuted = refute_intervals(crowd, &totals, 1) || refute_equal_values(crowd, sorted) ||
                       refute_intervals(crowd, &totals, INTERVAL_LIMIT);
  free(sorted);
  return refuted;
}

/* Gathers the members with the stock of member `start`, and returns the next one. */
static uint32_t gather_stock(Crowd *crowd, uint32_t start) {
  vec_clear(crowd->nodes);
  uint32_t end = start;
  for (; end < crowd->count && crowd->members[end].stock == crowd->members[start].stock; end++)
    vec_push(crowd->nodes, crowd->members[end].node);
  return end;
}

static bool is_overfull(const Crowd *crowd, StockId stock) {
  const Stocks *stocks = &crowd->bridge->stocks;
  return stock_is_exact(stocks, stock) && stock_info(stocks, stock)->count &&
         stock_info(stocks, stock)->count < crowd->nodes.size;
}

static bool has_overfull_stock(Crowd *crowd) {
  for (uint32_t start = 0; start < crowd->count;) {
    const StockId stock = crowd->members[start].stock;
    start = gather_stock(crowd, start);
    if (is_overfull(crowd, stock))
      return true;
  }
  return false;
}

static void count_stocks(Crowd *crowd) {
  Combiner *combiner = crowd->bridge->combiner;
  crowd->bond = BOND_VECTOR;
  for (uint32_t start = 0; start < crowd->count && !combiner_progressed(combiner);) {
    const StockId stock = crowd->members[start].stock;
    start = gather_stock(crowd, start);
    const uint32_t size = stock_info(&crowd->bridge->stocks, stock)->count;
    if (is_overfull(crowd, stock) && !refute(crowd, size)) {
      const Pool pool = pool_of(crowd, size);
      pool_count(combiner, &pool);
    }
  }
}

static void count_sort_members(Bridge *bridge, const Member *members, uint32_t count) {
  Crowd crowd = {.bridge = bridge, .members = members, .count = count};
  if (has_overfull_stock(&crowd)) {
    for (uint32_t i = 0; i < count; i++)
      map_put(&crowd.member_of, members[i].node, i + 1);
    const Dimensions *dimensions = dimensions_of(&bridge->setting.measures, members->sort);
    bool refuted = false;
    for (uint32_t i = 0; i < dimensions->count && !refuted; i++)
      refuted = refute_by_measure(&crowd, dimensions->measures[i]);
    if (!refuted && bridge->members.size)
      count_stocks(&crowd);
  }
  vec_free(crowd.nodes);
  map_free(&crowd.member_of);
}

void count_members(Bridge *bridge) {
  for (uint32_t start = 0, end = 0;
       start < bridge->members.size && !combiner_progressed(bridge->combiner); start = end) {
    const Member *members = bridge->members.data;
    while (end < bridge->members.size && members[end].sort == members[start].sort)
      end++;
    count_sort_members(bridge, members + start, end - start);
  }
}
