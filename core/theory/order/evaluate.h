/* Orders in a model. They are orders on the whole sort by the way that they are stored.
 *
 * Some values are listed in a row. A linear order is that row, followed by all other values. A
 * partial order is the reflexive and transitive closure of *steps*, which only lead along the row,
 * and relates other values to themselves alone.
 */
#ifndef DECORUM_THEORY_ORDER_EVALUATE_H
#define DECORUM_THEORY_ORDER_EVALUATE_H

#include "model/semantics.h"

typedef struct OrderValue {
  Op op;
  uint32_t index;
  Sort sort;
  IdVec row;
  Map places;         /* of a value in the row, from 1 */
  VEC(IdVec) steps;   /* by place: the later places that it leads to */
  Map step_pairs;     /* the same as a set */
  uint32_t source;    /* the place that was last searched from */
  IdVec reached_from; /* by place: the last source that reached it */
} OrderValue;

/* Starts the order that an atom speaks of, with the different values of `row`. The result moves
 * when another order is added. */
OrderValue *model_add_order(Model *model, Term atom, const Term *row, uint32_t count);

/* Ignored unless `low` comes before `high` in the row. */
void order_add_step(OrderValue *order, Term low, Term high);

/* NULL after the last. */
const OrderValue *model_order(Model *model, uint32_t number);

extern const Semantics order_semantics;

#endif
