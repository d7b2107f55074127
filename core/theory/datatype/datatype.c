#include "theory/datatype/datatype.h"

#include "combine/counting.h"
#include "theory/datatype/evaluate.h"
#include "theory/datatype/internal.h"

static void *create(Combiner *combiner) {
  DatatypeTheory *datatypes = NEW(DatatypeTheory);
  datatypes->combiner = combiner;
  datatypes->terms = combiner_terms(combiner);
  datatypes->egraph = combiner_egraph(combiner);
  return datatypes;
}

static void destroy(void *theory) {
  DatatypeTheory *datatypes = theory;
  vec_free(datatypes->nodes);
  vec_free(datatypes->observers);
  vec_free(datatypes->decided);
  map_free(&datatypes->done);
  free(datatypes);
}

static Symbol node_symbol(const DatatypeTheory *datatypes, Node node) {
  return term_payload(datatypes->terms, node_term(datatypes->egraph, node));
}

static void register_node(void *theory, Node node) {
  DatatypeTheory *datatypes = theory;
  const Egraph *egraph = datatypes->egraph;
  if (sort_kind(datatypes->terms, node_sort(egraph, node)) == KIND_DATATYPE)
    vec_push(datatypes->nodes, node);
  if (node_op(egraph, node) == OP_FIELD || node_op(egraph, node) == OP_IS)
    vec_push(datatypes->observers, node);
  if (node_op(egraph, node) == OP_IS)
    combiner_watch(datatypes->combiner, THEORY_DATATYPE, lit_var(node_info(egraph, node)->lit));
}

static void observe(void *theory, Node application, Node label) {
  DatatypeTheory *datatypes = theory;
  Egraph *egraph = datatypes->egraph;
  const Symbol constructor = node_symbol(datatypes, label);
  const Symbol symbol = node_symbol(datatypes, application);
  const SymbolInfo *info = symbol_info(datatypes->terms, symbol);
  const Node argument = node_arg(egraph, application, 0);
  if (info->kind == SYMBOL_CONSTRUCTOR)
    egraph_merge(egraph, RULE_DATATYPE_TESTER, application,
                 symbol == constructor ? NODE_TRUE : NODE_FALSE, argument, label);
  else if (info->constructor == constructor)
    egraph_merge(egraph, RULE_DATATYPE_SELECTOR, application,
                 node_arg(egraph, label, info->position), argument, label);
}

/* A value that passes a tester is that constructor over its own fields. */
static void expand(DatatypeTheory *datatypes, Node node, Symbol constructor) {
  if (!map_add(&datatypes->done, map_pair(node, constructor)))
    return;
  Terms *terms = datatypes->terms;
  Combiner *combiner = datatypes->combiner;
  const Term value = node_term(datatypes->egraph, node);
  IdVec fields = {0};
  for (uint32_t i = 0; i < symbol_info(terms, constructor)->arity; i++)
    vec_push(fields, term_field(terms, constructor_selector(constructor, i), value));
  const Term built = term_construct(terms, constructor, fields.data);
  vec_free(fields);
  const Term test = term_is(terms, constructor, value);
  const Lit passes = combiner_literal(combiner, test);
  const Lit equal = combiner_equality(combiner, node, combiner_node(combiner, built));
  add_clause(combiner, RULE_DATATYPE_WITNESS, (Lit[]){lit_not(passes), equal}, 2);
  combiner_note_witness(combiner, test == TERM_TRUE ? term_plain_eq(terms, value, built) : test,
                        built);
}

/* Every value has some constructor. The search tries the base first, so that expansion ends. */
static void split(DatatypeTheory *datatypes, Node node) {
  Terms *terms = datatypes->terms;
  Combiner *combiner = datatypes->combiner;
  const Sort sort = node_sort(datatypes->egraph, node);
  const IdVec constructors = sort_info(terms, sort)->constructors;
  if (constructors.size == 1) {
    expand(datatypes, node, constructors.data[0]);
    return;
  }
  if (!map_add(&datatypes->done, map_pair(node, NO_SYMBOL)))
    return;
  TRACE(terms->options, DATATYPE, "split of node %u into %u constructors", node, constructors.size);
  const Symbol base = domain_base_constructor(combiner_domains(combiner), sort);
  IdVec cases = {0};
  vec_each (constructor, constructors) {
    const Lit passes =
        symbol_info(terms, *constructor)->arity
            ? combiner_literal(combiner,
                               term_is(terms, *constructor, node_term(datatypes->egraph, node)))
            : combiner_equality(combiner, node,
                                combiner_node(combiner, term_construct(terms, *constructor, NULL)));
    vec_push(cases, passes);
    if (*constructor == base && !sat_value(combiner_sat(combiner), passes))
      sat_prefer(combiner_sat(combiner), passes);
  }
  add_clause(combiner, RULE_DATATYPE_SPLIT, cases.data, cases.size);
  vec_free(cases);
}

static void assign(void *theory, Lit lit) {
  DatatypeTheory *datatypes = theory;
  if (!lit_is_negative(lit) && datatypes->terms->options->datatype_eager_testers)
    vec_push(datatypes->decided, ids_get(&datatypes->egraph->node_of_var, lit_var(lit)));
}

static void expand_tester(DatatypeTheory *datatypes, Node tester) {
  const Node argument = node_arg(datatypes->egraph, tester, 0);
  if (node_root(datatypes->egraph, tester) == NODE_TRUE && !node_label(datatypes->egraph, argument))
    expand(datatypes, argument, node_symbol(datatypes, tester));
}

static void propagate(void *theory) {
  DatatypeTheory *datatypes = theory;
  while (datatypes->decided.size && !budget_spend(combiner_budget(datatypes->combiner), 4))
    expand_tester(datatypes, vec_pop(datatypes->decided));
}

static void construct_observed_classes(DatatypeTheory *datatypes) {
  const Egraph *egraph = datatypes->egraph;
  const uint32_t count = datatypes->observers.size;
  Budget *budget = combiner_budget(datatypes->combiner);
  Map handled = {0};
  for (uint32_t i = 0; i < count && !budget_spend(budget, 2); i++) {
    const Node tester = datatypes->observers.data[i];
    const Node root = node_root(egraph, node_arg(egraph, tester, 0));
    if (node_op(egraph, tester) == OP_IS && node_root(egraph, tester) == NODE_TRUE &&
        !node_label(egraph, root) && map_add(&handled, root))
      expand_tester(datatypes, tester);
  }
  for (uint32_t i = 0; i < count && !budget_spend(budget, 2); i++) {
    const Node argument = node_arg(egraph, datatypes->observers.data[i], 0);
    if (!node_label(egraph, argument) && map_add(&handled, node_root(egraph, argument)))
      split(datatypes, argument);
  }
  map_free(&handled);
}

static void explain_constructor(void *theory, Node member, IdVec *reasons) {
  const DatatypeTheory *datatypes = theory;
  egraph_explain(datatypes->egraph, member, node_label(datatypes->egraph, member), reasons);
}

static void count_constructor(DatatypeTheory *datatypes, Sort sort, Symbol constructor) {
  Combiner *combiner = datatypes->combiner;
  const uint64_t size = domain_constructor_size(combiner_domains(combiner), constructor);
  if (size == 1 || size >= combiner_sort_nodes(combiner, sort)->size)
    return;
  IdVec members = {0};
  vec_each (node, *combiner_sort_nodes(combiner, sort)) {
    const Node label = node_label(datatypes->egraph, *node);
    if (node_is_root(datatypes->egraph, *node) && label &&
        node_symbol(datatypes, label) == constructor && candidate_is_compared(combiner, *node))
      vec_push(members, *node);
  }
  const Pool pool = {sort, size, members.data, members.size, explain_constructor, datatypes};
  const bool may_merge = sat_level(combiner_sat(combiner)) > combiner_given_level(combiner);
  (may_merge ? pool_count : pool_refute)(combiner, &pool);
  vec_free(members);
}

static void count_constructors(void *theory) {
  DatatypeTheory *datatypes = theory;
  Combiner *combiner = datatypes->combiner;
  if (!datatypes->terms->options->datatype_pigeonhole)
    return;
  for (uint32_t i = 0; i < combiner_sorts(combiner)->size; i++) {
    const Sort sort = combiner_sorts(combiner)->data[i];
    const IdVec constructors = sort_info(datatypes->terms, sort)->constructors;
    for (uint32_t j = 0; constructors.size > 1 && j < constructors.size; j++)
      if (!sat_in_conflict(combiner_sat(combiner)))
        count_constructor(datatypes, sort, constructors.data[j]);
  }
}

/* Where classes outnumber values and counting has nothing to say, each gets a constructor. */
static void construct_if_values_are_scarce(DatatypeTheory *datatypes, Sort sort) {
  Combiner *combiner = datatypes->combiner;
  const uint64_t size = domain_size(combiner_domains(combiner), sort);
  if (size >= combiner_sort_nodes(combiner, sort)->size)
    return;
  IdVec classes = {0};
  vec_each (node, *combiner_sort_nodes(combiner, sort))
    if (node_is_root(datatypes->egraph, *node) && candidate_is_compared(combiner, *node))
      vec_push(classes, *node);
  if (classes.size > size && !count_sort(combiner, sort))
    vec_each (root, classes)
      if (!node_label(datatypes->egraph, *root) &&
          !budget_spend(combiner_budget(combiner),
                        sort_info(datatypes->terms, sort)->constructors.size))
        split(datatypes, *root);
  vec_free(classes);
}

static void final_check(void *theory) {
  DatatypeTheory *datatypes = theory;
  Combiner *combiner = datatypes->combiner;
  refute_cycles(datatypes);
  if (!combiner_progressed(combiner))
    construct_observed_classes(datatypes);
  for (uint32_t i = combiner_sorts(combiner)->size; i-- > 0 && !combiner_progressed(combiner);)
    if (sort_kind(datatypes->terms, combiner_sorts(combiner)->data[i]) == KIND_DATATYPE)
      construct_if_values_are_scarce(datatypes, combiner_sorts(combiner)->data[i]);
  if (!combiner_progressed(combiner))
    count_constructors(datatypes);
}

/* Different values have different constructors, or a field in which they differ. */
static void witness(void *theory, Node a, Node b) {
  DatatypeTheory *datatypes = theory;
  const Egraph *egraph = datatypes->egraph;
  const Node left = node_label(egraph, a);
  const Node right = node_label(egraph, b);
  if (!left)
    split(datatypes, a);
  if (!right)
    split(datatypes, b);
  for (uint32_t i = 0; left && right && i < node_info(egraph, left)->arity; i++)
    combiner_arrange(datatypes->combiner, node_arg(egraph, left, i), node_arg(egraph, right, i));
}

const TheorySolver datatype_solver = {
    .create = create,
    .destroy = destroy,
    .register_node = register_node,
    .assign = assign,
    .propagate = propagate,
    .observe = observe,
    .inspect = count_constructors,
    .final_check = final_check,
    .assign_values = assign_datatype_values,
    .witness = witness,
};
