/* Making nodes, and attaching them to the classes of the moment. */
#include "egraph/internal.h"

enum { INITIAL_BUCKETS = 64 };

static Node new_node(Egraph *egraph, Term term, NodeKind kind) {
  const Node node = egraph->nodes.size;
  const NodeInfo info = {
      .function = ++egraph->function_count,
      .kind = (uint8_t)kind,
      .term = term,
      .next = node,
      .label = kind == NODE_LABEL ? node : NO_NODE,
      .size = 1,
  };
  vec_push(egraph->nodes, info);
  vec_push(egraph->roots, node);
  vec_push(egraph->proofs, (ProofEdge){0});
  return node;
}

Egraph *egraph_new(Terms *terms, Inferences *inferences, Observer *observe, void *context) {
  Egraph *egraph = NEW(Egraph);
  *egraph = (Egraph){.terms = terms, .sat = inferences->sat, .inferences = inferences};
  egraph->observe = observe;
  egraph->context = context;
  egraph->function_count = FUNCTION_EQUALITY;
  vec_cover(egraph->signatures, 1);
  vec_cover(egraph->buckets, INITIAL_BUCKETS);
  new_node(egraph, NO_TERM, NODE_PLAIN);
  egraph_add(egraph, TERM_TRUE, NODE_LABEL);
  egraph_add(egraph, TERM_FALSE, NODE_LABEL);
  edit_node(egraph, NODE_TRUE)->lit = LIT_TRUE;
  edit_node(egraph, NODE_FALSE)->lit = LIT_FALSE;
  return egraph;
}

void egraph_free(Egraph *egraph) {
  vec_each (node, egraph->nodes)
    vec_free(node->parents);
  vec_free(egraph->nodes);
  vec_free(egraph->roots);
  vec_free(egraph->proofs);
  vec_free(egraph->node_of_term);
  vec_free(egraph->node_of_var);
  map_free(&egraph->functions);
  vec_free(egraph->distinct_of_bit);
  arena_free(&egraph->arena);
  vec_free(egraph->signatures);
  vec_free(egraph->buckets);
  vec_free(egraph->merges);
  vec_free(egraph->pending);
  vec_free(egraph->trail);
  vec_free(egraph->levels);
  vec_free(egraph->detached);
  vec_free(egraph->obligations);
  vec_free(egraph->conflict);
  vec_free(egraph->path);
  vec_free(egraph->descent);
  vec_free(egraph->transitivity.wanted);
  map_free(&egraph->transitivity.literals);
  map_free(&egraph->transitivity.uses);
  free(egraph);
}

Node egraph_add(Egraph *egraph, Term term, NodeKind kind) {
  assert(!egraph_node(egraph, term));
  const Node node = new_node(egraph, term, kind);
  ids_set(&egraph->node_of_term, term, node);
  return node;
}

void attach_application(Egraph *egraph, Node node) {
  const NodeInfo *info = node_info(egraph, node);
  for (uint32_t i = 0; i < info->arity; i++) {
    IdVec *parents = &edit_node(egraph, node_root(egraph, info->args[i]))->parents;
    vec_push(*parents, node);
  }
  record_undo(egraph, (Undo){.kind = UNDO_APPLY, .node = node});
  if (find_congruence(egraph, node))
    consult_arguments(egraph, node);
}

void attach_literal(Egraph *egraph, Node node) {
  record_undo(egraph, (Undo){.kind = UNDO_BIND, .node = node});
  const Lit lit = node_info(egraph, node)->lit;
  if (sat_is_on_trail(egraph->sat, lit_var(lit)))
    egraph_assign(egraph, sat_value(egraph->sat, lit) > 0 ? lit : lit_not(lit));
}

/* The first node with an operator, payload, sort and arity lends them its number. */
static uint32_t shared_function(Egraph *egraph, Node node) {
  const TermInfo *term = term_info(egraph->terms, node_term(egraph, node));
  const uint32_t own = node_info(egraph, node)->function;
  const uint64_t shape = map_pair(term->sort, term->arity << 8 | term->op);
  if (!map_get(&egraph->functions, shape))
    map_put(&egraph->functions, shape, own);
  /* The top bit keeps the two kinds of key apart. */
  const uint64_t shape_id = map_get(&egraph->functions, shape);
  const uint64_t key = (shape_id << 32 | term->payload) | (uint64_t)1 << 63;
  if (!map_get(&egraph->functions, key))
    map_put(&egraph->functions, key, own);
  return map_get(&egraph->functions, key);
}

static void add_members(Egraph *egraph, Node distinct) {
  const NodeInfo info = *node_info(egraph, distinct);
  if (egraph->distinct_of_bit.size < egraph->terms->options->egraph_marked_distincts)
    vec_push(egraph->distinct_of_bit, distinct);
  for (uint32_t i = 0; i < info.arity; i++) {
    const Node member = new_node(egraph, info.term, NODE_MEMBER);
    edit_node(egraph, member)->function = info.function;
    edit_node(egraph, member)->args = &info.args[i];
    edit_node(egraph, member)->arity = 1;
    attach_application(egraph, member);
  }
}

void egraph_apply(Egraph *egraph, Node node) {
  NodeInfo *info = edit_node(egraph, node);
  const TermInfo *term = term_info(egraph->terms, info->term);
  assert(!info->arity && term->arity);
  Node *args = arena_allocate(&egraph->arena, term->arity * sizeof(Node));
  for (uint32_t i = 0; i < term->arity; i++) {
    args[i] = egraph_node(egraph, term->args[i]);
    assert(args[i]);
  }
  info->args = args;
  info->arity = term->arity;
  if (info->kind == NODE_DISTINCT) {
    add_members(egraph, node);
    return;
  }
  info->function = info->kind == NODE_EQUALITY ? FUNCTION_EQUALITY : shared_function(egraph, node);
  attach_application(egraph, node);
}

void egraph_bind(Egraph *egraph, Node node, Lit lit) {
  assert(!lit_is_negative(lit) && !ids_get(&egraph->node_of_var, lit_var(lit)));
  edit_node(egraph, node)->lit = lit;
  ids_set(&egraph->node_of_var, lit_var(lit), node);
  attach_literal(egraph, node);
}
