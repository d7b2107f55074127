/* The classes that have vectors in the candidate. A class with one measure is given all of them. */
#include "theory/recursion/internal.h"

static bool is_told_apart(const Egraph *egraph, Node root) {
  vec_each (parent, node_info(egraph, root)->parents) {
    const NodeKind kind = node_info(egraph, *parent)->kind;
    if (kind != NODE_LABEL && kind != NODE_OBSERVER)
      return true;
  }
  return false;
}

static void add_member(Bridge *bridge, Node node) {
  const Sort sort = node_sort(bridge->egraph, node);
  const Term value = node_term(bridge->egraph, node);
  const Dimensions *dimensions = dimensions_of(&bridge->setting.measures, sort);
  Member member = {.node = node, .sort = sort};
  for (uint32_t i = 0; i < dimensions->count; i++) {
    member.calls[i] = term_apply(bridge->terms, dimensions->measures[i]->symbol, &value);
    combiner_node(bridge->combiner, member.calls[i]);
  }
  vec_push(bridge->members, member);
}

static int compare_members(const void *left, const void *right) {
  const Member *a = left;
  const Member *b = right;
  if (a->sort != b->sort)
    return a->sort < b->sort ? -1 : 1;
  for (uint32_t i = 0; i < DIMENSION_LIMIT; i++)
    if (a->vector[i] != b->vector[i])
      return a->vector[i] < b->vector[i] ? -1 : 1;
  return (a->node > b->node) - (a->node < b->node);
}

/* Classes with a constructor use up values too, but matter only beside one without. */
static void add_constructed_members(Bridge *bridge, Sort sort, Map *roots) {
  const Egraph *egraph = bridge->egraph;
  const uint32_t count = combiner_sort_nodes(bridge->combiner, sort)->size;
  for (uint32_t i = 0; i < count; i++) {
    const Node node = combiner_sort_nodes(bridge->combiner, sort)->data[i];
    if (node_is_root(egraph, node) && node_label(egraph, node) && is_told_apart(egraph, node) &&
        map_add(roots, node))
      add_member(bridge, node_label(egraph, node));
  }
}

void collect_members(Bridge *bridge) {
  const Egraph *egraph = bridge->egraph;
  vec_clear(bridge->members);
  Map roots = {0};
  IdVec sorts = {0};
  const uint32_t count = bridge->calls.size;
  for (uint32_t i = 0; i < count; i++) {
    const Node call = bridge->calls.data[i].node;
    if (!measure_of(&bridge->setting.measures, bridge->terms,
                    term_payload(bridge->terms, node_term(egraph, call))))
      continue;
    const Node argument = node_arg(egraph, call, 0);
    if (map_add(&roots, node_root(egraph, argument)))
      add_member(bridge, argument);
    if (!node_label(egraph, argument))
      vec_push(sorts, node_sort(egraph, argument));
  }
  sorts.size = ids_sort_unique(sorts.data, sorts.size);
  vec_each (sort, sorts)
    add_constructed_members(bridge, *sort, &roots);
  map_free(&roots);
  vec_free(sorts);
  if (combiner_progressed(bridge->combiner) || !bridge->members.size)
    return;
  vec_each (member, bridge->members)
    for (uint32_t i = 0; i < DIMENSION_LIMIT && member->calls[i]; i++)
      member->vector[i] = numeral_magnitude(
          bridge->terms, candidate_key(bridge->combiner, egraph_node(egraph, member->calls[i])));
  qsort(bridge->members.data, bridge->members.size, sizeof(Member), compare_members);
}
