/* The lemmas that a call gets from its definition and its invariants. */
#include "theory/recursion/internal.h"
#include "util/hash.h"

Term call_ends(Bridge *bridge, Term call) {
  return term_witness(bridge->terms, call, WITNESS_NUMBERED, SORT_BOOL);
}

/* New calls get their nodes at once, so that one pass instantiates a whole chain of them. */
static void add_with_calls(Bridge *bridge, Rule rule, Term lemma) {
  if (!add_lemma(bridge->combiner, rule, lemma))
    return;
  IdVec calls = {0};
  collect_calls(bridge->terms, lemma, &calls);
  vec_each (call, calls)
    if (!term_is_open(bridge->terms, *call))
      combiner_node(bridge->combiner, *call);
  vec_free(calls);
}

/* A call ends if the calls that it needs do, and only then does it equal its body. */
static Term equation_if_ending(Bridge *bridge, Term call, Term body, const CallGraph *graph) {
  Terms *terms = bridge->terms;
  Term ends = term_bool(!graph->quantified);
  vec_each (inner, graph->calls)
    ends = term_and(terms, ends,
                    term_implies(terms, inner->condition, call_ends(bridge, inner->call)));
  return term_implies(terms, ends,
                      term_and(terms, call_ends(bridge, call), term_eq(terms, call, body)));
}

const Unfolding *unfolding_of(Bridge *bridge, Term call) {
  const uint32_t number = map_get(&bridge->unfolding_of, call);
  return number ? bridge->unfoldings.data[number - 1] : NULL;
}

void forget_unfoldings(Bridge *bridge) {
  vec_each (unfolding, bridge->unfoldings) {
    vec_free((*unfolding)->calls);
    call_graph_free(&(*unfolding)->inner);
    free(*unfolding);
  }
  vec_free(bridge->unfoldings);
  map_free(&bridge->unfolding_of);
  map_free(&bridge->instances);
  map_free(&bridge->linked);
}

static const Unfolding *add_unfolding(Bridge *bridge, Term call, Term body) {
  const Group *group = called_function(bridge, call)->group;
  Unfolding *unfolding = NEW(Unfolding);
  collect_calls(bridge->terms, body, &unfolding->calls);
  if (group->recursion == RECURSION_GENERAL) {
    unfolding->inner = guarded_calls(bridge->terms, body, &group->functions);
    map_free(&unfolding->inner.callers);
  }
  vec_push(bridge->unfoldings, unfolding);
  map_put(&bridge->unfolding_of, call, bridge->unfoldings.size);
  return unfolding;
}

void unfold_call(Bridge *bridge, Term call) {
  if (unfolding_of(bridge, call) || has_long_number(bridge->terms, call))
    return;
  const Totality totality =
      definition_totality(&bridge->definitions, term_payload(bridge->terms, call));
  const Term body = reduce(&bridge->reducer, definition_unfold(&bridge->definitions, call));
  const Unfolding *unfolding = add_unfolding(bridge, call, body);
  add_with_calls(bridge, RULE_RECURSION_INSTANCE,
                 totality == TOTALITY_UNPROVED
                     ? equation_if_ending(bridge, call, body, &unfolding->inner)
                     : term_eq(bridge->terms, call, body));
}

/* The same for congruent calls. */
static uint64_t signature_of(const Bridge *bridge, Term call) {
  const Egraph *egraph = bridge->egraph;
  const NodeInfo *info = node_info(egraph, egraph_node(egraph, call));
  uint64_t hash = hash_step(1, term_payload(bridge->terms, call));
  for (uint32_t i = 0; i < info->arity; i++)
    hash = hash_step(hash, node_root(egraph, info->args[i]));
  return hash;
}

/* One instance serves all the calls that are congruent to it. Otherwise each merge of classes would
 * make new terms, which merge in turn. */
static void index_instances(Bridge *bridge) {
  map_clear(&bridge->instances);
  for (uint32_t i = bridge->calls.size; i-- > 0;) {
    const Term call = node_term(bridge->egraph, bridge->calls.data[i].node);
    if (unfolding_of(bridge, call))
      map_put(&bridge->instances, signature_of(bridge, call), call);
  }
}

Term call_at_label(Bridge *bridge, Term call) {
  const Egraph *egraph = bridge->egraph;
  const uint32_t position = called_function(bridge, call)->position;
  const Term argument = term_arg(bridge->terms, call, position);
  if (term_op(bridge->terms, argument) == OP_CONSTRUCT)
    return call;
  const Term known = map_get(&bridge->instances, signature_of(bridge, call));
  if (known)
    return known;
  const Node label = node_label(egraph, egraph_node(egraph, argument));
  return label ? call_with(bridge->terms, call, position, node_term(egraph, label)) : NO_TERM;
}

/* Such a function makes no new constructors or arguments, so its instances run out. */
static bool only_observes(const Terms *terms, Term call) {
  return term_arity(terms, call) == 1 && sort_kind(terms, term_sort(terms, call)) != KIND_DATATYPE;
}

static void instantiate_class(Bridge *bridge, Node node) {
  const Term call = node_term(bridge->egraph, node);
  const Term instance = call_at_label(bridge, call);
  const bool is_free = only_observes(bridge->terms, call);
  if (!instance || !(is_free || has_effort_left(bridge)) ||
      !map_add(&bridge->linked, map_pair(call, instance)))
    return;
  bridge->effort.unfoldings += !is_free;
  unfold_call(bridge, instance);
  map_put(&bridge->instances, signature_of(bridge, call), instance);
  const Unfolding *unfolding = unfolding_of(bridge, instance);
  /* A body that looks into a field has it split, and so may lead to the next instance by itself. So
   * may a measure whose stock has too few values for the field. */
  const bool is_measure =
      measure_of(&bridge->setting.measures, bridge->terms, term_payload(bridge->terms, call));
  if (unfolding && (!is_measure || bridge->effort.circular)) {
    vec_each (callee, unfolding->calls)
      note_callee(bridge, call, *callee);
    limit_structure(bridge, call);
  }
  /* Congruence makes this atom true, and through it the target theory hears of the instance. */
  combiner_equality(bridge->combiner, node, combiner_node(bridge->combiner, instance));
}

static void add_invariants(Bridge *bridge, uint32_t index) {
  const Term call = node_term(bridge->egraph, bridge->calls.data[index].node);
  const uint32_t count = invariant_count(&bridge->invariants, term_payload(bridge->terms, call));
  while (bridge->calls.data[index].invariants < count) {
    const uint32_t number = bridge->calls.data[index].invariants++;
    add_with_calls(bridge, RULE_RECURSION_INVARIANT,
                   invariant_instance(&bridge->invariants, call, number));
  }
}

void instantiate_calls(Bridge *bridge, bool by_class) {
  const Terms *terms = bridge->terms;
  const uint32_t unfoldings = bridge->effort.unfoldings;
  Budget *budget = combiner_budget(bridge->combiner);
  if (by_class)
    index_instances(bridge);
  for (uint32_t i = 0; i < bridge->calls.size && !budget_spend(budget, 1); i++) {
    const Node node = bridge->calls.data[i].node;
    const Term call = node_term(bridge->egraph, node);
    const Function *function = called_function(bridge, call);
    const Recursion recursion = function->group->recursion;
    if (recursion == RECURSION_GENERAL) {
      add_invariants(bridge, i);
      continue;
    }
    if (recursion == RECURSION_NONE ||
        term_op(terms, term_arg(terms, call, function->position)) == OP_CONSTRUCT) {
      unfold_call(bridge, call);
      continue;
    }
    add_invariants(bridge, i);
    if (by_class)
      instantiate_class(bridge, node);
  }
  if (bridge->effort.unfoldings != unfoldings)
    spend_round(bridge);
}
