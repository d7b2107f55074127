/* What holds of the e-graph whenever it has worked off its queue without a conflict. */
#include "egraph/internal.h"

#include <stdio.h>

#ifndef NDEBUG

static const char *check_class(const Egraph *egraph, Node root) {
  const NodeInfo *class = node_info(egraph, root);
  uint32_t members = 0;
  uint32_t edges = 0;
  bool has_label = false;
  class_each (member, egraph, root) {
    if (node_root(egraph, member) != root || ++members > class->size)
      return "a class is a ring of the nodes with its root";
    const Node target = egraph->proofs.data[member].target;
    if (target && node_root(egraph, target) != root)
      return "a proof edge stays in its class";
    edges += target != NO_NODE;
    has_label |= node_info(egraph, member)->kind == NODE_LABEL;
  }
  if (members != class->size)
    return "a root knows the size of its class";
  if (edges + 1 != members)
    return "a class has one proof edge less than it has members";
  if (has_label != (class->label != NO_NODE) ||
      (has_label && node_root(egraph, class->label) != root))
    return "a root knows a label of its class";
  return NULL;
}

/* `parents` has the pairs of a root and a node on its list. */
static const char *check_application(const Egraph *egraph, Node node, const Map *parents) {
  const NodeInfo *info = node_info(egraph, node);
  if (info->kind == NODE_EQUALITY && nodes_equal(egraph, info->args[0], info->args[1]))
    return node_root(egraph, node) == NODE_TRUE ? NULL : "an equality within a class is true";
  const Node owner = egraph_congruent(egraph, node);
  if (!owner)
    return "the table has the signature of each application";
  if (info->kind != NODE_MEMBER && !nodes_equal(egraph, node, owner))
    return "congruent applications are in one class";
  if (info->kind == NODE_MEMBER && owner != node &&
      node_root(egraph, egraph_node(egraph, info->term)) != NODE_FALSE)
    return "a distinct with two equal arguments is false";
  for (uint32_t i = 0; i < info->arity; i++)
    if (!map_get(parents, map_pair(node_root(egraph, info->args[i]), owner)))
      return "the owner of a signature is a parent of its arguments' classes";
  return NULL;
}

const char *egraph_broken_invariant(const Egraph *egraph) {
  const char *broken = NULL;
  Map parents = {0};
  uint32_t members = 0;
  for (Node node = 1; node < egraph_count(egraph) && !broken; node++) {
    if (!node_is_root(egraph, node))
      continue;
    broken = check_class(egraph, node);
    members += node_info(egraph, node)->size;
    vec_each (parent, node_info(egraph, node)->parents)
      map_add(&parents, map_pair(node, *parent));
  }
  if (!broken && members + 1 != egraph_count(egraph))
    broken = "each node is in a class";
  for (Node node = 1; node < egraph_count(egraph) && !broken; node++)
    if (node_info(egraph, node)->arity && node_info(egraph, node)->kind != NODE_DISTINCT)
      broken = check_application(egraph, node, &parents);
  map_free(&parents);
  return broken;
}

/* The intervals grow geometrically, and start longer for a large graph. */
void egraph_check_invariants(Egraph *egraph) {
  const Options *options = egraph->terms->options;
  if (!options->check_invariants || ++egraph->rounds < egraph->next_check ||
      sat_in_conflict(egraph->sat))
    return;
  egraph->next_check = egraph->rounds + egraph->rounds / 4 + egraph_count(egraph) / 64;
  const char *broken = egraph_broken_invariant(egraph);
  if (broken)
    (void)fprintf(stderr, "e-graph invariant broken: %s\n", broken);
  assert(!broken);
}

#endif
