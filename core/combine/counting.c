#include "combine/clique.h"
#include "combine/internal.h"

/* A pigeonhole with few holes is easy for resolution. */
static bool is_worth_probing(const Combiner *combiner, uint64_t size) {
  const Options *options = combiner->terms->options;
  return options->counting && size >= options->counting_least_size;
}

static void report_conflict(Combiner *combiner, const Pool *pool, const IdVec *nodes) {
  IdVec reasons = {0};
  explain_clique(combiner->egraph, nodes->data, nodes->size, &reasons);
  bounds_explain_upper(combiner, pool->sort, &reasons);
  CountingConflict conflict = {.sort = pool->sort, .size = pool->size};
  conflict.whole = pool->size == domain_size(combiner->domains, pool->sort);
  vec_each (node, *nodes) {
    if (pool->explain)
      pool->explain(pool->context, *node, &reasons);
    vec_push(conflict.terms, report_term_for(combiner, *node));
  }
  report_add_conflict(&combiner->counted, conflict);
  add_conflict(combiner, RULE_COUNTING, reasons.data, ids_sort_unique(reasons.data, reasons.size));
  vec_free(reasons);
}

bool pool_refute(Combiner *combiner, const Pool *pool) {
  if (pool->count <= pool->size || !combiner->terms->options->counting)
    return false;
  const uint32_t size = (uint32_t)pool->size;
  Differences graph = differences_of(combiner->egraph, pool->members, pool->count, size);
  IdVec clique = {0};
  find_clique(&graph, size + 1, combiner->budget, &clique);
  const bool refuted = clique.size > size;
  if (refuted) {
    vec_each (vertex, clique)
      *vertex = graph.nodes.data[*vertex];
    report_conflict(combiner, pool, &clique);
  }
  vec_free(clique);
  differences_free(&graph);
  return refuted;
}

/* The applications of unary functions from a class to numbers. */
static IdVec attributes_of(const Combiner *combiner, Node node) {
  const Egraph *egraph = combiner->egraph;
  IdVec attributes = {0};
  vec_each (parent, node_info(egraph, node_root(egraph, node))->parents) {
    const NodeInfo *info = node_info(egraph, *parent);
    if (info->arity == 1 && !info->redundant && node_op(egraph, *parent) == OP_APPLY &&
        sort_is_numeric(node_sort(egraph, *parent)))
      vec_push(attributes, *parent);
  }
  return attributes;
}

/* Arithmetic hears of a merge only through these atoms. Without them, each merge that it refutes
 * takes a final check. They pay in a pool that nearly fits, and slow the search for a model of one
 * in which many merges must succeed. */
static void propose_equal_attributes(Combiner *combiner, Node a, Node b) {
  const Egraph *egraph = combiner->egraph;
  IdVec left = attributes_of(combiner, a);
  IdVec right = attributes_of(combiner, b);
  vec_each (own, left) {
    vec_each (other, right) {
      if (node_info(egraph, *own)->function != node_info(egraph, *other)->function ||
          nodes_equal(egraph, *own, *other) ||
          (node_label(egraph, *own) && node_label(egraph, *other)))
        continue;
      const Lit equal = combiner_equality(combiner, *own, *other);
      if (!sat_value(combiner->sat, equal))
        sat_prefer(combiner->sat, equal);
    }
  }
  vec_free(left);
  vec_free(right);
}

static bool propose_merge(Combiner *combiner, const Pool *pool, Node a, Node b) {
  if (egraph_find_equality(combiner->egraph, a, b))
    return false;
  const Lit equal = combiner_equality(combiner, a, b);
  if (sat_value(combiner->sat, equal))
    return false;
  sat_prefer(combiner->sat, equal);
  if (pool->count - pool->size <= pool->size / 8)
    propose_equal_attributes(combiner, a, b);
  sort_state(combiner, pool->sort)->probes++;
  combiner_count(combiner, COUNTER_COUNTING_PROBE);
  return true;
}

/* Offers each class outside a large clique, up to the excess, to the members that it may equal. */
static void propose_merges(Combiner *combiner, const Pool *pool) {
  Differences graph = differences_of(combiner->egraph, pool->members, pool->count, 0);
  const Node *nodes = graph.nodes.data;
  IdVec clique = {0};
  find_clique(&graph, UINT32_MAX, combiner->budget, &clique);
  ids_sort(clique.data, clique.size);
  uint64_t excess = pool->count - pool->size;
  for (uint32_t vertex = 0; vertex < graph.nodes.size && excess; vertex++) {
    if (ids_contain(clique.data, clique.size, vertex))
      continue;
    bool proposed = false;
    vec_each (member, clique)
      if (!differ(&graph, vertex, *member))
        proposed |= propose_merge(combiner, pool, nodes[vertex], nodes[*member]);
    excess -= proposed;
  }
  vec_free(clique);
  differences_free(&graph);
}

/* Merging pair by pair is a poor way to fit many classes into few values, so it gets about as many
 * attempts as one clique has edges, a few times over. */
static bool merges_are_affordable(Combiner *combiner, const Pool *pool) {
  const uint64_t clique = pool->size + 1;
  return is_worth_probing(combiner, pool->size) && pool->count <= 4 * clique &&
         sort_state(combiner, pool->sort)->probes < 4 * clique * clique;
}

bool pool_count(Combiner *combiner, const Pool *pool) {
  if (pool->count <= pool->size)
    return false;
  if (pool_refute(combiner, pool))
    return true;
  const uint32_t nodes = egraph_count(combiner->egraph);
  if (merges_are_affordable(combiner, pool))
    propose_merges(combiner, pool);
  return nodes != egraph_count(combiner->egraph);
}

uint32_t count_classes(Combiner *combiner, Sort sort) {
  uint32_t count = 0;
  vec_each (node, sort_state(combiner, sort)->nodes)
    count += node_is_root(combiner->egraph, *node);
  return count;
}

/* The caller frees the members. */
static Pool sort_pool(Combiner *combiner, Sort sort, IdVec *members) {
  const Egraph *egraph = combiner->egraph;
  const uint64_t size = domain_size(combiner->domains, sort);
  const IdVec *nodes = &sort_state(combiner, sort)->nodes;
  if (sort != SORT_BOOL && nodes->size > size)
    vec_each (node, *nodes)
      if (node_is_root(egraph, *node) && candidate_is_compared(combiner, *node))
        vec_push(*members, *node);
  return (Pool){.sort = sort, .size = size, .members = members->data, .count = members->size};
}

bool count_sort(Combiner *combiner, Sort sort) {
  if (sort_state(combiner, sort)->counted_round != combiner->round) {
    IdVec members = {0};
    const Pool pool = sort_pool(combiner, sort, &members);
    const bool acted = pool_count(combiner, &pool);
    sort_state(combiner, sort)->counted_round = combiner->round;
    sort_state(combiner, sort)->counting_acted = acted;
    vec_free(members);
  }
  return sort_state(combiner, sort)->counting_acted;
}

/* Bit-vectors usually keep their equalities to themselves. Enough false ones for half a clique
 * make them worth the e-graph's while. */
static void share_dense_disequalities(Combiner *combiner) {
  const Terms *terms = combiner->terms;
  Map counts = {0};
  for (int pass = 0; pass < 2; pass++) {
    for (uint32_t i = 0; i < combiner->loose_equalities.size; i++) {
      const Term equality = combiner->loose_equalities.data[i];
      if (sat_value(combiner->sat, registered_literal(combiner, equality)) >= 0)
        continue;
      const Sort sort = term_sort(terms, term_arg(terms, equality, 0));
      const uint64_t size = domain_size(combiner->domains, sort);
      if (!is_worth_probing(combiner, size) || size >= CLIQUE_VERTEX_LIMIT)
        continue;
      if (!pass)
        map_put(&counts, sort, map_get(&counts, sort) + 1);
      else if (map_get(&counts, sort) >= size * size / 4)
        share_term(combiner, equality);
    }
  }
  map_free(&counts);
}

void refute_overfull_sorts(Combiner *combiner) {
  IdVec members = {0};
  for (uint32_t i = 0; i < combiner->sorts.size && !sat_in_conflict(combiner->sat); i++) {
    vec_clear(members);
    const Pool pool = sort_pool(combiner, combiner->sorts.data[i], &members);
    pool_refute(combiner, &pool);
  }
  vec_free(members);
  if (sat_statistics(combiner->sat)->conflicts)
    share_dense_disequalities(combiner);
}

void order_by_clique(Combiner *combiner, Node *members, uint32_t count) {
  Differences graph = differences_of(combiner->egraph, members, count, 0);
  IdVec order = {0};
  find_clique(&graph, UINT32_MAX, combiner->budget, &order);
  vec_each (vertex, order)
    *vertex = graph.nodes.data[*vertex];
  ids_append(&order, graph.nodes.data, graph.nodes.size);
  ids_append(&order, members, count);
  Map placed = {0};
  vec_each (node, order)
    if (map_add(&placed, *node))
      members[placed.size - 1] = *node;
  map_free(&placed);
  vec_free(order);
  differences_free(&graph);
}
