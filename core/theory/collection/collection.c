#include "theory/collection/collection.h"

#include "theory/collection/internal.h"

static void *create(Combiner *combiner) {
  CollectionTheory *collections = NEW(CollectionTheory);
  collections->combiner = combiner;
  collections->terms = combiner_terms(combiner);
  collections->egraph = combiner_egraph(combiner);
  return collections;
}

static void destroy(void *theory) {
  CollectionTheory *collections = theory;
  vec_free(collections->cells);
  vec_free(collections->capacities);
  vec_free(collections->inclusions);
  map_free(&collections->witnessed);
  listings_free(&collections->listings);
  free(collections);
}

static void register_node(void *theory, Node node) {
  CollectionTheory *collections = theory;
  if (is_cell(node_op(collections->egraph, node))) {
    vec_push(collections->cells, node);
    define_cell(collections, node);
  } else if (is_operator(collections->egraph, node)) {
    note_listing(collections, node_term(collections->egraph, node));
    if (collections->terms->options->collection_pigeonhole)
      note_capacity(collections, node);
  }
}

static void inspect(void *theory) {
  count_subcollections(theory, false);
}

static void final_check(void *theory) {
  count_subcollections(theory, true);
}

static void witness(void *theory, Node a, Node b) {
  CollectionTheory *collections = theory;
  Terms *terms = collections->terms;
  Combiner *combiner = collections->combiner;
  const Egraph *egraph = collections->egraph;
  const Term equal = term_plain_eq(terms, node_term(egraph, a), node_term(egraph, b));
  if (!map_add(&collections->witnessed, equal))
    return;
  const Sort element_sort = sort_info(terms, node_sort(egraph, a))->index;
  const Node element =
      combiner_node(combiner, witness_variable(combiner, term_not(terms, equal), element_sort));
  const Node left = cell_node(collections, element, a);
  const Node right = cell_node(collections, element, b);
  const Lit same_cell = combiner_equality(combiner, left, right);
  const Lit clause[] = {combiner_equality(combiner, a, b), lit_not(same_cell)};
  add_clause(combiner, RULE_COLLECTION_WITNESS, clause, 2);
}

const TheorySolver collection_solver = {
    .create = create,
    .destroy = destroy,
    .register_node = register_node,
    .inspect = inspect,
    .final_check = final_check,
    .assign_values = assign_collection_values,
    .witness = witness,
    .needs_total_assignment = true,
};
