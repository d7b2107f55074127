#include "egraph/internal.h"

void egraph_push_level(Egraph *egraph) {
  assert(!egraph_has_work(egraph));
  vec_push(egraph->levels, (EgraphLevel){egraph->trail.size, egraph->signatures.size});
}

static void undo_merge(Egraph *egraph, const Undo *undo) {
  const Node absorbed = undo->node;
  NodeInfo *kept = edit_node(egraph, node_root(egraph, absorbed));
  NodeInfo *lost = edit_node(egraph, absorbed);
  kept->parents.size = undo->parents;
  kept->distinct_bits = undo->distinct_bits;
  kept->label = undo->label;
  kept->size -= lost->size;
  SWAP(Node, kept->next, lost->next);
  class_each (member, egraph, absorbed)
    egraph->roots.data[member] = absorbed;
  /* Later merges may have turned the edge around. */
  ProofEdge *proofs = egraph->proofs.data;
  proofs[proofs[undo->a].target == undo->b ? undo->a : undo->b].target = NO_NODE;
}

static void detach_application(Egraph *egraph, Node node) {
  const NodeInfo *info = node_info(egraph, node);
  for (uint32_t i = 0; i < info->arity; i++)
    edit_node(egraph, node_root(egraph, info->args[i]))->parents.size--;
}

void egraph_backtrack(Egraph *egraph, uint32_t level) {
  if (level >= egraph->levels.size)
    return;
  const EgraphLevel start = egraph->levels.data[level];
  egraph->levels.size = level;
  vec_clear(egraph->merges);
  vec_clear(egraph->pending);
  egraph->pending_head = 0;
  signatures_truncate(egraph, start.signatures);
  while (egraph->trail.size > start.trail) {
    const Undo *undo = &egraph->trail.data[--egraph->trail.size];
    switch (undo->kind) {
    case UNDO_MERGE:
      undo_merge(egraph, undo);
      break;
    case UNDO_REDUNDANT:
      edit_node(egraph, undo->node)->redundant = false;
      break;
    case UNDO_DISTINCT_BITS:
      edit_node(egraph, undo->node)->distinct_bits = undo->distinct_bits;
      break;
    case UNDO_APPLY:
      detach_application(egraph, undo->node);
      vec_push(egraph->detached, *undo);
      break;
    case UNDO_BIND:
      vec_push(egraph->detached, *undo);
      break;
    }
  }
}
