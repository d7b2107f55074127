/* Values for the terms that the e-graph also knows.
 *
 * Members of a class that have bits must agree, and the first is its *anchor*. The other members
 * take the anchor's value, and a class without one takes a value that no other class has. So words
 * that are only stored, loaded and compared never get bits at all.
 */
#include "theory/bitvec/internal.h"

bool should_defer(const BitvecTheory *bitvec, Term atom) {
  const Egraph *egraph = combiner_egraph(bitvec->combiner);
  const Term *sides = term_args(bitvec->terms, atom);
  return bitvec->terms->options->bitvec_defer_equalities && term_op(bitvec->terms, atom) == OP_EQ &&
         term_width(bitvec->terms, sides[0]) >= WIDE_WORD && egraph_node(egraph, sides[0]) &&
         egraph_node(egraph, sides[1]);
}

Lit defer_equality(BitvecTheory *bitvec, Term atom) {
  const Lit lit = lit_of(sat_new_var(bitvec->gates->sat));
  sat_freeze(bitvec->gates->sat, lit_var(lit));
  ids_set(&bitvec->placeholder, atom, lit);
  vec_push(bitvec->deferred, atom);
  return lit;
}

static void blast_deferred(BitvecTheory *bitvec, Term atom) {
  const Lit placeholder = ids_get(&bitvec->placeholder, atom);
  const Signal signal = placeholder ? blast_atom(bitvec, atom) : NO_SIGNAL;
  const Lit lit = signal ? gate_encode(bitvec->gates, signal) : NO_LIT;
  if (!lit)
    return;
  add_clause(bitvec->combiner, RULE_BITVEC_CONVERSE, (Lit[]){placeholder, lit_not(lit)}, 2);
  add_clause(bitvec->combiner, RULE_BITVEC_EQUALITY, (Lit[]){lit_not(placeholder), lit}, 2);
  ids_set(&bitvec->placeholder, atom, NO_LIT);
}

static void compare_bits(BitvecTheory *bitvec, Node a, Node b) {
  const Egraph *egraph = combiner_egraph(bitvec->combiner);
  combiner_equality(bitvec->combiner, a, b);
  blast_deferred(bitvec, term_plain_eq(bitvec->terms, node_term(egraph, a), node_term(egraph, b)));
}

static void read_anchors(BitvecTheory *bitvec, const Egraph *egraph, Map *taken) {
  vec_each (node, bitvec->shared)
    bitvec->anchors.data[*node] = bitvec->values.data[*node] = 0;
  vec_each (node, bitvec->shared) {
    const Term term = node_term(egraph, *node);
    Term value = term;
    if (!term_is_value(bitvec->terms, term)) {
      if (!is_blasted(bitvec, term))
        continue;
      value = word_value(bitvec, position_of(bitvec, term), term_width(bitvec->terms, term));
    }
    bitvec->values.data[*node] = value;
    map_add(taken, value);
    Node *anchor = &bitvec->anchors.data[node_root(egraph, *node)];
    if (!*anchor || value == term)
      *anchor = *node;
  }
}

/* Once a sort has no value left, any will do: the equalities that it breaks get circuits. */
static Term unused_value(BitvecTheory *bitvec, Sort sort, Map *taken, Map *tried) {
  const uint32_t width = sort_info(bitvec->terms, sort)->width;
  uint32_t number = map_get(tried, sort);
  Term value = NO_TERM;
  do
    value = term_bitvec_from_uint(bitvec->terms, width, number++);
  while (!map_add(taken, value) && (width >= 32 || number <= 1U << width));
  map_put(tried, sort, number);
  return value;
}

static void fill_classes(BitvecTheory *bitvec, const Egraph *egraph, Map *taken) {
  Term *values = bitvec->values.data;
  Map tried = {0};
  vec_each (node, bitvec->shared) {
    if (values[*node])
      continue;
    const Node root = node_root(egraph, *node);
    const Node source = bitvec->anchors.data[root] ? bitvec->anchors.data[root] : root;
    if (!values[source])
      values[source] = unused_value(bitvec, node_sort(egraph, root), taken, &tried);
    values[*node] = values[source];
  }
  map_free(&tried);
}

/* Appends the pairs of nodes whose values and classes disagree. */
static void find_disagreements(BitvecTheory *bitvec, const Egraph *egraph, IdVec *pairs) {
  const Term *values = bitvec->values.data;
  vec_each (node, bitvec->shared) {
    const Node anchor = bitvec->anchors.data[node_root(egraph, *node)];
    if (anchor && values[anchor] != values[*node])
      ids_append(pairs, (Node[]){anchor, *node}, 2);
  }
  uint32_t kept = 0;
  vec_each (atom, bitvec->deferred) {
    const Lit placeholder = bitvec->placeholder.data[*atom];
    if (!placeholder)
      continue;
    bitvec->deferred.data[kept++] = *atom;
    const Node a = egraph_node(egraph, term_arg(bitvec->terms, *atom, 0));
    const Node b = egraph_node(egraph, term_arg(bitvec->terms, *atom, 1));
    if ((values[a] == values[b]) != (sat_value(bitvec->gates->sat, placeholder) > 0))
      ids_append(pairs, (Node[]){a, b}, 2);
  }
  bitvec->deferred.size = kept;
}

void arrange_shared_terms(BitvecTheory *bitvec) {
  const Egraph *egraph = combiner_egraph(bitvec->combiner);
  vec_cover(bitvec->values, egraph_count(egraph));
  vec_cover(bitvec->anchors, egraph_count(egraph));
  Map taken = {0};
  read_anchors(bitvec, egraph, &taken);
  fill_classes(bitvec, egraph, &taken);
  map_free(&taken);
  IdVec pairs = {0};
  find_disagreements(bitvec, egraph, &pairs);
  for (uint32_t i = 0; i < pairs.size && !bitvec->gates->budget->stopped; i += 2)
    compare_bits(bitvec, pairs.data[i], pairs.data[i + 1]);
  vec_free(pairs);
}
