#include "theory/order/order.h"

#include "theory/order/internal.h"

static void *create(Combiner *combiner) {
  OrderTheory *orders = NEW(OrderTheory);
  orders->combiner = combiner;
  orders->terms = combiner_terms(combiner);
  orders->egraph = combiner_egraph(combiner);
  orders->sat = combiner_sat(combiner);
  return orders;
}

static void destroy(void *theory) {
  OrderTheory *orders = theory;
  vec_each (order, orders->orders)
    vec_free(order->atoms);
  vec_free(orders->orders);
  paths_free(&orders->paths);
  map_free(&orders->separated);
  free(orders);
}

static uint32_t order_of(OrderTheory *orders, Node atom) {
  const Order wanted = {
      .op = node_op(orders->egraph, atom),
      .index = term_payload(orders->terms, node_term(orders->egraph, atom)),
      .sort = node_sort(orders->egraph, node_arg(orders->egraph, atom, 0)),
  };
  for (uint32_t i = 0; i < orders->orders.size; i++) {
    const Order *order = &orders->orders.data[i];
    if (order->op == wanted.op && order->index == wanted.index && order->sort == wanted.sort)
      return i;
  }
  vec_push(orders->orders, wanted);
  return orders->orders.size - 1;
}

static void register_node(void *theory, Node node) {
  OrderTheory *orders = theory;
  const uint32_t order = order_of(orders, node);
  vec_push(orders->orders.data[order].atoms, node);
  if (orders->terms->options->order_propagate)
    paths_add_atom(orders, order, node);
}

static uint64_t size_of(const OrderTheory *orders, const Order *order) {
  return domain_size(combiner_domains(orders->combiner), order->sort);
}

/* Before any decision, a chain that takes a good part of the sort's values is worth knowing too. */
static void inspect(void *theory) {
  OrderTheory *orders = theory;
  vec_each (order, orders->orders)
    add_order_disequalities(orders, order, size_of(orders, order) / 4);
}

static void final_check(void *theory) {
  OrderTheory *orders = theory;
  vec_each (order, orders->orders)
    add_order_disequalities(orders, order, size_add(size_of(orders, order), 1));
}

static void check_model(void *theory, Model *model) {
  OrderTheory *orders = theory;
  for (uint32_t i = 0; i < orders->orders.size && !combiner_progressed(orders->combiner); i++)
    check_order(orders, &orders->orders.data[i], model);
}

const TheorySolver order_solver = {
    .create = create,
    .destroy = destroy,
    .register_node = register_node,
    .assign = paths_assign,
    .propagate = paths_propagate,
    .explain = paths_explain,
    .push_level = paths_push_level,
    .backtrack = paths_backtrack,
    .inspect = inspect,
    .final_check = final_check,
    .check_model = check_model,
    .needs_total_assignment = true,
};
