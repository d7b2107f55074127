/* Whether the atoms describe an order on the candidate's values. */
#include "theory/order/evaluate.h"
#include "theory/order/internal.h"

/* A long cycle gets a literal of its own, to keep its lemmas linear in size. */
static void collapse_cycle(const OrderGraph *graph, const IdVec *cycle, IdVec *reasons) {
  OrderTheory *orders = graph->orders;
  Lit premise = NO_LIT;
  for (uint32_t i = 1; i < cycle->size; i++) {
    const Edge *edge = &graph->edges.data[cycle->data[i]];
    const Lit equal = combiner_equality(orders->combiner, edge->low, edge->high);
    if (!premise)
      premise = cycle->size == 2 ? equal : lit_of(sat_new_var(orders->sat));
    if (premise != equal)
      add_clause(orders->combiner, RULE_ORDER_CYCLE, (Lit[]){lit_not(premise), equal}, 2);
  }
  add_implication(orders->combiner, RULE_ORDER_CYCLE, reasons, premise);
}

static uint32_t refute_cycle(const OrderGraph *graph, uint32_t back_edge) {
  const Edge *closing = &graph->edges.data[back_edge];
  IdVec cycle = {0};
  IdVec reasons = {0};
  vec_push(cycle, back_edge);
  const uint32_t work = graph_find_path(graph, closing->to, closing->from, &cycle);
  bool strict = false;
  vec_each (edge, cycle)
    strict |= graph->edges.data[*edge].strict;
  if (graph_explain_path(graph, closing->low, &cycle, closing->low, &reasons)) {
    if (strict)
      add_implication(graph->orders->combiner, RULE_ORDER_CYCLE, &reasons, LIT_FALSE);
    else
      collapse_cycle(graph, &cycle, &reasons);
  }
  vec_free(cycle);
  vec_free(reasons);
  return work;
}

static uint32_t imply_atom(OrderGraph *graph, Node atom) {
  const NodeInfo info = *node_info(graph->orders->egraph, atom);
  const uint32_t from = graph_vertex(graph, info.args[0]);
  const uint32_t to = graph_vertex(graph, info.args[1]);
  IdVec path = {0};
  IdVec reasons = {0};
  const uint32_t work = graph_find_path(graph, from, to, &path);
  if (graph_explain_path(graph, info.args[0], &path, info.args[1], &reasons))
    add_implication(graph->orders->combiner, RULE_ORDER_PATH, &reasons, info.lit);
  vec_free(path);
  vec_free(reasons);
  return work;
}

static void store_order(const OrderGraph *graph, Term atom, Model *model) {
  const Term *values = graph->keys.data;
  IdVec row = {0};
  vec_each (vertex, graph->sorted)
    vec_push(row, values[*vertex]);
  OrderValue *stored = model_add_order(model, atom, row.data, row.size);
  for (uint32_t i = 0; stored->op == OP_PARTIAL_ORDER && i < graph->edges.size; i++)
    order_add_step(stored, values[graph->edges.data[i].from], values[graph->edges.data[i].to]);
  vec_free(row);
}

/* Marks what the vertex leads to with one more than its number. */
static void mark_reachable(const OrderGraph *graph, uint32_t source, IdVec *marks) {
  IdVec waiting = {0};
  vec_push(waiting, source);
  ids_set(marks, source, source + 1);
  while (waiting.size) {
    const IdVec *leaving = &graph->leaving.data[vec_pop(waiting)];
    budget_spend(combiner_budget(graph->orders->combiner), 1 + leaving->size);
    vec_each (edge, *leaving) {
      const uint32_t target = graph->edges.data[*edge].to;
      if (ids_get(marks, target) != source + 1)
        vec_push(waiting, target);
      ids_set(marks, target, source + 1);
    }
  }
  vec_free(waiting);
}

/* They are taken by their first value, so that one search serves all that share it. */
static void check_false_atoms(OrderGraph *graph, const Order *order, int64_t work) {
  OrderTheory *orders = graph->orders;
  const Egraph *egraph = orders->egraph;
  VEC(uint64_t) keys = {0};
  IdVec marks = {0};
  vec_each (atom, order->atoms)
    if (sat_value(orders->sat, node_info(egraph, *atom)->lit) < 0)
      vec_push(keys,
               map_pair(candidate_value(orders->combiner, node_arg(egraph, *atom, 0)), *atom));
  keys_sort(keys.data, keys.size);
  for (uint32_t i = 0; i < keys.size && work > 0; i++) {
    const Node atom = (Node)keys.data[i];
    const uint32_t from = graph_vertex(graph, node_arg(egraph, atom, 0));
    if (budget_spend(combiner_budget(orders->combiner), 2))
      break;
    if (ids_get(&marks, from) != from + 1)
      mark_reachable(graph, from, &marks);
    if (ids_get(&marks, graph_vertex(graph, node_arg(egraph, atom, 1))) == from + 1)
      work -= imply_atom(graph, atom);
  }
  vec_free(keys);
  vec_free(marks);
}

void check_order(OrderTheory *orders, const Order *order, Model *model) {
  OrderGraph graph = graph_of(orders, order, true);
  int64_t work = (int64_t)orders->terms->options->order_check_work * order->atoms.size;
  TRACE(orders->terms->options, ORDER, "%u values, %u edges, %u of them close a cycle",
        graph.keys.size, graph.edges.size, graph.back_edges.size);
  for (uint32_t i = 0; i < graph.back_edges.size && work > 0; i++)
    work -= refute_cycle(&graph, graph.back_edges.data[i]);
  if (!graph.back_edges.size) {
    store_order(&graph, node_term(orders->egraph, order->atoms.data[0]), model);
    if (order->op == OP_PARTIAL_ORDER)
      check_false_atoms(&graph, order, work);
  }
  graph_free(&graph);
}
