/* Merging classes, and what follows from it. */
#include "egraph/internal.h"
#include "option/trace.h"

static Reason by_equality(Node left, Node right) {
  return (Reason){.kind = BY_EQUALITY, .left = left, .right = right};
}

static void make_redundant(Egraph *egraph, Node node) {
  edit_node(egraph, node)->redundant = true;
  record_undo(egraph, (Undo){.kind = UNDO_REDUNDANT, .node = node});
}

bool find_congruence(Egraph *egraph, Node node) {
  const NodeInfo *info = node_info(egraph, node);
  const Node *args = info->args;
  if (info->kind == NODE_EQUALITY && nodes_equal(egraph, args[0], args[1])) {
    queue_merge(egraph, node, NODE_TRUE, by_equality(args[0], args[1]));
    return false;
  }
  const Node twin = signature_enter(egraph, node);
  if (!twin || twin == node)
    return !twin;
  make_redundant(egraph, node);
  const Node twin_first = node_arg(egraph, twin, 0);
  if (info->kind == NODE_MEMBER) {
    const Node distinct = egraph_node(egraph, info->term);
    queue_merge(egraph, distinct, NODE_FALSE, by_equality(args[0], twin_first));
  } else {
    const bool straight = nodes_equal(egraph, args[0], twin_first);
    queue_merge(egraph, node, twin,
                (Reason){.kind = straight ? BY_CONGRUENCE : BY_SWAPPED_CONGRUENCE});
  }
  return false;
}

static Node member_in_class(const Egraph *egraph, Node distinct, Node root) {
  return node_arg(egraph, signature_find(egraph, node_info(egraph, distinct)->function, root), 0);
}

static void refute_equality(Egraph *egraph, Node equality) {
  const Node left = node_root(egraph, node_arg(egraph, equality, 0));
  const Node right = node_root(egraph, node_arg(egraph, equality, 1));
  if (left == right || node_root(egraph, equality) == NODE_FALSE)
    return;
  const NodeInfo *a = node_info(egraph, left);
  const NodeInfo *b = node_info(egraph, right);
  const uint32_t common = a->distinct_bits & b->distinct_bits;
  if (a->label && b->label &&
      node_info(egraph, a->label)->function != node_info(egraph, b->label)->function) {
    queue_merge(egraph, equality, NODE_FALSE, (Reason){BY_SEPARATION, NO_LIT, a->label, b->label});
  } else if (common) {
    const Node distinct = egraph->distinct_of_bit.data[__builtin_ctz(common)];
    const Reason reason = {BY_SEPARATION, node_info(egraph, distinct)->lit,
                           member_in_class(egraph, distinct, left),
                           member_in_class(egraph, distinct, right)};
    queue_merge(egraph, equality, NODE_FALSE, reason);
  }
}

void consult_arguments(Egraph *egraph, Node node) {
  const NodeInfo *info = node_info(egraph, node);
  if (info->kind == NODE_EQUALITY)
    refute_equality(egraph, node);
  else if (info->kind == NODE_OBSERVER && node_label(egraph, info->args[0]))
    egraph->observe(egraph->context, node, node_label(egraph, info->args[0]));
}

static void consult_parents(Egraph *egraph, Node root, uint32_t from, uint32_t to) {
  const Node *parents = node_info(egraph, root)->parents.data;
  for (uint32_t i = from; i < to; i++)
    if (!node_info(egraph, parents[i])->redundant)
      consult_arguments(egraph, parents[i]);
}

static void report_conflict(Egraph *egraph, Rule rule) {
  infer_conflict(egraph->inferences, rule, egraph->conflict.data, egraph->conflict.size);
}

/* False if the labels clash. */
static bool unify_labels(Egraph *egraph, const Merge *merge, Node a, Node b) {
  const NodeInfo *left = node_info(egraph, a);
  const NodeInfo *right = node_info(egraph, b);
  if (left->function != right->function) {
    vec_clear(egraph->conflict);
    explain_merge(egraph, merge, a, b, &egraph->conflict);
    report_conflict(egraph, RULE_CLASH);
    return false;
  }
  for (uint32_t i = 0; i < left->arity; i++)
    queue_merge(egraph, left->args[i], right->args[i], by_equality(a, b));
  return true;
}

static void add_proof_edge(Egraph *egraph, Node from, Node to, Reason reason) {
  while (from) {
    ProofEdge *edge = &egraph->proofs.data[from];
    const Node next = edge->target;
    edge->target = to;
    SWAP(Reason, edge->reason, reason);
    to = from;
    from = next;
  }
}

/* The class of `absorbed` is still a ring of its own. */
static void imply_literals(Egraph *egraph, Node absorbed, Node truth) {
  class_each (member, egraph, absorbed) {
    const Lit own = node_info(egraph, member)->lit;
    const Lit lit = truth == NODE_TRUE ? own : lit_not(own);
    const int value = own ? sat_value(egraph->sat, lit) : 1;
    if (!value) {
      infer_propagation(egraph->inferences, RULE_CONGRUENCE, lit, member);
    } else if (value < 0) {
      vec_clear(egraph->conflict);
      vec_push(egraph->conflict, lit_not(lit));
      explain_truth(egraph, member, truth, &egraph->conflict);
      report_conflict(egraph, RULE_CONGRUENCE);
      return;
    }
  }
}

static void move_parents(Egraph *egraph, Node absorbed, Node root) {
  NodeInfo *kept = edit_node(egraph, root);
  const NodeInfo *lost = node_info(egraph, absorbed);
  const uint32_t own = kept->parents.size;
  const bool learns = (lost->label && !kept->label) || (lost->distinct_bits & ~kept->distinct_bits);
  kept->label = kept->label ? kept->label : lost->label;
  kept->distinct_bits |= lost->distinct_bits;
  vec_each (parent, lost->parents)
    if (!node_info(egraph, *parent)->redundant && find_congruence(egraph, *parent))
      vec_push(kept->parents, *parent);
  if (kept->label || kept->distinct_bits)
    consult_parents(egraph, root, learns ? 0 : own, kept->parents.size);
}

static bool should_survive(const Egraph *egraph, Node a, Node b) {
  if (a <= NODE_FALSE || b <= NODE_FALSE)
    return a < b;
  const NodeInfo *left = node_info(egraph, a);
  const NodeInfo *right = node_info(egraph, b);
  return left->size + left->parents.size > right->size + right->parents.size;
}

static void unite(Egraph *egraph, const Merge *merge) {
  Node from = merge->a;
  Node to = merge->b;
  if (nodes_equal(egraph, from, to))
    return;
  const Node a_label = node_label(egraph, from);
  const Node b_label = node_label(egraph, to);
  if (a_label && b_label && !unify_labels(egraph, merge, a_label, b_label))
    return;
  if (should_survive(egraph, node_root(egraph, from), node_root(egraph, to)))
    SWAP(Node, from, to);
  const Node absorbed = node_root(egraph, from);
  const Node root = node_root(egraph, to);
  NodeInfo *kept = edit_node(egraph, root);
  NodeInfo *lost = edit_node(egraph, absorbed);
  record_undo(egraph, (Undo){UNDO_MERGE, absorbed, from, to, kept->parents.size,
                             kept->distinct_bits, kept->label});
  TRACE(egraph->terms->options, EGRAPH, "the class of #%u joins that of #%u", lost->term,
        kept->term);
  add_proof_edge(egraph, from, to, merge->reason);
  if (egraph->logs_merges)
    ids_append(&egraph->merges, (Node[]){absorbed, root}, 2);
  class_each (member, egraph, absorbed)
    egraph->roots.data[member] = root;
  if (root <= NODE_FALSE)
    imply_literals(egraph, absorbed, root);
  SWAP(Node, kept->next, lost->next);
  kept->size += lost->size;
  move_parents(egraph, absorbed, root);
}

static void mark_distinct(Egraph *egraph, Node distinct) {
  uint32_t bit = 0;
  for (uint32_t i = 0; i < egraph->distinct_of_bit.size; i++)
    bit |= (uint32_t)(egraph->distinct_of_bit.data[i] == distinct) << i;
  const NodeInfo *info = node_info(egraph, distinct);
  for (uint32_t i = 0; bit && i < info->arity; i++) {
    const Node root = node_root(egraph, info->args[i]);
    NodeInfo *class = edit_node(egraph, root);
    const Undo undo = {UNDO_DISTINCT_BITS, root, .distinct_bits = class->distinct_bits};
    record_undo(egraph, undo);
    class->distinct_bits |= bit;
    consult_parents(egraph, root, 0, class->parents.size);
  }
}

static void attach_detached(Egraph *egraph) {
  while (egraph->detached.size) {
    const Undo undo = vec_pop(egraph->detached);
    if (undo.kind == UNDO_APPLY)
      attach_application(egraph, undo.node);
    else
      attach_literal(egraph, undo.node);
  }
}

void egraph_assign(Egraph *egraph, Lit lit) {
  const Node node = ids_get(&egraph->node_of_var, lit_var(lit));
  if (!node)
    return;
  const NodeInfo *info = node_info(egraph, node);
  const Reason reason = {.kind = BY_LITERAL, .lit = lit};
  const bool holds = !lit_is_negative(lit);
  queue_merge(egraph, node, holds ? NODE_TRUE : NODE_FALSE, reason);
  if (holds && info->kind == NODE_EQUALITY)
    queue_merge(egraph, info->args[0], info->args[1], reason);
  if (holds && info->kind == NODE_DISTINCT) {
    attach_detached(egraph); /* each member must be in the table */
    mark_distinct(egraph, node);
  }
}

void egraph_merge(Egraph *egraph, Rule rule, Node a, Node b, Node left, Node right) {
  assert(nodes_equal(egraph, left, right));
  const Term sides[] = {node_term(egraph, a), node_term(egraph, b)};
  infer(egraph->inferences, &(Inference){INFER_MERGE, rule, sides, .count = 2});
  queue_merge(egraph, a, b, by_equality(left, right));
}

void egraph_propagate(Egraph *egraph) {
  attach_detached(egraph);
  while (egraph->pending_head < egraph->pending.size) {
    if (sat_in_conflict(egraph->sat))
      return;
    const Merge merge = egraph->pending.data[egraph->pending_head++];
    unite(egraph, &merge);
  }
  vec_clear(egraph->pending);
  egraph->pending_head = 0;
#ifndef NDEBUG
  egraph_check_invariants(egraph);
#endif
}

bool egraph_has_work(const Egraph *egraph) {
  return egraph->pending.size || egraph->detached.size;
}
