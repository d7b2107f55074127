/* Lambdas, reduced on demand.
 *
 * A select whose array is a lambda gets one lemma, which equates it with the body. All else is a
 * matter of making such selects. *Downwards*, a lambda is read at each index that is read in its
 * component, and the regions carry the cell through equalities and stores. *Upwards*, it is read
 * wherever an array is that its body reads at the index itself (de Moura and Bjørner, "Generalized,
 * Efficient Array Decision Procedures"). For maps that ends. A body that reads at other indices can
 * go on for ever, so each term has a depth.
 */
#include "combine/combiner.h"
#include "combine/relevancy.h"
#include "term/walk.h"
#include "theory/array/internal.h"
#include "theory/array/template.h"

/* A deeper index goes upwards only where a model shows the need. */
enum { UPWARD_DEPTH = 1 };

static uint32_t depth_of(const ArrayTheory *arrays, Node node) {
  return map_get(&arrays->lambdas.depths, node_term(arrays->egraph, node));
}

void inherit_depth(ArrayTheory *arrays, Term witness, Node a, Node b) {
  const uint32_t depth = MAX(depth_of(arrays, a), depth_of(arrays, b));
  if (depth)
    map_put(&arrays->lambdas.depths, witness, depth);
}

bool lambda_matters(const ArrayTheory *arrays, Node lambda) {
  return combiner_has_relevancy(arrays->combiner) ? node_is_relevant(arrays->combiner, lambda)
                                                  : !node_info(arrays->egraph, lambda)->redundant;
}

void register_lambda(ArrayTheory *arrays, Node lambda) {
  vec_push(arrays->lambdas.nodes, lambda);
  arrays->lambdas.originals += !depth_of(arrays, lambda);
}

static void set_depths(ArrayTheory *arrays, Term root, uint32_t depth) {
  Walk walk = walk_from(arrays->terms, root);
  walk_each (term, &walk) {
    if (egraph_node(arrays->egraph, term) || map_get(&arrays->lambdas.depths, term) ||
        op_has(term_op(arrays->terms, term), TRAIT_BINDER))
      continue;
    map_put(&arrays->lambdas.depths, term, depth);
    walk_enter(&walk, term);
  }
  walk_free(&walk);
}

void reduce_select(ArrayTheory *arrays, Node select) {
  Terms *terms = arrays->terms;
  const Egraph *egraph = arrays->egraph;
  const Node array = node_arg(egraph, select, 0);
  const Node index = node_arg(egraph, select, 1);
  const Term lambda = node_term(egraph, array);
  Term *fillers = lambda_fillers(terms, lambda, node_term(egraph, index));
  const Term cell =
      normalize_instance(&arrays->lambdas.normalizer, lambda_body(terms, lambda),
                         term_arity(terms, lambda), lambda_slots(terms, lambda), fillers);
  free(fillers);
  if (!cell)
    return;
  vec_push(arrays->lambdas.reads, select);
  set_depths(arrays, cell, 1 + MAX(depth_of(arrays, array), depth_of(arrays, index)));
  const Term read = node_term(egraph, select);
  add_defining_lemma(arrays->combiner, RULE_ARRAY_LAMBDA, read, term_eq(terms, read, cell));
}

bool want_read(ArrayTheory *arrays, Node lambda, Node index) {
  Lambdas *lambdas = &arrays->lambdas;
  const uint64_t read = map_pair(lambda, candidate_key(arrays->combiner, index));
  if (map_get(&lambdas->reduced, read))
    return false;
  if (MAX(depth_of(arrays, lambda), depth_of(arrays, index)) >
      (uint64_t)lambdas->originals + arrays->terms->options->array_lambda_depth) {
    combiner_incomplete(arrays->combiner, "a lambda that is defined by itself", NO_SYMBOL);
    return false;
  }
  map_add(&lambdas->reduced, read);
  ids_append(&lambdas->wanted, (uint32_t[]){lambda, node_term(arrays->egraph, index)}, 2);
  return true;
}

/* New nodes may merge classes, so they wait until the graph is no longer needed. */
void add_wanted_reads(ArrayTheory *arrays) {
  IdVec *wanted = &arrays->lambdas.wanted;
  for (uint32_t i = 0; i < wanted->size && !budget_spend(combiner_budget(arrays->combiner), 8);
       i += 2)
    select_node(arrays, wanted->data[i], combiner_node(arrays->combiner, wanted->data[i + 1]));
  vec_clear(*wanted);
}

static void want_indices_of(ArrayTheory *arrays, Node lambda, Node array, uint32_t depth) {
  const Component *component = component_of(arrays, array);
  budget_spend(combiner_budget(arrays->combiner), component->end_region - component->first_region);
  for (uint32_t region = component->first_region; region < component->end_region; region++)
    if (depth_of(arrays, arrays->regions.data[region].index) <= depth)
      want_read(arrays, lambda, arrays->regions.data[region].index);
}

static void propagate_upwards(ArrayTheory *arrays, Node lambda) {
  const Terms *terms = arrays->terms;
  const Term term = node_term(arrays->egraph, lambda);
  const Term *slots = lambda_slots(terms, term);
  for (uint32_t i = 1; i < term_arity(terms, term); i++) {
    const SortInfo *info = sort_info(terms, term_sort(terms, slots[i]));
    /* Another template may have made that select, which only costs some lemmas. */
    if (info->kind == KIND_ARRAY &&
        term_find(terms, OP_SELECT, info->cell, 0, 2, (Term[]){slots[i], slots[0]}))
      want_indices_of(arrays, lambda, node_arg(arrays->egraph, lambda, i), UPWARD_DEPTH);
  }
}

void propagate_reads(ArrayTheory *arrays) {
  Lambdas *lambdas = &arrays->lambdas;
  const Egraph *egraph = arrays->egraph;
  map_clear(&lambdas->reduced);
  vec_each (read, lambdas->reads)
    map_add(&lambdas->reduced,
            map_pair(node_arg(egraph, *read, 0),
                     candidate_key(arrays->combiner, node_arg(egraph, *read, 1))));
  vec_each (lambda, lambdas->nodes)
    if (lambda_matters(arrays, *lambda))
      want_indices_of(arrays, *lambda, *lambda, UINT32_MAX);
  if (!lambdas->wanted.size) {
    vec_each (lambda, lambdas->nodes)
      if (lambda_matters(arrays, *lambda))
        propagate_upwards(arrays, *lambda);
  }
  add_wanted_reads(arrays);
}

void lambdas_free(Lambdas *lambdas) {
  vec_free(lambdas->nodes);
  vec_free(lambdas->reads);
  map_free(&lambdas->depths);
  map_free(&lambdas->generics);
  normalizer_free(&lambdas->normalizer);
  map_free(&lambdas->reduced);
  vec_free(lambdas->wanted);
}
