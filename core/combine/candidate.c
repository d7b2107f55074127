/* The candidate's values, sort by sort, and the model that they make. */
#include "combine/internal.h"

Term candidate_value(const Combiner *combiner, Node node) {
  return combiner->values.data[node_root(combiner->egraph, node)];
}

void candidate_set(Combiner *combiner, Node node, Term value) {
  combiner->values.data[node_root(combiner->egraph, node)] = value;
}

void candidate_restrict(Combiner *combiner, Restriction restriction) {
  vec_push(combiner->restrictions, restriction);
}

const Restrictions *candidate_restrictions(const Combiner *combiner) {
  return &combiner->restrictions;
}

static int compare_restrictions(const void *left, const void *right) {
  const Restriction *a = left;
  const Restriction *b = right;
  if (a->rank != b->rank)
    return a->rank < b->rank ? -1 : 1;
  return COMPARE(a->node, b->node);
}

/* A container's own operators work on whatever values their operands have, but for the index. */
static bool compares(const Egraph *egraph, Node parent, Node root) {
  const NodeInfo *info = node_info(egraph, parent);
  if (info->kind == NODE_EQUALITY)
    return node_root(egraph, parent) != NODE_TRUE;
  const Op op = node_op(egraph, parent);
  if (!(theory_of_op(op)->flags & THEORY_IS_CONTAINER))
    return op != OP_ITE;
  return op_has(op, TRAIT_INDEX_FIRST | TRAIT_INDEX_SECOND) &&
         node_root(egraph, info->args[op_has(op, TRAIT_INDEX_SECOND)]) == root;
}

bool candidate_is_compared(const Combiner *combiner, Node root) {
  vec_each (parent, node_info(combiner->egraph, root)->parents)
    if (compares(combiner->egraph, *parent, root))
      return true;
  return false;
}

bool candidate_is_key(const Combiner *combiner, Node root) {
  const Egraph *egraph = combiner->egraph;
  vec_each (parent, node_info(egraph, root)->parents)
    if (node_info(egraph, *parent)->kind != NODE_EQUALITY && compares(egraph, *parent, root))
      return true;
  return false;
}

static void number_classes(Combiner *combiner, Sort declared) {
  uint32_t count = 0;
  vec_each (node, sort_state(combiner, declared)->nodes)
    if (!candidate_value(combiner, *node))
      candidate_set(combiner, *node, term_element(combiner->terms, declared, count++));
  /* Once the sort has elements, a new class is better placed among them than counted. */
  if (count > domain_size(combiner->domains, declared) &&
      (sort_state(combiner, declared)->elements.size || !count_sort(combiner, declared)))
    confine_to_elements(combiner, declared);
}

static bool has_repeated_value(Combiner *combiner, Sort sort) {
  map_clear(&combiner->signatures);
  vec_each (node, sort_state(combiner, sort)->nodes)
    if (node_is_root(combiner->egraph, *node) &&
        !map_add(&combiner->signatures, candidate_value(combiner, *node)))
      return true;
  return false;
}

bool assign_values(Combiner *combiner) {
  vec_clear(combiner->values);
  vec_cover(combiner->values, combiner->round_nodes);
  candidate_set(combiner, NODE_TRUE, TERM_TRUE);
  candidate_set(combiner, NODE_FALSE, TERM_FALSE);
  for (Node node = NODE_FALSE + 1; node < combiner->round_nodes; node++)
    if (combiner->keys.data[node])
      candidate_set(combiner, node, combiner->keys.data[node]);
  vec_sort(combiner->restrictions, compare_restrictions);
  bool repeated = false;
  for (uint32_t i = 0; i < combiner->sorts.size && !combiner_progressed(combiner); i++) {
    const Sort sort = combiner->sorts.data[i];
    const TheorySlot *owner = &combiner->theories[sort_theory(combiner->terms, sort)];
    if (sort_kind(combiner->terms, sort) == KIND_DECLARED) {
      number_classes(combiner, sort);
    } else if (owner->solver && owner->solver->assign_values) {
      owner->solver->assign_values(owner->state, sort);
      repeated = repeated || combiner_progressed(combiner) || has_repeated_value(combiner, sort);
    } else {
      /* Only a sort whose theory this build lacks has classes without a value by now. */
      vec_each (node, sort_state(combiner, sort)->nodes)
        if (!candidate_value(combiner, *node))
          candidate_set(combiner, *node, domain_value(combiner->domains, sort, 0));
    }
  }
  return repeated;
}

static Term constant_value(Combiner *combiner, Term constant) {
  const Sort sort = term_sort(combiner->terms, constant);
  const Node node = egraph_node(combiner->egraph, constant);
  if (node)
    return candidate_value(combiner, node);
  if (sort == SORT_BOOL)
    return term_bool(sat_value(combiner->sat, registered_literal(combiner, constant)) > 0);
  const TheorySlot *owner = &combiner->theories[sort_theory(combiner->terms, sort)];
  return owner->solver->value(owner->state, constant);
}

/* Whether the theories leave the application's value open, at least sometimes. */
static bool is_point(const Combiner *combiner, Node node) {
  const Egraph *egraph = combiner->egraph;
  const NodeInfo *info = node_info(egraph, node);
  const Op op = node_op(egraph, node);
  if (!is_checked(combiner, node) || (info->kind != NODE_PLAIN && op != OP_FIELD))
    return false;
  if (theory_of_op(op)->flags & THEORY_IS_TOTAL)
    return false;
  return info->arity || (op != OP_APPLY && op_has(op, TRAIT_CONGRUENT));
}

void build_model(Combiner *combiner) {
  const Egraph *egraph = combiner->egraph;
  if (combiner->model)
    model_clear(combiner->model);
  else
    combiner->model = model_new(combiner->terms, combiner->domains, combiner->budget);
  vec_each (constant, combiner->constants) {
    if (budget_spend(combiner->budget, 2))
      return;
    model_set(combiner->model, *constant, constant_value(combiner, *constant));
  }
  IdVec *values = &combiner->leaves;
  for (Node node = NODE_FALSE + 1; node < combiner->round_nodes; node++) {
    if (!is_point(combiner, node))
      continue;
    const NodeInfo *info = node_info(egraph, node);
    if (budget_spend(combiner->budget, 2 + info->arity))
      return;
    for (uint32_t i = 0; i < info->arity; i++)
      vec_push(*values, candidate_value(combiner, info->args[i]));
    const Term point = term_remake(combiner->terms, info->term, values->data);
    model_set(combiner->model, point, candidate_value(combiner, node));
    vec_clear(*values);
  }
}
