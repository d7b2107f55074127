/* Unfolding on demand, guided by the candidate model.
 *
 * A call is *spurious* if its definition, evaluated on the candidate's arguments, does not give the
 * candidate's result. That is harmless while the model satisfies the assertions. Otherwise the
 * calls in the failed assertions are examined. A spurious call that has been unfolded passes the
 * blame to the calls in its body; one that has not is unfolded now.
 */
#include "theory/recursion/internal.h"

/* SHORT_FUEL limits the calls of each evaluation once one has run out of fuel. CHAIN_LIMIT limits
 * the unconditional calls that are unfolded along with a spurious one. */
enum { SHORT_FUEL = 256, CHAIN_LIMIT = 512 };

typedef struct Refinement {
  RecursionTheory *theory;
  Model *model;
  Map seen;
  IdVec suspects; /* subterms, of which only the calls count */
  Map endless;    /* calls that an unproved definition needs to terminate */
  IdVec blamed;
  Symbol culprit;  /* the function that `unknown` would name */
  bool quantified; /* blame has run into a call under a quantifier */
} Refinement;

static Term evaluate(Refinement *refinement, Term term) {
  const Term value = model_evaluate(refinement->model, term);
  if (!value && model_stalled_function(refinement->model)) {
    refinement->theory->effort.stalled = true;
    model_set_fuel(refinement->model, SHORT_FUEL);
  }
  return value;
}

static bool is_spurious(Refinement *refinement, Node node) {
  const RecursionTheory *theory = refinement->theory;
  const NodeInfo *info = node_info(theory->egraph, node);
  IdVec values = {0};
  for (uint32_t i = 0; i < info->arity; i++)
    vec_push(values, candidate_value(theory->combiner, info->args[i]));
  const Term point = term_remake(theory->terms, info->term, values.data);
  vec_free(values);
  return evaluate(refinement, point) != candidate_value(theory->combiner, node);
}

static bool holds(const RecursionTheory *theory, Term formula) {
  return sat_value(combiner_sat(theory->combiner), combiner_literal(theory->combiner, formula)) > 0;
}

/* Calls that the candidate does not reach are not suspected. */
static void suspect_body(Refinement *refinement, Term caller, const Unfolding *unfolding) {
  RecursionTheory *theory = refinement->theory;
  const bool unproved = called_function(theory, caller)->group->totality == TOTALITY_UNPROVED;
  Map unreached = {0};
  vec_each (inner, unfolding->inner.calls) {
    if (!holds(theory, inner->condition))
      map_add(&unreached, inner->call);
    else if (unproved && !holds(theory, call_terminates(theory, inner->call)) &&
             map_add(&refinement->endless, inner->call))
      vec_push(refinement->suspects, inner->call);
  }
  vec_each (call, unfolding->calls) {
    note_callee(theory, caller, *call);
    refinement->quantified |= term_is_open(theory->terms, *call);
    if (!map_get(&unreached, *call) && map_add(&refinement->seen, *call))
      vec_push(refinement->suspects, *call);
  }
  map_free(&unreached);
}

static void examine(Refinement *refinement, Term call) {
  RecursionTheory *theory = refinement->theory;
  const Node node = egraph_node(theory->egraph, call);
  if (!node || !(map_get(&refinement->endless, call) || is_spurious(refinement, node)))
    return;
  const Function *function = called_function(theory, call);
  if (!refinement->culprit)
    refinement->culprit = function->symbol;
  const Term head =
      function->group->recursion == RECURSION_STRUCTURAL ? call_on_constructor(theory, call) : call;
  const Unfolding *unfolding = head ? unfolding_of(theory, head) : NULL;
  if (unfolding)
    suspect_body(refinement, call, unfolding);
  else if (!head || head == call)
    vec_push(refinement->blamed, call);
}

static void examine_suspects(Refinement *refinement) {
  const RecursionTheory *theory = refinement->theory;
  while (refinement->suspects.size && !combiner_progressed(theory->combiner)) {
    const Term suspect = vec_pop(refinement->suspects);
    if (term_op(theory->terms, suspect) == OP_RECURSE)
      examine(refinement, suspect);
  }
}

/* Once a selector looks at a class, the theory of datatypes gives it a constructor. */
static void ask_for_constructor(RecursionTheory *theory, Term call) {
  Terms *terms = theory->terms;
  const Term value = term_arg(terms, call, called_function(theory, call)->position);
  limit_structure(theory, call);
  const IdVec constructors = sort_info(terms, term_sort(terms, value))->constructors;
  vec_each (constructor, constructors) {
    if (symbol_info(terms, *constructor)->arity) {
      combiner_node(theory->combiner,
                    term_field(terms, constructor_selector(*constructor, 0), value));
      return;
    }
  }
}

/* A chain of calls with no known argument is unlikely to end, so it is not followed. */
static bool has_value_argument(const Terms *terms, Term call) {
  for (uint32_t i = 0; i < term_arity(terms, call); i++)
    if (term_is_value(terms, term_arg(terms, call, i)))
      return true;
  return false;
}

static void unfold_chain(RecursionTheory *theory, Term first) {
  Sat *sat = combiner_sat(theory->combiner);
  IdVec chain = {0};
  vec_push(chain, first);
  for (uint32_t i = 0; i < chain.size && i < CHAIN_LIMIT && has_effort_left(theory); i++) {
    const Term call = chain.data[i];
    if (unfolding_of(theory, call))
      continue;
    theory->effort.unfoldings++;
    unfold_call(theory, call);
    const Unfolding *unfolding = unfolding_of(theory, call);
    if (!unfolding)
      continue;
    vec_each (inner, unfolding->inner.calls) {
      const Lit reached = combiner_literal(theory->combiner, inner->condition);
      if (inner->condition == TERM_TRUE) {
        if (has_value_argument(theory->terms, inner->call))
          vec_push(chain, inner->call);
        continue;
      }
      limit_depth(theory, call, term_not(theory->terms, inner->condition));
      if (!sat_value(sat, reached))
        sat_prefer(sat, lit_not(reached));
    }
  }
  vec_free(chain);
}

static void unfold_blamed(RecursionTheory *theory, const IdVec *blamed) {
  spend_round(theory);
  vec_each (call, *blamed) {
    const Function *function = called_function(theory, *call);
    if (function->group->recursion == RECURSION_STRUCTURAL) {
      theory->effort.unfoldings++;
      ask_for_constructor(theory, *call);
    } else {
      unfold_chain(theory, *call);
    }
  }
}

void refine_model(RecursionTheory *theory, Model *model) {
  Refinement refinement = {.theory = theory, .model = model};
  if (theory->effort.stalled)
    model_set_fuel(model, SHORT_FUEL);
  IdVec given = {0};
  combiner_given_formulas(theory->combiner, &given);
  vec_each (formula, given)
    if (evaluate(&refinement, *formula) != TERM_TRUE)
      collect_subterms(theory->terms, *formula, &refinement.seen, &refinement.suspects);
  const bool failed = refinement.suspects.size;
  examine_suspects(&refinement);
  /* A call may also come from an instance of a quantifier. */
  if (failed && (!refinement.culprit || (refinement.quantified && !refinement.blamed.size))) {
    vec_each (call, theory->calls)
      vec_push(refinement.suspects, node_term(theory->egraph, call->node));
    examine_suspects(&refinement);
  }
  if (refinement.blamed.size && has_effort_left(theory))
    unfold_blamed(theory, &refinement.blamed);
  if (refinement.culprit)
    combiner_incomplete(theory->combiner, "a recursive definition that unfolding did not decide",
                        refinement.culprit);
  model_set_fuel(model, MODEL_FUEL);
  vec_free(given);
  map_free(&refinement.seen);
  map_free(&refinement.endless);
  vec_free(refinement.suspects);
  vec_free(refinement.blamed);
}
