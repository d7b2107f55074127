/* Collects the classes of datatypes that a measure is applied to, with their vectors in the
 * candidate. A class with a call of one measure gets calls of all the measures of its sort.
 */
#include "theory/recursion/internal.h"

/* False if only constructors, selectors and testers are applied to the class. */
static bool may_be_distinguished(const Egraph *egraph, Node root) {
  vec_each (parent, node_info(egraph, root)->parents) {
    const NodeKind kind = node_info(egraph, *parent)->kind;
    if (kind != NODE_LABEL && kind != NODE_OBSERVER)
      return true;
  }
  return false;
}

static void add_class(RecursionTheory *theory, Node node) {
  const Sort sort = node_sort(theory->egraph, node);
  const Term value = node_term(theory->egraph, node);
  const Dimensions *dimensions = dimensions_of(&theory->special.measures, sort);
  MeasuredClass class = {.node = node, .sort = sort};
  for (uint32_t i = 0; i < dimensions->count; i++) {
    class.calls[i] = term_apply(theory->terms, dimensions->measures[i]->symbol, &value);
    combiner_node(theory->combiner, class.calls[i]);
  }
  vec_push(theory->classes, class);
}

static int compare_classes(const void *left, const void *right) {
  const MeasuredClass *a = left;
  const MeasuredClass *b = right;
  if (a->sort != b->sort)
    return a->sort < b->sort ? -1 : 1;
  for (uint32_t i = 0; i < DIMENSION_LIMIT; i++)
    if (a->vector[i] != b->vector[i])
      return a->vector[i] < b->vector[i] ? -1 : 1;
  return COMPARE(a->node, b->node);
}

/* Classes with a constructor use up values too, but matter only if the sort also has a class
 * without one. */
static void add_constructed_classes(RecursionTheory *theory, Sort sort, Map *roots) {
  const Egraph *egraph = theory->egraph;
  const uint32_t count = combiner_sort_nodes(theory->combiner, sort)->size;
  for (uint32_t i = 0; i < count; i++) {
    const Node node = combiner_sort_nodes(theory->combiner, sort)->data[i];
    if (node_is_root(egraph, node) && node_label(egraph, node) &&
        may_be_distinguished(egraph, node) && map_add(roots, node))
      add_class(theory, node_label(egraph, node));
  }
}

void collect_measured_classes(RecursionTheory *theory) {
  const Egraph *egraph = theory->egraph;
  vec_clear(theory->classes);
  Map roots = {0};
  IdVec sorts = {0};
  const uint32_t count = theory->calls.size;
  for (uint32_t i = 0; i < count; i++) {
    const Node call = theory->calls.data[i].node;
    if (!measure_of(&theory->special.measures, theory->terms,
                    term_payload(theory->terms, node_term(egraph, call))))
      continue;
    const Node argument = node_arg(egraph, call, 0);
    if (map_add(&roots, node_root(egraph, argument)))
      add_class(theory, argument);
    if (!node_label(egraph, argument))
      vec_push(sorts, node_sort(egraph, argument));
  }
  sorts.size = ids_sort_unique(sorts.data, sorts.size);
  vec_each (sort, sorts)
    add_constructed_classes(theory, *sort, &roots);
  map_free(&roots);
  vec_free(sorts);
  if (combiner_progressed(theory->combiner) || !theory->classes.size)
    return;
  vec_each (class, theory->classes)
    for (uint32_t i = 0; i < DIMENSION_LIMIT && class->calls[i]; i++)
      class->vector[i] = numeral_magnitude(
          theory->terms, candidate_key(theory->combiner, egraph_node(egraph, class->calls[i])));
  vec_sort(theory->classes, compare_classes);
}
