/* Orders: their language, how a cache stores them, and the descriptor. */
#include "cache/reader.h"
#include "cache/writer.h"
#include "term/signature_rules.h"
#include "theory/order/evaluate.h"
#include "theory/order/order.h"
#include "util/hash.h"

static Term check_order(SortCheck *call) {
  return call_expect_alike(call, 0) ? call_make(call, SORT_BOOL, call->indices[0]) : NO_TERM;
}

static const Signature signatures[] = {
    {"partial-order", OP_PARTIAL_ORDER, 1, 2, 2, check_order},
    {"linear-order", OP_LINEAR_ORDER, 1, 2, 2, check_order},
    {0},
};

static const NameHint missing[] = {
    {" tree-order piecewise-linear-order transitive-closure ", "such order"},
    {0},
};

static Term rewrite_order(Terms *terms, Application a) {
  return a.args[0] == a.args[1] ? rewritten(terms, REWRITE_ORDER_REFLEXIVE, TERM_TRUE)
                                : rewrite_keep(terms, a);
}

/* Two operators with one number are taken for one, which only makes a part larger. */
static uint64_t open_order(Op op, uint32_t index, Sort sort) {
  return hash_step(hash_step(1, op), map_pair(index, sort)) | 1;
}

static uint64_t open_key(const Terms *terms, Term term) {
  const TermInfo *info = term_info(terms, term);
  return open_order((Op)info->op, info->payload, term_sort(terms, info->args[0]));
}

static void write_orders(Writer *writer, Model *model) {
  Text *fields = &writer->fields;
  const OrderValue *order = NULL;
  for (uint32_t number = 0; (order = model_order(model, number)); number++) {
    const uint64_t key = open_order(order->op, order->index, order->sort);
    if (!order->row.size || !map_get(&writer->numbering->open_operators, key) ||
        !writer_put_terms(writer, order->row.data, order->row.size))
      continue;
    put_number(fields, order->op == OP_LINEAR_ORDER);
    put_number(fields, order->index);
    put_number(fields, order->step_pairs.size);
    for (uint32_t place = 1; place <= order->row.size; place++) {
      vec_each (later, order->steps.data[place]) {
        put_number(fields, place - 1);
        put_number(fields, *later - 1);
      }
    }
  }
  put_number(fields, 0);
}

static bool all_differ(const IdVec *values) {
  Map seen = {0};
  vec_each (value, *values)
    map_add(&seen, *value);
  const bool differ = seen.size == values->size;
  map_free(&seen);
  return differ;
}

static void read_orders(Reader *reader, Model *model) {
  Cursor *fields = &reader->fields;
  IdVec row = {0};
  for (bool whole = reader_terms(reader, &row); row.size; whole = reader_terms(reader, &row)) {
    const Op op = take_number(fields) ? OP_LINEAR_ORDER : OP_PARTIAL_ORDER;
    const uint32_t index = (uint32_t)take_number(fields);
    OrderValue *order = NULL;
    if (whole && all_differ(&row)) {
      const Term sides[] = {row.data[0], row.data[0]};
      const Term atom = term_make(reader->terms, op, SORT_BOOL, index, 2, sides);
      order = model_add_order(model, atom, row.data, row.size);
    }
    for (uint32_t steps = take_count(fields); steps; steps--) {
      const Term low = ids_get(&row, (uint32_t)take_number(fields));
      const Term high = ids_get(&row, (uint32_t)take_number(fields));
      if (order)
        order_add_step(order, low, high);
    }
  }
  vec_free(row);
}

const Theory order_theory = {
    .name = "order",
    .flags = THEORY_ADDS_STRUCTURE,
    .signatures = signatures,
    .missing = missing,
    .rewrite = rewrite_order,
    .semantics = &order_semantics,
    .solver = &order_solver,
    .open_key = open_key,
    .store = write_orders,
    .load = read_orders,
};
