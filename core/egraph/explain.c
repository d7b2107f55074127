/* Explanations: the literals on the proof forest's paths, and on the paths that those rest on. */
#include "egraph/internal.h"

static void require(Egraph *egraph, Node a, Node b) {
  if (a == b)
    return;
  vec_push(egraph->obligations, a);
  vec_push(egraph->obligations, b);
}

static void explain_edge(Egraph *egraph, Node a, Node b, Reason reason, IdVec *reasons) {
  if (reason.lit)
    vec_push(*reasons, reason.lit);
  const Node *a_args = node_info(egraph, a)->args;
  const Node *b_args = node_info(egraph, b)->args;
  switch (reason.kind) {
  case BY_LITERAL:
    break;
  case BY_CONGRUENCE:
    for (uint32_t i = 0; i < node_info(egraph, a)->arity; i++)
      require(egraph, a_args[i], b_args[i]);
    break;
  case BY_SWAPPED_CONGRUENCE:
    require(egraph, a_args[0], b_args[1]);
    require(egraph, a_args[1], b_args[0]);
    break;
  case BY_EQUALITY:
    require(egraph, reason.left, reason.right);
    break;
  case BY_SEPARATION:
    require(egraph, (a == NODE_FALSE ? b_args : a_args)[0], reason.left);
    require(egraph, (a == NODE_FALSE ? b_args : a_args)[1], reason.right);
    break;
  }
}

/* Stamps start again long before they can wrap around to one that is in use. */
static void start_explanation(Egraph *egraph) {
  if (egraph->stamp > UINT32_MAX / 2) {
    vec_each (edge, egraph->proofs)
      edge->visited = edge->explained = 0;
    egraph->stamp = 0;
  }
  egraph->explain_stamp = ++egraph->stamp;
}

/* Climbs from both ends in turn, so that the work is bounded by the length of the path. */
static Node common_ancestor(Egraph *egraph, Node a, Node b) {
  ProofEdge *proofs = egraph->proofs.data;
  const uint32_t stamp = ++egraph->stamp;
  for (;;) {
    assert(a || b);
    if (a) {
      if (proofs[a].visited == stamp)
        return a;
      proofs[a].visited = stamp;
      a = proofs[a].target;
    }
    SWAP(Node, a, b);
  }
}

static void explain_once(Egraph *egraph, Node node, IdVec *reasons) {
  ProofEdge *edge = &egraph->proofs.data[node];
  if (edge->explained == egraph->explain_stamp)
    return;
  edge->explained = egraph->explain_stamp;
  explain_edge(egraph, node, edge->target, edge->reason, reasons);
}

static void explain_path(Egraph *egraph, Node node, Node ancestor, IdVec *reasons) {
  for (; node != ancestor; node = egraph->proofs.data[node].target)
    explain_once(egraph, node, reasons);
}

/* Two hops become one wherever a true equality spans them. */
static void add_hop(Egraph *egraph, Hop hop) {
  while (egraph->path.size >= 2) {
    const Lit lit =
        transitivity_literal(egraph, egraph->path.data[egraph->path.size - 2].node, hop.node);
    if (!lit)
      break;
    hop = (Hop){.node = hop.node, .equal = lit};
    egraph->path.size--;
  }
  vec_push(egraph->path, hop);
}

static void trace_path(Egraph *egraph, Node a, Node b) {
  const ProofEdge *proofs = egraph->proofs.data;
  const Node ancestor = common_ancestor(egraph, a, b);
  vec_clear(egraph->path);
  add_hop(egraph, (Hop){.node = a});
  for (; a != ancestor; a = proofs[a].target)
    add_hop(egraph, (Hop){.node = proofs[a].target, .edge = a});
  for (; b != ancestor; b = proofs[b].target)
    vec_push(egraph->descent, b);
  while (egraph->descent.size) {
    const Node node = vec_pop(egraph->descent);
    add_hop(egraph, (Hop){.node = node, .edge = node});
  }
}

static void explain_with_transitivity(Egraph *egraph, Node a, Node b, IdVec *reasons) {
  const Lit whole = transitivity_literal(egraph, a, b);
  if (whole) {
    vec_push(*reasons, whole);
    return;
  }
  trace_path(egraph, a, b);
  const Hop *path = egraph->path.data;
  const uint32_t count = egraph->path.size;
  if (count > 2 || egraph->proofs.data[path[1].edge].reason.kind != BY_LITERAL)
    transitivity_count_use(egraph, a, b);
  for (uint32_t i = 1; i < count; i++) {
    if (path[i].equal)
      vec_push(*reasons, path[i].equal);
    else
      explain_once(egraph, path[i].edge, reasons);
  }
}

/* The atoms of transitivity lemmas may be used if they are among the first `horizon` literals of
 * the trail. */
static void meet_obligations(Egraph *egraph, uint32_t horizon, IdVec *reasons) {
  start_explanation(egraph);
  egraph->transitivity.horizon = horizon;
  while (egraph->obligations.size) {
    const Node a = vec_pop(egraph->obligations);
    const Node b = vec_pop(egraph->obligations);
    assert(nodes_equal(egraph, a, b));
    if (horizon && egraph->transitivity.enabled && node_root(egraph, a) > NODE_FALSE) {
      explain_with_transitivity(egraph, a, b, reasons);
      continue;
    }
    const Node ancestor = common_ancestor(egraph, a, b);
    explain_path(egraph, a, ancestor, reasons);
    explain_path(egraph, b, ancestor, reasons);
  }
}

void egraph_explain(Egraph *egraph, Node a, Node b, IdVec *reasons) {
  require(egraph, a, b);
  meet_obligations(egraph, 0, reasons);
}

void egraph_explain_literal(Egraph *egraph, Lit lit, Node tag, IdVec *reasons) {
  require(egraph, tag, lit_is_negative(lit) ? NODE_FALSE : NODE_TRUE);
  meet_obligations(egraph, sat_position(egraph->sat, lit), reasons);
}

void explain_truth(Egraph *egraph, Node node, Node truth, IdVec *reasons) {
  require(egraph, node, truth);
  meet_obligations(egraph, sat_trail(egraph->sat)->size, reasons);
}

void explain_merge(Egraph *egraph, const Merge *merge, Node a_end, Node b_end, IdVec *reasons) {
  explain_edge(egraph, merge->a, merge->b, merge->reason, reasons);
  require(egraph, merge->a, a_end);
  require(egraph, merge->b, b_end);
  meet_obligations(egraph, sat_trail(egraph->sat)->size, reasons);
}
