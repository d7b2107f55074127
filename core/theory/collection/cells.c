/* What each operator means for one element. */
#include "term/numeral.h"
#include "theory/arith/rewrite.h"
#include "theory/collection/internal.h"

static Term zero(Terms *terms) {
  return term_integer(terms, SORT_INT, 0);
}

Term combine_cells(Terms *terms, Op op, Term left, Term right) {
  switch (op) {
  case OP_SET_UNION:
    return term_or(terms, left, right);
  case OP_SET_INTER:
    return term_and(terms, left, right);
  case OP_SET_MINUS:
    return term_and(terms, left, term_not(terms, right));
  case OP_BAG_UNION_MAX:
    return term_ite(terms, term_le(terms, left, right), right, left);
  case OP_BAG_UNION_DISJOINT:
    return term_add(terms, left, right);
  case OP_BAG_INTER_MIN:
    return term_ite(terms, term_le(terms, left, right), left, right);
  case OP_BAG_SUBTRACT:
    return clamp_count(terms, term_sub(terms, left, right));
  default:
    assert(op == OP_BAG_REMOVE);
    return term_ite(terms, term_le(terms, right, zero(terms)), left, zero(terms));
  }
}

Term clamp_count(Terms *terms, Term count) {
  return term_ite(terms, term_le(terms, count, zero(terms)), zero(terms), count);
}

static Term cell_term(Terms *terms, Term element, Term collection) {
  const Sort cell = sort_info(terms, term_sort(terms, collection))->cell;
  const Op op = cell == SORT_BOOL ? OP_SET_MEMBER : OP_BAG_COUNT;
  return term_make(terms, op, cell, 0, 2, (Term[]){element, collection});
}

Node cell_node(CollectionTheory *collections, Node element, Node collection) {
  const Egraph *egraph = collections->egraph;
  const Term cell =
      cell_term(collections->terms, node_term(egraph, element), node_term(egraph, collection));
  return combiner_node(collections->combiner, cell);
}

static Term cell_definition(Terms *terms, Term element, Term collection) {
  const Op op = term_op(terms, collection);
  const Term *args = term_args(terms, collection);
  if (is_empty(op))
    return op == OP_SET_EMPTY ? TERM_FALSE : zero(terms);
  if (!is_unit(op)) {
    const Term left = cell_term(terms, element, args[0]);
    return combine_cells(terms, op, left, cell_term(terms, element, args[1]));
  }
  const Term same = term_eq(terms, element, args[0]);
  return op == OP_SET_SINGLETON ? same
                                : term_ite(terms, same, clamp_count(terms, args[1]), zero(terms));
}

void define_cell(CollectionTheory *collections, Node cell) {
  Terms *terms = collections->terms;
  const Term term = node_term(collections->egraph, cell);
  if (term_op(terms, term) == OP_BAG_COUNT)
    add_lemma(collections->combiner, RULE_COLLECTION_NONNEGATIVE,
              term_le(terms, zero(terms), term));
  if (!is_operator(collections->egraph, node_arg(collections->egraph, cell, 1)))
    return;
  const Term element = term_arg(terms, term, 0);
  const Term collection = term_arg(terms, term, 1);
  const Term definition = is_listed_member(&collections->listings, element, collection)
                              ? TERM_TRUE
                              : cell_definition(terms, element, collection);
  add_lemma(collections->combiner, RULE_COLLECTION_CELL, term_eq(terms, term, definition));
}
