/* Tells counting which terms an order keeps apart: the two sides of a false atom, and all the
 * members of a chain whose neighbours differ. */
#include "theory/order/internal.h"

/* Shorter chains are no trouble without counting. */
enum { LEAST_LENGTH = 5 };

/* LIT_TRUE for a strict edge, the negation of a false equality, or NO_LIT. */
static Lit separation(const OrderGraph *graph, const Edge *edge, Node *equality) {
  const Egraph *egraph = graph->orders->egraph;
  if (edge->strict)
    return LIT_TRUE;
  *equality = egraph_find_equality(egraph, edge->low, edge->high);
  if (!*equality || sat_value(graph->orders->sat, node_info(egraph, *equality)->lit) >= 0)
    return NO_LIT;
  return lit_not(node_info(egraph, *equality)->lit);
}

static void explain_separation(Egraph *egraph, const Edge *edge, Node equality, IdVec *reasons) {
  const bool crossed = !nodes_equal(egraph, edge->low, node_arg(egraph, equality, 0));
  egraph_explain(egraph, edge->low, node_arg(egraph, equality, crossed), reasons);
  egraph_explain(egraph, edge->high, node_arg(egraph, equality, !crossed), reasons);
}

/* The path with the most edges between different terms. Returns how many it has. */
static uint32_t find_longest_chain(const OrderGraph *graph, IdVec *path) {
  IdVec heights = {0};
  IdVec exits = {0}; /* by vertex: the first edge of its longest chain, from 1 */
  uint32_t best = 0;
  for (uint32_t place = graph->sorted.size; place-- > 0;) {
    const uint32_t vertex = graph->sorted.data[place];
    vec_each (number, graph->leaving.data[vertex]) {
      const Edge *edge = &graph->edges.data[*number];
      Node equality = NO_NODE;
      const uint32_t height =
          ids_get(&heights, edge->to) + (separation(graph, edge, &equality) != NO_LIT);
      if (height <= ids_get(&heights, vertex))
        continue;
      ids_set(&heights, vertex, height);
      ids_set(&exits, vertex, *number + 1);
    }
    if (ids_get(&heights, vertex) > ids_get(&heights, best))
      best = vertex;
  }
  const uint32_t height = ids_get(&heights, best);
  for (uint32_t at = best; ids_get(&exits, at); at = graph->edges.data[vec_top(*path)].to)
    vec_push(*path, ids_get(&exits, at) - 1);
  vec_free(heights);
  vec_free(exits);
  return height;
}

static void add_chain(const OrderGraph *graph, const IdVec *path) {
  OrderTheory *orders = graph->orders;
  assert(path->size && path->data);
  const Node start = graph->edges.data[path->data[0]].low;
  IdVec members = {0};
  IdVec reasons = {0};
  graph_explain_path(graph, start, path, graph->edges.data[vec_top(*path)].high, &reasons);
  vec_push(members, node_term(orders->egraph, start));
  vec_each (number, *path) {
    const Edge *edge = &graph->edges.data[*number];
    Node equality = NO_NODE;
    const Lit separated = separation(graph, edge, &equality);
    if (!separated)
      continue;
    if (equality)
      explain_separation(orders->egraph, edge, equality, &reasons);
    vec_push(reasons, separated);
    vec_push(members, node_term(orders->egraph, edge->high));
  }
  const Term distinct = term_distinct(orders->terms, members.data, members.size);
  const Lit conclusion = combiner_literal(orders->combiner, distinct);
  if (sat_value(orders->sat, conclusion) <= 0)
    add_implication(orders->combiner, RULE_ORDER_CHAIN, &reasons, conclusion);
  vec_free(members);
  vec_free(reasons);
}

static void separate_false_atoms(OrderTheory *orders, const Order *order) {
  vec_each (atom, order->atoms) {
    const NodeInfo info = *node_info(orders->egraph, *atom);
    if (sat_value(orders->sat, info.lit) >= 0 || !map_add(&orders->separated, *atom))
      continue;
    const Lit equal = combiner_equality(orders->combiner, info.args[0], info.args[1]);
    add_clause(orders->combiner, RULE_ORDER_REFLEXIVITY, (Lit[]){info.lit, lit_not(equal)}, 2);
  }
}

void add_order_disequalities(OrderTheory *orders, const Order *order, uint64_t length) {
  length = MAX(length, LEAST_LENGTH);
  if (!orders->terms->options->order_chains ||
      combiner_sort_nodes(orders->combiner, order->sort)->size < length)
    return;
  OrderGraph graph = graph_of(orders, order, false);
  IdVec path = {0};
  if (!graph.back_edges.size && find_longest_chain(&graph, &path) + 1 >= length)
    add_chain(&graph, &path);
  separate_false_atoms(orders, order);
  vec_free(path);
  graph_free(&graph);
}
