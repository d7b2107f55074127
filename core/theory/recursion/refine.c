/* Unfolding on demand.
 *
 * A call is *wrong* if its definition, on the candidate's arguments, does not give the candidate's
 * result. Wrong calls are harmless while the model satisfies the assertions. Otherwise blame runs
 * from the failed assertions through the instances of their wrong calls, to those that have none.
 */
#include "theory/recursion/internal.h"

/* The calls for each evaluation once one has run out of fuel, and the unconditional calls that are
 * unfolded along with the one to blame. */
enum { SHORT_FUEL = 256, CHAIN_LIMIT = 512 };

typedef struct Refinement {
  Bridge *bridge;
  Model *model;
  Map seen;
  IdVec suspects; /* subterms, of which only the calls count */
  Map endless;    /* calls that an unproved definition needs to terminate */
  IdVec blamed;
  Symbol culprit;
  bool quantified; /* blame has run into a call under a quantifier */
} Refinement;

static Term evaluate(Refinement *refinement, Term term) {
  const Term value = model_evaluate(refinement->model, term);
  if (!value && model_stalled_function(refinement->model)) {
    refinement->bridge->effort.stalled = true;
    model_set_fuel(refinement->model, SHORT_FUEL);
  }
  return value;
}

static bool is_wrong(Refinement *refinement, Node node) {
  const Bridge *bridge = refinement->bridge;
  const NodeInfo *info = node_info(bridge->egraph, node);
  IdVec values = {0};
  for (uint32_t i = 0; i < info->arity; i++)
    vec_push(values, candidate_value(bridge->combiner, info->args[i]));
  const Term point = term_remake(bridge->terms, info->term, values.data);
  vec_free(values);
  return evaluate(refinement, point) != candidate_value(bridge->combiner, node);
}

static bool holds(const Bridge *bridge, Term formula) {
  return sat_value(combiner_sat(bridge->combiner), combiner_literal(bridge->combiner, formula)) > 0;
}

/* Calls that the candidate does not reach are not suspected. */
static void suspect_body(Refinement *refinement, Term caller, const Unfolding *unfolding) {
  Bridge *bridge = refinement->bridge;
  const bool unproved = called_function(bridge, caller)->group->totality == TOTALITY_UNPROVED;
  Map unreached = {0};
  vec_each (inner, unfolding->inner.calls) {
    if (!holds(bridge, inner->condition))
      map_add(&unreached, inner->call);
    else if (unproved && !holds(bridge, call_ends(bridge, inner->call)) &&
             map_add(&refinement->endless, inner->call))
      vec_push(refinement->suspects, inner->call);
  }
  vec_each (call, unfolding->calls) {
    note_callee(bridge, caller, *call);
    refinement->quantified |= term_is_open(bridge->terms, *call);
    if (!map_get(&unreached, *call) && map_add(&refinement->seen, *call))
      vec_push(refinement->suspects, *call);
  }
  map_free(&unreached);
}

static void examine(Refinement *refinement, Term call) {
  Bridge *bridge = refinement->bridge;
  const Node node = egraph_node(bridge->egraph, call);
  if (!node || !(map_get(&refinement->endless, call) || is_wrong(refinement, node)))
    return;
  const Function *function = called_function(bridge, call);
  if (!refinement->culprit)
    refinement->culprit = function->symbol;
  const Term head =
      function->group->recursion == RECURSION_STRUCTURAL ? call_at_label(bridge, call) : call;
  const Unfolding *unfolding = head ? unfolding_of(bridge, head) : NULL;
  if (unfolding)
    suspect_body(refinement, call, unfolding);
  else if (!head || head == call)
    vec_push(refinement->blamed, call);
}

static void examine_suspects(Refinement *refinement) {
  const Bridge *bridge = refinement->bridge;
  while (refinement->suspects.size && !combiner_progressed(bridge->combiner)) {
    const Term suspect = vec_pop(refinement->suspects);
    if (term_op(bridge->terms, suspect) == OP_RECURSE)
      examine(refinement, suspect);
  }
}

/* Once a selector looks at a class, the theory of datatypes gives it a constructor. */
static void ask_for_constructor(Bridge *bridge, Term call) {
  Terms *terms = bridge->terms;
  const Term value = term_arg(terms, call, called_function(bridge, call)->position);
  limit_structure(bridge, call);
  const IdVec constructors = sort_info(terms, term_sort(terms, value))->constructors;
  vec_each (constructor, constructors) {
    if (symbol_info(terms, *constructor)->arity) {
      combiner_node(bridge->combiner,
                    term_field(terms, constructor_selector(*constructor, 0), value));
      return;
    }
  }
}

/* A chain of calls in which nothing is known has no end in sight. */
static bool has_value_argument(const Terms *terms, Term call) {
  for (uint32_t i = 0; i < term_arity(terms, call); i++)
    if (term_is_value(terms, term_arg(terms, call, i)))
      return true;
  return false;
}

static void unfold_chain(Bridge *bridge, Term first) {
  Sat *sat = combiner_sat(bridge->combiner);
  IdVec chain = {0};
  vec_push(chain, first);
  for (uint32_t i = 0; i < chain.size && i < CHAIN_LIMIT && has_effort_left(bridge); i++) {
    const Term call = chain.data[i];
    if (unfolding_of(bridge, call))
      continue;
    bridge->effort.unfoldings++;
    unfold_call(bridge, call);
    const Unfolding *unfolding = unfolding_of(bridge, call);
    if (!unfolding)
      continue;
    vec_each (inner, unfolding->inner.calls) {
      const Lit reached = combiner_literal(bridge->combiner, inner->condition);
      if (inner->condition == TERM_TRUE) {
        if (has_value_argument(bridge->terms, inner->call))
          vec_push(chain, inner->call);
        continue;
      }
      limit_depth(bridge, call, term_not(bridge->terms, inner->condition));
      if (!sat_value(sat, reached))
        sat_prefer(sat, lit_not(reached));
    }
  }
  vec_free(chain);
}

static void unfold_blamed(Bridge *bridge, const IdVec *blamed) {
  spend_round(bridge);
  vec_each (call, *blamed) {
    const Function *function = called_function(bridge, *call);
    if (function->group->recursion == RECURSION_STRUCTURAL) {
      bridge->effort.unfoldings++;
      ask_for_constructor(bridge, *call);
    } else {
      unfold_chain(bridge, *call);
    }
  }
}

void refine_model(Bridge *bridge, Model *model) {
  Refinement refinement = {.bridge = bridge, .model = model};
  if (bridge->effort.stalled)
    model_set_fuel(model, SHORT_FUEL);
  IdVec given = {0};
  combiner_given_formulas(bridge->combiner, &given);
  vec_each (formula, given)
    if (evaluate(&refinement, *formula) != TERM_TRUE)
      collect_subterms(bridge->terms, *formula, &refinement.seen, &refinement.suspects);
  const bool failed = refinement.suspects.size;
  examine_suspects(&refinement);
  /* A call may also come from an instance of a quantifier. */
  if (failed && (!refinement.culprit || (refinement.quantified && !refinement.blamed.size))) {
    vec_each (call, bridge->calls)
      vec_push(refinement.suspects, node_term(bridge->egraph, call->node));
    examine_suspects(&refinement);
  }
  if (refinement.blamed.size && has_effort_left(bridge))
    unfold_blamed(bridge, &refinement.blamed);
  if (refinement.culprit)
    combiner_incomplete(bridge->combiner, "a recursive definition that unfolding did not decide",
                        refinement.culprit);
  model_set_fuel(model, MODEL_FUEL);
  vec_free(given);
  map_free(&refinement.seen);
  map_free(&refinement.endless);
  vec_free(refinement.suspects);
  vec_free(refinement.blamed);
}
