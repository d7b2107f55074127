/* Lambdas in a candidate model.
 *
 * The regions give a lambda's class a table, which is right at the indices that were read. Where
 * the lambda has another value, it is read at an index that shows it. For the indices that nothing
 * mentions there is a *generic* one for each sort: a witness, whose cells become the defaults of
 * the tables. The first has no constraint. If the search makes it special after all, another takes
 * its place, which differs from every index that is written or captured.
 *
 * If no table can hold the lambda, the constants of its component are defined by it instead.
 */
#include "combine/bounds.h"
#include "model/table.h"
#include "term/numeral.h"
#include "theory/arith/rewrite.h"
#include "theory/array/internal.h"
#include "theory/array/template.h"

enum {
  FEW_INDICES = 8,   /* reading all of these is better than a generic index */
  GENERIC_COST = 16, /* in guesses */
  TRIED_VALUES = 3,
  DEFINITION_PASSES = 16,
};

Node generic_index(ArrayTheory *arrays, Sort sort) {
  const Term generic = map_get(&arrays->lambdas.generics, sort);
  return generic ? egraph_node(arrays->egraph, generic) : NO_NODE;
}

static bool spend_guesses(ArrayTheory *arrays, uint32_t cost) {
  Lambdas *lambdas = &arrays->lambdas;
  if (lambdas->check != combiner_check_number(arrays->combiner))
    lambdas->guesses = 0;
  lambdas->check = combiner_check_number(arrays->combiner);
  if (lambdas->guesses >= arrays->terms->options->array_lambda_guesses)
    return false;
  lambdas->guesses += cost;
  return true;
}

static bool want_term(ArrayTheory *arrays, Node lambda, Term index) {
  const Node node = egraph_node(arrays->egraph, index);
  if (node)
    return want_read(arrays, lambda, node);
  ids_append(&arrays->lambdas.wanted, (uint32_t[]){lambda, index}, 2);
  return true;
}

static Sort index_sort_of(const ArrayTheory *arrays, Node array) {
  return sort_info(arrays->terms, node_sort(arrays->egraph, array))->index;
}

static bool want_generic(ArrayTheory *arrays, Node lambda, Sort sort) {
  Terms *terms = arrays->terms;
  if (!map_get(&arrays->lambdas.generics, sort))
    map_put(&arrays->lambdas.generics, sort,
            term_witness(terms, index_slot(terms, sort), WITNESS_NUMBERED, sort));
  return want_term(arrays, lambda, map_get(&arrays->lambdas.generics, sort));
}

static void list_special_indices(ArrayTheory *arrays, Sort sort, IdVec *indices) {
  const Egraph *egraph = arrays->egraph;
  vec_each (node, arrays->operations)
    if (node_op(egraph, *node) == OP_STORE && index_sort_of(arrays, *node) == sort)
      vec_push(*indices, node_term(egraph, node_arg(egraph, *node, 1)));
  vec_each (lambda, arrays->lambdas.nodes)
    for (uint32_t i = 1; i < node_info(egraph, *lambda)->arity; i++)
      if (node_sort(egraph, node_arg(egraph, *lambda, i)) == sort)
        vec_push(*indices, node_term(egraph, node_arg(egraph, *lambda, i)));
  indices->size = ids_sort_unique(indices->data, indices->size);
}

/* The new one is the witness of "some index differs from these", which holds if there are enough.
 */
static void renew_generic(ArrayTheory *arrays, Sort sort) {
  Combiner *combiner = arrays->combiner;
  Terms *terms = arrays->terms;
  IdVec items = {0};
  IdVec clause = {0};
  list_special_indices(arrays, sort, &items);
  const uint32_t count = items.size;
  vec_push(items, index_slot(terms, sort));
  const Term origin = term_make(terms, OP_DISTINCT, SORT_BOOL, 0, items.size, items.data);
  const Term generic = term_witness(terms, origin, WITNESS_NUMBERED, sort);
  if (generic != map_get(&arrays->lambdas.generics, sort) &&
      count < domain_size(combiner_domains(combiner), sort) &&
      spend_guesses(arrays, GENERIC_COST)) {
    map_put(&arrays->lambdas.generics, sort, generic);
    for (uint32_t i = 0; i < count; i++)
      items.data[i] = term_not(terms, term_eq(terms, generic, items.data[i]));
    bounds_fewer_than(combiner, sort, (uint64_t)count + 1, &clause);
    const Lit different = combiner_literal(combiner, term_and_all(terms, items.data, count));
    vec_push(clause, different);
    add_clause(combiner, RULE_ARRAY_INDICES, clause.data, clause.size);
  }
  vec_free(items);
  vec_free(clause);
}

/* Reads at the entries of either table where the two differ. */
static bool want_differences(ArrayTheory *arrays, Node lambda, Sort sort, Term a, Term b) {
  Combiner *combiner = arrays->combiner;
  Terms *terms = arrays->terms;
  IdVec entries = {0};
  Map nodes = {0};
  table_entries(terms, a, &entries);
  table_entries(terms, b, &entries);
  vec_each (node, *combiner_sort_nodes(combiner, sort))
    if (!map_get(&nodes, candidate_value(combiner, *node)))
      map_put(&nodes, candidate_value(combiner, *node), *node);
  budget_spend(combiner_budget(combiner), entries.size + nodes.size);
  const bool plain = has_plain_values(terms, sort);
  bool wanted = false;
  for (uint32_t i = 0; i < entries.size; i += 2) {
    const Term index = entries.data[i];
    if (table_get(terms, a, index) == table_get(terms, b, index))
      continue;
    if (map_get(&nodes, index))
      wanted |= want_read(arrays, lambda, map_get(&nodes, index));
    else if (plain && spend_guesses(arrays, 1))
      wanted |= want_term(arrays, lambda, index);
  }
  vec_free(entries);
  map_free(&nodes);
  return wanted;
}

/* False if it finds no index to read. */
static bool correct_table(ArrayTheory *arrays, Node lambda, Sort sort, Term value) {
  return domain_size(combiner_domains(arrays->combiner), sort) > FEW_INDICES &&
         (want_generic(arrays, lambda, sort) ||
          want_differences(arrays, lambda, sort, candidate_value(arrays->combiner, lambda), value));
}

/* Looks for an index at which the lambda differs from another array that fixes every cell. */
static void probe(ArrayTheory *arrays, Node lambda, Sort sort) {
  Terms *terms = arrays->terms;
  Domains *domains = combiner_domains(arrays->combiner);
  IdVec indices = {0};
  list_special_indices(arrays, sort, &indices);
  const uint32_t special = indices.size;
  for (uint32_t i = 0; i < special && sort_is_numeric(sort); i++)
    for (int step = -1; step <= 1; step += 2)
      vec_push(indices, term_add(terms, indices.data[i], term_integer(terms, sort, step)));
  for (uint32_t i = 0;
       i < MIN(domain_size(domains, sort), TRIED_VALUES) && has_plain_values(terms, sort); i++)
    vec_push(indices, domain_value(domains, sort, i));
  want_generic(arrays, lambda, sort);
  vec_each (index, indices)
    if (spend_guesses(arrays, 0) && want_term(arrays, lambda, *index))
      spend_guesses(arrays, 1);
  vec_free(indices);
}

/* The lambda's description, with the cells in which a vertex of its component differs from it. */
static Term patched(ArrayTheory *arrays, Node lambda, Term description, Node array) {
  Terms *terms = arrays->terms;
  const Component *component = component_of(arrays, lambda);
  for (uint32_t region = component->first_region; region < component->end_region; region++) {
    const Term index = candidate_value(arrays->combiner, arrays->regions.data[region].index);
    const Term cell = table_get(terms, candidate_value(arrays->combiner, array), index);
    if (cell != table_get(terms, candidate_value(arrays->combiner, lambda), index))
      description = term_make(terms, OP_STORE, term_sort(terms, description), 0, 3,
                              (Term[]){description, index, cell});
  }
  return description;
}

/* `sources` has a lambda for each component that needs one. A lambda may capture a constant that a
 * later one defines, so this takes several passes. */
static void define_constants(ArrayTheory *arrays, Model *model, const Map *sources) {
  const Egraph *egraph = arrays->egraph;
  Map definitions = {0};
  bool changed = sources->size;
  for (uint32_t pass = 0; changed && pass < DEFINITION_PASSES; pass++) {
    changed = false;
    vec_each (array, arrays->arrays) {
      const Node lambda = map_get(sources, component_of(arrays, *array)->first);
      if (!lambda || !term_is_constant(arrays->terms, node_term(egraph, *array)))
        continue;
      const Term description = model_describe(model, node_term(egraph, lambda));
      const Term definition = description ? patched(arrays, lambda, description, *array) : NO_TERM;
      if (!definition || definition == map_get(&definitions, *array))
        continue;
      map_put(&definitions, *array, definition);
      model_define(model, node_term(egraph, *array), definition);
      changed = true;
    }
  }
  map_free(&definitions);
}

/* The evaluator tells two lambdas apart only at an index that it is given. */
static void suggest_indices(ArrayTheory *arrays, Model *model) {
  Map suggested = {0};
  for (uint32_t region = 1; region < arrays->regions.size; region++) {
    const Term index = candidate_value(arrays->combiner, arrays->regions.data[region].index);
    if (map_add(&suggested, index))
      model_suggest(model, index_slot(arrays->terms, term_sort(arrays->terms, index)), index);
  }
  map_free(&suggested);
}

/* A function of the index has its default at the generic index, as an array does. */
static void set_defaults(ArrayTheory *arrays, Model *model, Node generic) {
  const Egraph *egraph = arrays->egraph;
  vec_each (parent, node_info(egraph, node_root(egraph, generic))->parents)
    if (node_op(egraph, *parent) == OP_APPLY && node_info(egraph, *parent)->arity == 1)
      model_set_otherwise(model, term_payload(arrays->terms, node_term(egraph, *parent)),
                          candidate_value(arrays->combiner, *parent));
}

/* Over the candidate's values of what it captures. NO_TERM if no table holds it. */
static Term value_of(ArrayTheory *arrays, Model *model, Node lambda) {
  const NodeInfo *info = node_info(arrays->egraph, lambda);
  vec_clear(arrays->entries);
  for (uint32_t i = 0; i < info->arity; i++)
    vec_push(arrays->entries, candidate_value(arrays->combiner, info->args[i]));
  return model_evaluate(model, term_remake(arrays->terms, info->term, arrays->entries.data));
}

/* The last resort for a table that stays wrong. It adds nodes. */
static void read_elsewhere(ArrayTheory *arrays, Node lambda) {
  const Sort sort = index_sort_of(arrays, lambda);
  const uint64_t size = domain_size(combiner_domains(arrays->combiner), sort);
  IdVec indices = {0};
  if (size <= LISTED_INDICES) {
    list_indices(arrays, sort, (uint32_t)size, &indices);
  } else {
    renew_generic(arrays, sort);
    vec_push(indices, map_get(&arrays->lambdas.generics, sort));
  }
  vec_each (index, indices)
    select_node(arrays, lambda, combiner_node(arrays->combiner, *index));
  vec_free(indices);
}

/* Chooses for each component the lambda that defines it, among those that no table holds. */
static void choose_sources(ArrayTheory *arrays, Model *model, const IdVec *lambdas, Map *sources) {
  Map firsts = {0};
  Map crowded = {0};
  vec_each (lambda, *lambdas) {
    const Component *component = component_of(arrays, *lambda);
    if (component->constant || !map_add(&firsts, component->first))
      map_add(&crowded, component->first);
  }
  vec_each (lambda, *lambdas) {
    const uint32_t component = component_of(arrays, *lambda)->first;
    if (model_evaluate(model, node_term(arrays->egraph, *lambda)))
      continue;
    if (map_get(&crowded, component))
      probe(arrays, *lambda, index_sort_of(arrays, *lambda));
    if (!map_get(sources, component))
      map_put(sources, component, *lambda);
  }
  map_free(&firsts);
  map_free(&crowded);
}

void check_lambdas(void *theory, Model *model) {
  ArrayTheory *arrays = theory;
  Combiner *combiner = arrays->combiner;
  if (!arrays->lambdas.nodes.size)
    return;
  IdVec lambdas = {0};
  IdVec wrong = {0};
  Map sorts = {0};
  Map sources = {0};
  vec_each (lambda, arrays->lambdas.nodes) {
    const Sort sort = index_sort_of(arrays, *lambda);
    if (lambda_matters(arrays, *lambda))
      vec_push(lambdas, *lambda);
    if (map_add(&sorts, sort) && generic_index(arrays, sort))
      set_defaults(arrays, model, generic_index(arrays, sort));
  }
  suggest_indices(arrays, model);
  bool exact = true;
  vec_each (lambda, lambdas) {
    const Term value = value_of(arrays, model, *lambda);
    if (value == candidate_value(combiner, *lambda))
      continue;
    exact = false;
    if (value && !correct_table(arrays, *lambda, index_sort_of(arrays, *lambda), value))
      vec_push(wrong, *lambda);
  }
  if (!arrays->lambdas.wanted.size) {
    vec_each (lambda, wrong)
      read_elsewhere(arrays, *lambda);
  }
  if (!exact && !arrays->lambdas.wanted.size && !combiner_progressed(combiner)) {
    choose_sources(arrays, model, &lambdas, &sources);
    define_constants(arrays, model, &sources);
    combiner_incomplete(combiner, "a lambda whose value is no finite table", NO_SYMBOL);
  }
  add_wanted_reads(arrays);
  vec_free(lambdas);
  vec_free(wrong);
  map_free(&sorts);
  map_free(&sources);
}
