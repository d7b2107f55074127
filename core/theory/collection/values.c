/* The candidate for one sort of collections, and the cells that it lacks. */
#include "model/table.h"
#include "option/trace.h"
#include "theory/collection/valuation.h"

static bool must_stop(const Valuation *valuation, uint32_t steps) {
  return budget_spend(combiner_budget(valuation->combiner), steps);
}

static void note_element(Valuation *valuation, Node element) {
  const Node same = map_get(&valuation->element_of, value_of(valuation, element));
  if (!same)
    map_put(&valuation->element_of, value_of(valuation, element), element);
  else if (candidate_key(valuation->combiner, same) != candidate_key(valuation->combiner, element))
    combiner_arrange(valuation->combiner, same, element);
}

Term known_cells(const Valuation *valuation, Node root) {
  const Term table = map_get(&valuation->known, root);
  return table ? table : valuation->empty;
}

/* The cells of one class agree where their elements have one key, by congruence. */
static void read_cells(Valuation *valuation) {
  const Egraph *egraph = valuation->egraph;
  vec_each (cell, valuation->collections->cells)
    if (node_sort(egraph, node_arg(egraph, *cell, 1)) == valuation->sort &&
        !node_info(egraph, *cell)->redundant)
      vec_push(valuation->cells, *cell);
  vec_each (cell, valuation->cells) {
    if (must_stop(valuation, 8))
      return;
    const Node element = node_arg(egraph, *cell, 0);
    const Node root = node_root(egraph, node_arg(egraph, *cell, 1));
    note_element(valuation, element);
    map_put(&valuation->known, root,
            table_put(valuation->terms, known_cells(valuation, root), value_of(valuation, element),
                      value_of(valuation, *cell)));
  }
  vec_each (node, valuation->nodes)
    if (is_unit(node_op(egraph, *node)))
      note_element(valuation, node_arg(egraph, *node, 0));
}

/* Walks the smaller operand where the operator allows it, so that long chains stay cheap. The
 * result is partial if the budget stops. */
Term combine_tables(Valuation *valuation, Op op, Term left, Term right) {
  Terms *terms = valuation->terms;
  const bool meets = op == OP_SET_INTER || op == OP_BAG_INTER_MIN;
  const bool commutes = op != OP_SET_MINUS && op != OP_BAG_SUBTRACT && op != OP_BAG_REMOVE;
  if (commutes && table_size(terms, left) < table_size(terms, right))
    SWAP(Term, left, right);
  IdVec *entries = &valuation->entries;
  vec_clear(*entries);
  table_entries(terms, right, entries);
  Term result = meets ? valuation->empty : left;
  for (uint32_t i = 0; i < entries->size && !must_stop(valuation, 16); i += 2) {
    const Term before = table_get(terms, left, entries->data[i]);
    result = table_put(terms, result, entries->data[i],
                       combine_cells(terms, op, before, entries->data[i + 1]));
  }
  return result;
}

/* NO_TERM while an operand has no value. */
static Term compute(Valuation *valuation, Node node) {
  const Op op = node_op(valuation->egraph, node);
  if (is_empty(op))
    return valuation->empty;
  const Node *args = node_info(valuation->egraph, node)->args;
  const Term first = value_of(valuation, args[0]);
  if (op == OP_SET_SINGLETON)
    return table_put(valuation->terms, valuation->empty, first, TERM_TRUE);
  const Term second = value_of(valuation, args[1]);
  if (op == OP_BAG_MAKE)
    return table_put(valuation->terms, valuation->empty, first,
                     clamp_count(valuation->terms, second));
  return first && second ? combine_tables(valuation, op, first, second) : NO_TERM;
}

static void set_value(Valuation *valuation, Node node, Term value) {
  candidate_set(valuation->combiner, node, value);
  vec_push(valuation->valued, node_root(valuation->egraph, node));
}

static void try_operator(Valuation *valuation, Node node) {
  if (!is_operator(valuation->egraph, node) ||
      node_sort(valuation->egraph, node) != valuation->sort || value_of(valuation, node) ||
      combiner_budget(valuation->combiner)->stopped)
    return;
  const Term value = compute(valuation, node);
  if (value) {
    set_value(valuation, node, value);
    map_put(&valuation->definitions, node_root(valuation->egraph, node), node);
  }
}

static void compute_parents(Valuation *valuation) {
  for (uint32_t i = 0; i < valuation->valued.size; i++)
    vec_each (parent, node_info(valuation->egraph, valuation->valued.data[i])->parents)
      try_operator(valuation, *parent);
  vec_clear(valuation->valued);
}

bool has_operator(const Egraph *egraph, Node root) {
  class_each (member, egraph, root)
    if (is_operator(egraph, member))
      return true;
  return false;
}

/* Constants and classes without an operator come first. What is left then lies on a cycle. */
static void compute_classes(Valuation *valuation) {
  const Egraph *egraph = valuation->egraph;
  vec_each (node, valuation->nodes)
    if (is_empty(node_op(egraph, *node)) || is_unit(node_op(egraph, *node)))
      try_operator(valuation, *node);
  vec_each (node, valuation->nodes)
    if (node_is_root(egraph, *node) && !has_operator(egraph, *node))
      set_value(valuation, *node, known_cells(valuation, *node));
  compute_parents(valuation);
  vec_each (node, valuation->nodes) {
    if (!value_of(valuation, *node)) {
      set_value(valuation, *node, known_cells(valuation, node_root(egraph, *node)));
      compute_parents(valuation);
    }
  }
}

static void instantiate(Valuation *valuation, Node element, Node collection) {
  const Node definition =
      map_get(&valuation->definitions, node_root(valuation->egraph, collection));
  cell_node(valuation->collections, element, collection);
  if (definition)
    cell_node(valuation->collections, element, definition);
}

static void instantiate_differences(Valuation *valuation, Node node, Term table, Term other) {
  IdVec *entries = &valuation->entries;
  vec_clear(*entries);
  table_entries(valuation->terms, table, entries);
  for (uint32_t i = 0; i < entries->size && !must_stop(valuation, 16); i += 2)
    if (table_get(valuation->terms, other, entries->data[i]) != entries->data[i + 1])
      instantiate(valuation, map_get(&valuation->element_of, entries->data[i]), node);
}

static void check_classes(Valuation *valuation) {
  const Egraph *egraph = valuation->egraph;
  vec_each (cell, valuation->cells) {
    if (must_stop(valuation, 8))
      return;
    const Node element = node_arg(egraph, *cell, 0);
    const Node collection = node_arg(egraph, *cell, 1);
    if (table_get(valuation->terms, value_of(valuation, collection),
                  value_of(valuation, element)) != value_of(valuation, *cell))
      instantiate(valuation, element, collection);
  }
  vec_each (node, valuation->nodes) {
    if (!is_operator(egraph, *node) || node_info(egraph, *node)->redundant ||
        map_get(&valuation->definitions, node_root(egraph, *node)) == *node ||
        combiner_budget(valuation->combiner)->stopped)
      continue;
    const Term computed = compute(valuation, *node);
    if (computed != value_of(valuation, *node)) {
      instantiate_differences(valuation, *node, computed, value_of(valuation, *node));
      instantiate_differences(valuation, *node, value_of(valuation, *node), computed);
    }
  }
}

void assign_collection_values(void *theory, Sort sort) {
  CollectionTheory *collections = theory;
  Combiner *combiner = collections->combiner;
  Valuation valuation = {
      .collections = collections,
      .combiner = combiner,
      .egraph = collections->egraph,
      .terms = collections->terms,
      .sort = sort,
      .empty = domain_value(combiner_domains(combiner), sort, 0),
  };
  const IdVec *nodes = combiner_sort_nodes(combiner, sort);
  ids_append(&valuation.nodes, nodes->data, nodes->size);
  read_cells(&valuation);
  TRACE(valuation.terms->options, COLLECTION, "values for %u terms from %u cells",
        valuation.nodes.size, valuation.cells.size);
  if (!combiner_progressed(combiner)) {
    compute_classes(&valuation);
    check_classes(&valuation);
  }
  if (!combiner_progressed(combiner))
    pad_classes(&valuation);
  vec_free(valuation.nodes);
  vec_free(valuation.cells);
  vec_free(valuation.valued);
  vec_free(valuation.entries);
  map_free(&valuation.element_of);
  map_free(&valuation.known);
  map_free(&valuation.definitions);
}
