/* An order's graph over classes or values: sorting it, and explaining its paths. */
#include "theory/order/internal.h"

enum { UNSEEN, OPEN, CLOSED };

uint32_t graph_vertex(OrderGraph *graph, Node node) {
  const OrderTheory *orders = graph->orders;
  const uint32_t key =
      graph->by_value ? candidate_value(orders->combiner, node) : node_root(orders->egraph, node);
  if (!map_get(&graph->vertex_of, key)) {
    vec_push(graph->keys, key);
    vec_push(graph->leaving, (IdVec){0});
    map_put(&graph->vertex_of, key, graph->keys.size);
  }
  return map_get(&graph->vertex_of, key) - 1;
}

static void add_edge(OrderGraph *graph, Node low, Node high, Lit lit) {
  Edge edge = {.low = low, .high = high, .lit = lit, .strict = lit_is_negative(lit)};
  edge.from = graph_vertex(graph, low);
  edge.to = graph_vertex(graph, high);
  if (edge.from == edge.to && !edge.strict)
    return;
  assert(graph->leaving.data);
  vec_push(graph->leaving.data[edge.from], graph->edges.size);
  vec_push(graph->edges, edge);
}

/* The reverse of the order in which a depth-first search leaves the vertices. */
static void sort_vertices(OrderGraph *graph) {
  uint32_t unplaced = graph->keys.size;
  IdVec states = {0};
  IdVec followed = {0};
  IdVec path = {0};
  vec_cover(graph->sorted, unplaced);
  for (uint32_t start = 0; start < graph->keys.size; start++) {
    if (ids_get(&states, start) == UNSEEN)
      vec_push(path, start);
    while (path.size) {
      const uint32_t vertex = vec_top(path);
      const uint32_t next = ids_get(&followed, vertex);
      ids_set(&states, vertex, next < graph->leaving.data[vertex].size ? OPEN : CLOSED);
      if (ids_get(&states, vertex) == CLOSED) {
        graph->sorted.data[--unplaced] = vec_pop(path);
        continue;
      }
      ids_set(&followed, vertex, next + 1);
      const uint32_t edge = graph->leaving.data[vertex].data[next];
      const uint32_t target = graph->edges.data[edge].to;
      if (ids_get(&states, target) == UNSEEN)
        vec_push(path, target);
      else if (ids_get(&states, target) == OPEN)
        vec_push(graph->back_edges, edge);
    }
  }
  vec_free(states);
  vec_free(followed);
  vec_free(path);
}

OrderGraph graph_of(OrderTheory *orders, const Order *order, bool by_value) {
  OrderGraph graph = {.orders = orders, .by_value = by_value};
  vec_each (atom, order->atoms) {
    const NodeInfo *info = node_info(orders->egraph, *atom);
    const int value = sat_value(orders->sat, info->lit);
    if (value > 0)
      add_edge(&graph, info->args[0], info->args[1], info->lit);
    else if (value < 0 && order->op == OP_LINEAR_ORDER)
      add_edge(&graph, info->args[1], info->args[0], lit_not(info->lit));
  }
  sort_vertices(&graph);
  budget_spend(combiner_budget(orders->combiner), 2 * order->atoms.size);
  return graph;
}

void graph_free(OrderGraph *graph) {
  vec_each (leaving, graph->leaving)
    vec_free(*leaving);
  vec_free(graph->leaving);
  vec_free(graph->keys);
  vec_free(graph->edges);
  vec_free(graph->sorted);
  vec_free(graph->back_edges);
  map_free(&graph->vertex_of);
}

uint32_t graph_find_path(const OrderGraph *graph, uint32_t from, uint32_t to, IdVec *path) {
  Map entries = {0}; /* of a vertex, the edge that reached it, from 1 */
  IdVec queue = {0};
  uint32_t work = 1;
  vec_push(queue, from);
  for (uint32_t i = 0; from != to && !map_get(&entries, to); i++) {
    assert(i < queue.size);
    const IdVec *leaving = &graph->leaving.data[queue.data[i]];
    work += leaving->size;
    vec_each (edge, *leaving) {
      const uint32_t target = graph->edges.data[*edge].to;
      if (map_get(&entries, target))
        continue;
      map_put(&entries, target, *edge + 1);
      vec_push(queue, target);
    }
  }
  vec_clear(queue);
  for (uint32_t vertex = to; vertex != from; vertex = graph->edges.data[vec_top(queue)].from)
    vec_push(queue, map_get(&entries, vertex) - 1);
  while (queue.size)
    vec_push(*path, vec_pop(queue));
  vec_free(queue);
  map_free(&entries);
  return work;
}

static bool connect(OrderTheory *orders, Node a, Node b, IdVec *reasons) {
  if (!nodes_equal(orders->egraph, a, b)) {
    combiner_arrange(orders->combiner, a, b);
    return false;
  }
  egraph_explain(orders->egraph, a, b, reasons);
  return true;
}

bool graph_explain_path(const OrderGraph *graph, Node start, const IdVec *path, Node end,
                        IdVec *reasons) {
  bool connected = true;
  vec_each (number, *path) {
    const Edge *edge = &graph->edges.data[*number];
    connected &= connect(graph->orders, start, edge->low, reasons);
    vec_push(*reasons, edge->lit);
    start = edge->high;
  }
  return connect(graph->orders, start, end, reasons) && connected;
}
