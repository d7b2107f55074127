#include "combine/clique.h"

enum { GREEDY_STARTS = 64 };

/* The true `distinct` that a parent is a member of, or NO_NODE. */
static Node true_distinct(const Egraph *egraph, Node parent) {
  if (node_info(egraph, parent)->kind != NODE_MEMBER)
    return NO_NODE;
  const Node distinct = egraph_node(egraph, node_term(egraph, parent));
  return node_root(egraph, distinct) == NODE_TRUE ? distinct : NO_NODE;
}

static bool is_disequality(const Egraph *egraph, Node parent) {
  const NodeInfo *info = node_info(egraph, parent);
  return info->kind == NODE_EQUALITY && !info->redundant && node_root(egraph, parent) == NODE_FALSE;
}

/* Different values differ whatever their functions; that spares a witness for each pair. */
static bool labels_differ(const Egraph *egraph, Node a, Node b) {
  const Node left = node_label(egraph, a);
  const Node right = node_label(egraph, b);
  if (!left || !right || left == right)
    return false;
  return node_info(egraph, left)->function != node_info(egraph, right)->function ||
         (term_is_value(egraph->terms, node_term(egraph, left)) &&
          term_is_value(egraph->terms, node_term(egraph, right)));
}

static uint32_t degree_at_most(const Egraph *egraph, Node node, uint32_t labelled) {
  uint64_t degree = node_label(egraph, node) ? labelled - 1 : 0;
  vec_each (parent, node_info(egraph, node_root(egraph, node))->parents) {
    const Node distinct = true_distinct(egraph, *parent);
    degree += distinct ? node_info(egraph, distinct)->arity - 1 : is_disequality(egraph, *parent);
  }
  return (uint32_t)MIN(degree, UINT32_MAX);
}

static IdVec choose_vertices(const Egraph *egraph, const Node *members, uint32_t count,
                             uint32_t least_degree) {
  uint32_t labelled = 0;
  for (uint32_t i = 0; i < count; i++)
    labelled += node_label(egraph, members[i]) != NO_NODE;
  VEC(uint64_t) ranks = {0};
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t degree = degree_at_most(egraph, members[i], labelled);
    if (degree >= least_degree)
      vec_push(ranks, map_pair(~degree, members[i]));
  }
  IdVec nodes = {0};
  if (ranks.size > least_degree) {
    keys_sort(ranks.data, ranks.size);
    for (uint32_t i = 0; i < MIN(ranks.size, (uint32_t)CLIQUE_VERTEX_LIMIT); i++)
      vec_push(nodes, (Node)ranks.data[i]);
  }
  vec_free(ranks);
  return nodes;
}

static void join(Differences *graph, uint32_t a, uint32_t b) {
  if (a != b)
    graph->rows[(size_t)a * graph->row_words + b / 64] |= (uint64_t)1 << (b % 64);
}

static void join_arguments(Differences *graph, const Egraph *egraph, const Map *vertex_of,
                           uint32_t vertex, Node atom) {
  const NodeInfo *info = node_info(egraph, atom);
  for (uint32_t i = 0; i < info->arity; i++) {
    const uint32_t other = map_get(vertex_of, node_root(egraph, info->args[i]));
    if (other)
      join(graph, vertex, other - 1);
  }
}

Differences differences_of(const Egraph *egraph, const Node *members, uint32_t count,
                           uint32_t least_degree) {
  Differences graph = {.nodes = choose_vertices(egraph, members, count, least_degree)};
  const Node *nodes = graph.nodes.data;
  const uint32_t size = graph.nodes.size;
  graph.row_words = size / 64 + 1;
  graph.rows = memory_zeroed((size_t)size * graph.row_words, sizeof(uint64_t));
  Map vertex_of = {0};
  for (uint32_t vertex = 0; vertex < size; vertex++)
    map_put(&vertex_of, node_root(egraph, nodes[vertex]), vertex + 1);
  for (uint32_t vertex = 0; vertex < size; vertex++) {
    vec_each (parent, node_info(egraph, node_root(egraph, nodes[vertex]))->parents) {
      const Node atom = is_disequality(egraph, *parent) ? *parent : true_distinct(egraph, *parent);
      if (atom)
        join_arguments(&graph, egraph, &vertex_of, vertex, atom);
    }
    for (uint32_t other = 0; node_label(egraph, nodes[vertex]) && other < size; other++)
      if (labels_differ(egraph, nodes[vertex], nodes[other]))
        join(&graph, vertex, other);
  }
  map_free(&vertex_of);
  return graph;
}

void differences_free(Differences *graph) {
  vec_free(graph->nodes);
  free(graph->rows);
}

/* Takes `start`, then again and again the candidate of highest degree. */
static void grow_clique(const Differences *graph, uint32_t start, uint32_t enough,
                        uint64_t *candidates, IdVec *clique) {
  const uint32_t words = graph->row_words;
  memcpy(candidates, graph->rows + (size_t)start * words, words * sizeof(uint64_t));
  vec_clear(*clique);
  vec_push(*clique, start);
  for (uint32_t word = 0; word < words; word++) {
    while (candidates[word] && clique->size < enough) {
      const uint32_t vertex = word * 64 + (uint32_t)__builtin_ctzll(candidates[word]);
      vec_push(*clique, vertex);
      for (uint32_t i = word; i < words; i++)
        candidates[i] &= graph->rows[(size_t)vertex * words + i];
    }
  }
}

void find_clique(const Differences *graph, uint32_t enough, Budget *budget, IdVec *clique) {
  uint64_t *candidates = memory_allocate(graph->row_words, sizeof(uint64_t));
  IdVec attempt = {0};
  vec_clear(*clique);
  const uint32_t count = graph->nodes.size;
  const uint32_t stride = count / GREEDY_STARTS + 1;
  for (uint32_t start = 0; start < count && clique->size < MIN(enough, count); start += stride) {
    grow_clique(graph, start, enough, candidates, &attempt);
    if (attempt.size > clique->size)
      SWAP(IdVec, attempt, *clique);
    if (budget_spend(budget, count))
      break;
  }
  vec_free(attempt);
  free(candidates);
}

/* Why the arguments of a disequality or `distinct` differ, and are in the clique's classes. */
static void explain_atom(Egraph *egraph, Node atom, const Map *node_of_root, IdVec *reasons) {
  egraph_explain(egraph, atom, node_root(egraph, atom), reasons);
  const NodeInfo *info = node_info(egraph, atom);
  for (uint32_t i = 0; i < info->arity; i++) {
    const Node node = map_get(node_of_root, node_root(egraph, info->args[i]));
    if (node)
      egraph_explain(egraph, node, info->args[i], reasons);
  }
}

static uint32_t arguments_in_clique(const Egraph *egraph, Node atom, const Map *node_of_root) {
  const NodeInfo *info = node_info(egraph, atom);
  uint32_t count = 0;
  for (uint32_t i = 0; i < info->arity; i++)
    count += map_get(node_of_root, node_root(egraph, info->args[i])) != NO_NODE;
  return count;
}

static Node covering_distinct(const Egraph *egraph, Node node, const Map *node_of_root) {
  vec_each (parent, node_info(egraph, node_root(egraph, node))->parents) {
    const Node distinct = true_distinct(egraph, *parent);
    if (distinct && arguments_in_clique(egraph, distinct, node_of_root) == node_of_root->size)
      return distinct;
  }
  return NO_NODE;
}

static void explain_edges(Egraph *egraph, const Node *nodes, uint32_t count,
                          const Map *node_of_root, IdVec *reasons) {
  Map seen = {0};
  for (uint32_t i = 0; i < count; i++) {
    vec_each (parent, node_info(egraph, node_root(egraph, nodes[i]))->parents) {
      const Node atom = is_disequality(egraph, *parent) ? *parent : true_distinct(egraph, *parent);
      if (atom && map_add(&seen, atom) && arguments_in_clique(egraph, atom, node_of_root) > 1)
        explain_atom(egraph, atom, node_of_root, reasons);
    }
    bool by_label = false;
    for (uint32_t j = 0; node_label(egraph, nodes[i]) && j < count && !by_label; j++)
      by_label = labels_differ(egraph, nodes[i], nodes[j]);
    if (by_label)
      egraph_explain(egraph, nodes[i], node_label(egraph, nodes[i]), reasons);
  }
  map_free(&seen);
}

void explain_clique(Egraph *egraph, const Node *nodes, uint32_t count, IdVec *reasons) {
  Map node_of_root = {0};
  for (uint32_t i = 0; i < count; i++)
    map_put(&node_of_root, node_root(egraph, nodes[i]), nodes[i]);
  const Node distinct = covering_distinct(egraph, nodes[0], &node_of_root);
  if (distinct)
    explain_atom(egraph, distinct, &node_of_root, reasons);
  else
    explain_edges(egraph, nodes, count, &node_of_root, reasons);
  map_free(&node_of_root);
}
