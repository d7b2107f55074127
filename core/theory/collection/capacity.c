/* Counting below a collection of known size: a set of k elements has at most 2^k subsets, whatever
 * its sort, and a bag that holds one element n times has n + 1 subbags. */
#include "combine/counting.h"
#include "term/numeral.h"
#include "theory/collection/internal.h"

enum { CAPACITY_LIMIT = 1 << 12 };

static uint64_t capacity_of(const CollectionTheory *collections, Node node) {
  const uint32_t capacity = ids_get(&collections->capacities, node);
  return capacity ? capacity : SIZE_INFINITE;
}

uint64_t unit_bag_capacity(const Terms *terms, Term count) {
  if (!term_is_numeral(terms, count))
    return SIZE_INFINITE;
  Rational value = RATIONAL_ZERO;
  term_numeral_value(terms, count, &value);
  uint64_t capacity = SIZE_INFINITE;
  if (rational_compare(&value, &(Rational){.numerator = CAPACITY_LIMIT}) < 0)
    capacity = rational_sign(&value) > 0 ? (uint64_t)value.numerator + 1 : 1;
  rational_free(&value);
  return capacity;
}

static uint64_t compute_capacity(const CollectionTheory *collections, Node node) {
  const Egraph *egraph = collections->egraph;
  const Op op = node_op(egraph, node);
  if (is_empty(op))
    return 1;
  if (op == OP_SET_SINGLETON)
    return 2;
  if (op == OP_BAG_MAKE)
    return unit_bag_capacity(collections->terms, node_term(egraph, node_arg(egraph, node, 1)));
  const uint64_t left = capacity_of(collections, node_arg(egraph, node, 0));
  const uint64_t right = capacity_of(collections, node_arg(egraph, node, 1));
  if (op == OP_SET_UNION || op == OP_BAG_UNION_MAX || op == OP_BAG_UNION_DISJOINT)
    return size_multiply(left, right);
  return op == OP_SET_INTER || op == OP_BAG_INTER_MIN ? MIN(left, right) : left;
}

void note_capacity(CollectionTheory *collections, Node node) {
  const uint64_t capacity = compute_capacity(collections, node);
  if (capacity <= CAPACITY_LIMIT)
    ids_set(&collections->capacities, node, (uint32_t)capacity);
  const Op op = node_op(collections->egraph, node);
  if ((op == OP_SET_MINUS || op == OP_BAG_SUBTRACT) &&
      capacity_of(collections, node_arg(collections->egraph, node, 1)) <= CAPACITY_LIMIT)
    vec_push(collections->inclusions, node);
}

/* The subcollections of one whole. */
typedef struct Parts {
  Egraph *egraph;
  Node empty;
  IdVec members;
  Map difference_of; /* by root */
} Parts;

static void explain_part(void *context, Node member, IdVec *reasons) {
  const Parts *parts = context;
  const Node difference = map_get(&parts->difference_of, node_root(parts->egraph, member));
  egraph_explain(parts->egraph, difference, parts->empty, reasons);
}

static void count_parts(CollectionTheory *collections, Node whole, bool may_merge) {
  Egraph *egraph = collections->egraph;
  const Sort sort = node_sort(egraph, whole);
  const Op empty_op = sort_kind(collections->terms, sort) == KIND_SET ? OP_SET_EMPTY : OP_BAG_EMPTY;
  const Term empty = term_find(collections->terms, empty_op, sort, 0, 0, NULL);
  Parts parts = {.egraph = egraph, .empty = egraph_node(egraph, empty)};
  if (!parts.empty)
    return;
  vec_each (difference, collections->inclusions) {
    const Node part = node_arg(egraph, *difference, 0);
    if (node_arg(egraph, *difference, 1) == whole &&
        nodes_equal(egraph, *difference, parts.empty) &&
        !map_get(&parts.difference_of, node_root(egraph, part)) &&
        candidate_is_compared(collections->combiner, node_root(egraph, part))) {
      map_put(&parts.difference_of, node_root(egraph, part), *difference);
      vec_push(parts.members, part);
    }
  }
  const Pool pool = {
      sort,  capacity_of(collections, whole), parts.members.data, parts.members.size, explain_part,
      &parts};
  (may_merge ? pool_count : pool_refute)(collections->combiner, &pool);
  vec_free(parts.members);
  map_free(&parts.difference_of);
}

void count_subcollections(CollectionTheory *collections, bool may_merge) {
  Map counts = {0};
  const Sat *sat = combiner_sat(collections->combiner);
  for (uint32_t i = 0; i < collections->inclusions.size && !sat_in_conflict(sat); i++) {
    const Node whole = node_arg(collections->egraph, collections->inclusions.data[i], 1);
    map_put(&counts, whole, map_get(&counts, whole) + 1);
    if (map_get(&counts, whole) == capacity_of(collections, whole) + 1)
      count_parts(collections, whole, may_merge);
  }
  map_free(&counts);
}
