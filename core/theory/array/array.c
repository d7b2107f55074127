#include "theory/array/array.h"

#include "combine/combiner.h"
#include "combine/relevancy.h"
#include "theory/array/internal.h"

static void *create(Combiner *combiner) {
  ArrayTheory *arrays = NEW(ArrayTheory);
  arrays->combiner = combiner;
  arrays->terms = combiner_terms(combiner);
  arrays->egraph = combiner_egraph(combiner);
  arrays->lambdas.normalizer =
      (Normalizer){.terms = arrays->terms, .budget = combiner_budget(combiner)};
  return arrays;
}

static void destroy(void *theory) {
  ArrayTheory *arrays = theory;
  vec_free(arrays->arrays);
  vec_free(arrays->operations);
  map_free(&arrays->witnessed);
  vec_free(arrays->vertex_of);
  vec_free(arrays->vertices);
  vec_free(arrays->incidences);
  vec_free(arrays->regions);
  vec_free(arrays->components);
  vec_free(arrays->order);
  vec_free(arrays->region_of_key);
  vec_free(arrays->clashes);
  vec_free(arrays->entries);
  lambdas_free(&arrays->lambdas);
  free(arrays);
}

static void register_node(void *theory, Node node) {
  ArrayTheory *arrays = theory;
  if (sort_kind(arrays->terms, node_sort(arrays->egraph, node)) == KIND_ARRAY)
    vec_push(arrays->arrays, node);
  const Op op = node_op(arrays->egraph, node);
  if (op == OP_LAMBDA)
    register_lambda(arrays, node);
  else if (op_theory(op) == THEORY_ARRAY && op != OP_TEMPLATE)
    vec_push(arrays->operations, node);
  if (op == OP_SELECT && node_op(arrays->egraph, node_arg(arrays->egraph, node, 0)) == OP_LAMBDA)
    reduce_select(arrays, node);
}

/* Two different arrays differ at some index (Ranise et al., Section 8.2). */
static void witness(void *theory, Node a, Node b) {
  ArrayTheory *arrays = theory;
  Terms *terms = arrays->terms;
  Combiner *combiner = arrays->combiner;
  const Term equal =
      term_plain_eq(terms, node_term(arrays->egraph, a), node_term(arrays->egraph, b));
  if (!map_add(&arrays->witnessed, equal))
    return;
  const Sort index_sort = sort_info(terms, node_sort(arrays->egraph, a))->index;
  const Term index = witness_variable(combiner, term_not(terms, equal), index_sort);
  inherit_depth(arrays, index, a, b);
  const Node left = select_node(arrays, a, combiner_node(combiner, index));
  const Node right = select_node(arrays, b, combiner_node(combiner, index));
  const Lit same_cell = combiner_equality(combiner, left, right);
  const Lit clause[] = {combiner_equality(combiner, a, b), lit_not(same_cell)};
  add_clause(combiner, RULE_ARRAY_WITNESS, clause, 2);
}

static bool is_record_with_array(const Terms *terms, Sort sort) {
  const IdVec *constructors = &sort_info(terms, sort)->constructors;
  if (constructors->size != 1)
    return false;
  IdVec parts = {0};
  bool found = false;
  domain_parts(terms, sort, &parts);
  vec_each (part, parts)
    found |= sort_kind(terms, *part) == KIND_ARRAY;
  vec_free(parts);
  return found;
}

static void witness_field(ArrayTheory *arrays, Term equality) {
  Terms *terms = arrays->terms;
  const Term *sides = term_args(terms, equality);
  const Sort sort = term_sort(terms, sides[0]);
  if (!map_add(&arrays->witnessed, equality) || !is_record_with_array(terms, sort))
    return;
  const Symbol constructor = sort_info(terms, sort)->constructors.data[0];
  IdVec cases = {0};
  vec_push(cases, equality);
  for (uint32_t i = 0; i < symbol_info(terms, constructor)->arity; i++) {
    const Symbol field = constructor_selector(constructor, i);
    const Term same =
        term_eq(terms, term_field(terms, field, sides[0]), term_field(terms, field, sides[1]));
    vec_push(cases, term_not(terms, same));
  }
  add_lemma(arrays->combiner, RULE_ARRAY_FIELD, term_or_all(terms, cases.data, cases.size));
  vec_free(cases);
}

/* A model can make two arrays differ in a cell that nothing reads, but a quantifier about their
 * cells is triggered only by a read. So under triggers each disequality gets its witness, also in
 * records. */
static void witness_disequalities(ArrayTheory *arrays) {
  const Egraph *egraph = arrays->egraph;
  const uint32_t count = arrays->arrays.size ? egraph_count(egraph) : 0;
  for (Node node = NODE_FALSE + 1; node < count; node++) {
    if (node_info(egraph, node)->kind != NODE_EQUALITY || node_root(egraph, node) != NODE_FALSE)
      continue;
    const Node a = node_arg(egraph, node, 0);
    const Node b = node_arg(egraph, node, 1);
    if (!node_is_relevant(arrays->combiner, a) || !node_is_relevant(arrays->combiner, b))
      continue;
    /* Counting decides a small sort at once, and witnesses would make a colouring problem of it. */
    if (domain_size(combiner_domains(arrays->combiner), node_sort(egraph, a)) < SIZE_HUGE)
      continue;
    const SortKind kind = sort_kind(arrays->terms, node_sort(egraph, a));
    if (kind == KIND_ARRAY)
      witness(arrays, a, b);
    else if (kind == KIND_DATATYPE)
      witness_field(arrays, node_term(egraph, node));
  }
}

static void final_check(void *theory) {
  ArrayTheory *arrays = theory;
  find_regions(arrays);
  TRACE(arrays->terms->options, ARRAY, "%u components, %u regions, %u pairs of reads that disagree",
        arrays->components.size, arrays->regions.size - 1, arrays->clashes.size);
  refute_clashes(arrays);
  if (!combiner_progressed(arrays->combiner))
    reconcile_constants(arrays);
  if (arrays->lambdas.nodes.size && !combiner_progressed(arrays->combiner))
    propagate_reads(arrays);
  if (combiner_has_relevancy(arrays->combiner) && arrays->terms->options->array_eager_witnesses &&
      !combiner_progressed(arrays->combiner))
    witness_disequalities(arrays);
}

const TheorySolver array_solver = {
    .create = create,
    .destroy = destroy,
    .register_node = register_node,
    .final_check = final_check,
    .assign_values = assign_array_values,
    .witness = witness,
    .check_model = check_lambdas,
};
