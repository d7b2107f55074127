#include "theory/order/evaluate.h"

typedef VEC(OrderValue) Orders;

static Orders *orders_of(Model *model) {
  return model_part(model, THEORY_ORDER, sizeof(Orders));
}

OrderValue *model_add_order(Model *model, Term atom, const Term *row, uint32_t count) {
  const Terms *terms = model->terms;
  OrderValue order = {
      .op = term_op(terms, atom),
      .index = term_payload(terms, atom),
      .sort = term_sort(terms, term_arg(terms, atom, 0)),
  };
  ids_append(&order.row, row, count);
  for (uint32_t i = 0; i < count; i++)
    map_put(&order.places, row[i], i + 1);
  vec_cover(order.steps, (size_t)count + 1);
  vec_push(*orders_of(model), order);
  model_forget_values(model);
  return &vec_top(*orders_of(model));
}

void order_add_step(OrderValue *order, Term low, Term high) {
  const uint32_t from = map_get(&order->places, low);
  const uint32_t to = map_get(&order->places, high);
  assert(!order->source);
  if (from && from < to && map_add(&order->step_pairs, map_pair(from, to)))
    vec_push(order->steps.data[from], to);
}

const OrderValue *model_order(Model *model, uint32_t number) {
  return number < orders_of(model)->size ? &orders_of(model)->data[number] : NULL;
}

/* A mark that an earlier search from the same source left may hide what lies behind it, so the
 * search keeps its own record of where it has been. */
static void search_from(Model *model, OrderValue *order, uint32_t source) {
  IdVec waiting = {0};
  Map seen = {0};
  order->source = source;
  vec_push(waiting, source);
  while (waiting.size) {
    const uint32_t place = vec_pop(waiting);
    ids_set(&order->reached_from, place, source);
    budget_spend(model->budget, 1 + order->steps.data[place].size);
    vec_each (next, order->steps.data[place])
      if (map_add(&seen, *next))
        vec_push(waiting, *next);
  }
  vec_free(waiting);
  map_free(&seen);
}

static bool leads_to(Model *model, OrderValue *order, uint32_t from, uint32_t to) {
  if (!from || from > to)
    return false;
  if (map_get(&order->step_pairs, map_pair(from, to)))
    return true;
  if (order->source != from)
    search_from(model, order, from);
  return ids_get(&order->reached_from, to) == from;
}

/* Values outside the row: elements go by their numbers, and the rest by their age. */
static uint32_t unlisted_rank(const Terms *terms, Term value) {
  return term_op(terms, value) == OP_ELEMENT ? term_payload(terms, value) : value;
}

static Term evaluate(Model *model, Application a) {
  const Terms *terms = model->terms;
  if (a.args[0] == a.args[1])
    return TERM_TRUE;
  OrderValue *order = NULL;
  vec_each (known, *orders_of(model))
    if (known->op == a.op && known->index == a.payload &&
        known->sort == term_sort(terms, a.args[0]))
      order = known;
  const uint32_t from = order ? map_get(&order->places, a.args[0]) : 0;
  const uint32_t to = order ? map_get(&order->places, a.args[1]) : 0;
  if (a.op == OP_PARTIAL_ORDER)
    return term_bool(order && leads_to(model, order, from, to));
  if (from || to)
    return term_bool(from && (!to || from < to));
  return term_bool(unlisted_rank(terms, a.args[0]) < unlisted_rank(terms, a.args[1]));
}

static void release(void *part) {
  Orders *orders = part;
  vec_each (order, *orders) {
    vec_each (steps, order->steps)
      vec_free(*steps);
    vec_free(order->steps);
    vec_free(order->row);
    vec_free(order->reached_from);
    map_free(&order->places);
    map_free(&order->step_pairs);
  }
  vec_free(*orders);
}

static void list_values(const void *part, IdVec *values) {
  vec_each (order, *(const Orders *)part)
    ids_append(values, order->row.data, order->row.size);
}

const Semantics order_semantics = {
    .evaluate = evaluate, .release = release, .list_values = list_values};
