/* The lemmas that a call gets from its definition and its invariants. */
#include "theory/recursion/internal.h"
#include "util/hash.h"

Term call_terminates(RecursionTheory *theory, Term call) {
  return term_witness(theory->terms, call, WITNESS_NUMBERED, SORT_BOOL);
}

/* New calls get their nodes at once, so that one pass instantiates a whole chain of them. */
static void add_with_calls(RecursionTheory *theory, Rule rule, Term instantiated, Term lemma) {
  if (!add_hinted_lemma(theory->combiner, rule, lemma, &instantiated, 1))
    return;
  IdVec calls = {0};
  collect_calls(theory->terms, lemma, &calls);
  vec_each (call, calls)
    if (!term_is_open(theory->terms, *call))
      combiner_node(theory->combiner, *call);
  vec_free(calls);
}

/* A call terminates if the calls that it needs do, and only then does it equal its body. */
static Term equation_if_terminating(RecursionTheory *theory, Term call, Term body,
                                    const CallGraph *graph) {
  Terms *terms = theory->terms;
  Term ends = term_bool(!graph->quantified);
  vec_each (inner, graph->calls)
    ends = term_and(terms, ends,
                    term_implies(terms, inner->condition, call_terminates(theory, inner->call)));
  return term_implies(terms, ends,
                      term_and(terms, call_terminates(theory, call), term_eq(terms, call, body)));
}

const Unfolding *unfolding_of(RecursionTheory *theory, Term call) {
  const uint32_t number = map_get(&theory->unfolding_of, call);
  return number ? theory->unfoldings.data[number - 1] : NULL;
}

void forget_unfoldings(RecursionTheory *theory) {
  vec_each (unfolding, theory->unfoldings) {
    vec_free((*unfolding)->calls);
    call_graph_free(&(*unfolding)->inner);
    free(*unfolding);
  }
  vec_free(theory->unfoldings);
  map_free(&theory->unfolding_of);
  map_free(&theory->instances);
  map_free(&theory->linked);
}

static const Unfolding *add_unfolding(RecursionTheory *theory, Term call, Term body) {
  const Group *group = called_function(theory, call)->group;
  Unfolding *unfolding = NEW(Unfolding);
  collect_calls(theory->terms, body, &unfolding->calls);
  if (group->recursion == RECURSION_GENERAL) {
    unfolding->inner = guarded_calls(theory->terms, body, &group->functions);
    map_free(&unfolding->inner.callers);
  }
  vec_push(theory->unfoldings, unfolding);
  map_put(&theory->unfolding_of, call, theory->unfoldings.size);
  return unfolding;
}

void unfold_call(RecursionTheory *theory, Term call) {
  if (unfolding_of(theory, call) || has_long_number(theory->terms, call))
    return;
  const Totality totality =
      definition_totality(&theory->definitions, term_payload(theory->terms, call));
  const Term body = reduce(&theory->reducer, definition_unfold(&theory->definitions, call));
  const Unfolding *unfolding = add_unfolding(theory, call, body);
  add_with_calls(theory, RULE_RECURSION_INSTANCE, call,
                 totality == TOTALITY_UNPROVED
                     ? equation_if_terminating(theory, call, body, &unfolding->inner)
                     : term_eq(theory->terms, call, body));
}

/* The same for congruent calls. */
static uint64_t signature_of(const RecursionTheory *theory, Term call) {
  const Egraph *egraph = theory->egraph;
  const NodeInfo *info = node_info(egraph, egraph_node(egraph, call));
  uint64_t hash = hash_step(1, term_payload(theory->terms, call));
  for (uint32_t i = 0; i < info->arity; i++)
    hash = hash_step(hash, node_root(egraph, info->args[i]));
  return hash;
}

/* One instance serves all the calls that are congruent to it. Otherwise each merge of classes would
 * make new terms, which merge in turn. */
static void index_instances(RecursionTheory *theory) {
  map_clear(&theory->instances);
  for (uint32_t i = theory->calls.size; i-- > 0;) {
    const Term call = node_term(theory->egraph, theory->calls.data[i].node);
    if (unfolding_of(theory, call))
      map_put(&theory->instances, signature_of(theory, call), call);
  }
}

Term call_on_constructor(RecursionTheory *theory, Term call) {
  const Egraph *egraph = theory->egraph;
  assert(called_function(theory, call)->group->recursion == RECURSION_STRUCTURAL);
  const uint32_t position = called_function(theory, call)->position;
  const Term argument = term_arg(theory->terms, call, position);
  if (term_op(theory->terms, argument) == OP_CONSTRUCT)
    return call;
  const Term known = map_get(&theory->instances, signature_of(theory, call));
  if (known)
    return known;
  const Node label = node_label(egraph, egraph_node(egraph, argument));
  return label ? call_with(theory->terms, call, position, node_term(egraph, label)) : NO_TERM;
}

/* A fold makes no new constructors or arguments, so its instances run out and cost no effort. */
static bool is_fold(const Terms *terms, Term call) {
  return term_arity(terms, call) == 1 && sort_kind(terms, term_sort(terms, call)) != KIND_DATATYPE;
}

static void instantiate_class(RecursionTheory *theory, Node node) {
  const Term call = node_term(theory->egraph, node);
  const Term instance = call_on_constructor(theory, call);
  const bool is_free = is_fold(theory->terms, call);
  if (!instance || !(is_free || has_effort_left(theory)) ||
      !map_add(&theory->linked, map_pair(call, instance)))
    return;
  theory->effort.unfoldings += !is_free;
  unfold_call(theory, instance);
  map_put(&theory->instances, signature_of(theory, call), instance);
  const Unfolding *unfolding = unfolding_of(theory, instance);
  /* A body that looks into a field causes a case split on it, and so may lead to the next instance
   * by itself. So may a measure whose value domain lists too few values for the field. Those need a
   * limit on depth. */
  const bool is_measure =
      measure_of(&theory->special.measures, theory->terms, term_payload(theory->terms, call));
  if (unfolding && (!is_measure || theory->effort.circular)) {
    vec_each (callee, unfolding->calls)
      note_callee(theory, call, *callee);
    limit_structure(theory, call);
  }
  /* Congruence makes this atom true, and through it the theory of the result sort learns the
   * equality. */
  combiner_equality(theory->combiner, node, combiner_node(theory->combiner, instance));
}

static void add_invariants(RecursionTheory *theory, uint32_t index) {
  const Term call = node_term(theory->egraph, theory->calls.data[index].node);
  const uint32_t count = invariant_count(&theory->invariants, term_payload(theory->terms, call));
  while (theory->calls.data[index].invariants < count) {
    const uint32_t number = theory->calls.data[index].invariants++;
    add_with_calls(theory, RULE_RECURSION_INVARIANT, call,
                   invariant_instance(&theory->invariants, call, number));
  }
}

void instantiate_calls(RecursionTheory *theory, bool by_class) {
  const Terms *terms = theory->terms;
  const uint32_t unfoldings = theory->effort.unfoldings;
  Budget *budget = combiner_budget(theory->combiner);
  if (by_class)
    index_instances(theory);
  for (uint32_t i = 0; i < theory->calls.size && !budget_spend(budget, 1); i++) {
    const Node node = theory->calls.data[i].node;
    const Term call = node_term(theory->egraph, node);
    const Function *function = called_function(theory, call);
    const Recursion recursion = function->group->recursion;
    if (recursion == RECURSION_GENERAL) {
      add_invariants(theory, i);
      continue;
    }
    if (recursion == RECURSION_NONE ||
        term_op(terms, term_arg(terms, call, function->position)) == OP_CONSTRUCT) {
      unfold_call(theory, call);
      continue;
    }
    add_invariants(theory, i);
    if (by_class)
      instantiate_class(theory, node);
  }
  if (theory->effort.unfoldings != unfoldings)
    spend_round(theory);
}
