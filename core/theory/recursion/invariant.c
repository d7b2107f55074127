#include "theory/recursion/invariant.h"

#include "term/walk.h"
#include "theory/arith/rewrite.h"
#include "theory/recursion/calls.h"
#include "theory/recursion/prover.h"

/* The most calls in one induction step that get hypotheses. */
enum { HYPOTHESIS_LIMIT = 256 };

typedef struct Induction {
  Invariants *invariants;
  Definitions *definitions;
  Terms *terms;
  Prover prover;
  Conjectures conjectures; /* a refuted one is TERM_TRUE */
} Induction;

void invariants_clear(Invariants *invariants) {
  vec_each (formulas, invariants->by_function)
    vec_free(*formulas);
  vec_free(invariants->by_function);
  map_free(&invariants->tried);
}

uint32_t invariant_count(const Invariants *invariants, Symbol function) {
  return function < invariants->by_function.size ? invariants->by_function.data[function].size : 0;
}

/* NO_TERM if the budget stops. */
static Term instantiate(Invariants *invariants, Term formula, Term call) {
  Normalizer *normalizer = &invariants->reducer->definitions->normalizer;
  const TermInfo info = *term_info(normalizer->terms, call);
  const Term *parameters =
      term_args(normalizer->terms, call_over_parameters(normalizer->terms, info.payload));
  const Term instance = normalize_instance(normalizer, formula, info.arity, parameters, info.args);
  return instance ? reduce(invariants->reducer, instance) : NO_TERM;
}

Term invariant_instance(Invariants *invariants, Term call, uint32_t number) {
  const Symbol function = term_payload(invariants->reducer->definitions->normalizer.terms, call);
  assert(number < invariant_count(invariants, function));
  const Term formula = invariants->by_function.data[function].data[number];
  const Term instance = instantiate(invariants, formula, call);
  return instance ? instance : TERM_TRUE;
}

static void add_invariant(Invariants *invariants, Conjecture proved) {
  const Terms *terms = invariants->reducer->definitions->normalizer.terms;
  if (is_traced(terms->options, MODULE_RECURSION))
    trace_term(terms, MODULE_RECURSION, "invariant", proved.formula);
  vec_cover(invariants->by_function, (size_t)proved.function + 1);
  vec_push(invariants->by_function.data[proved.function], proved.formula);
}

/* A proved invariant holds of any call. A conjecture is the induction hypothesis, and holds only of
 * a call on a field. */
static void assume_about(Induction *induction, Term call, Term construction, IdVec *hypotheses) {
  const Terms *terms = induction->terms;
  const Function *function = definition_of(induction->definitions, term_payload(terms, call));
  if (term_is_open(terms, call))
    return;
  for (uint32_t i = 0; i < invariant_count(induction->invariants, function->symbol); i++)
    vec_push(*hypotheses, invariant_instance(induction->invariants, call, i));
  if (function->group->recursion != RECURSION_STRUCTURAL ||
      field_position(terms, construction, term_arg(terms, call, function->position)) ==
          term_arity(terms, construction))
    return;
  vec_each (conjecture, induction->conjectures) {
    const Term instance = conjecture->function == function->symbol
                              ? instantiate(induction->invariants, conjecture->formula, call)
                              : NO_TERM;
    if (instance)
      vec_push(*hypotheses, instance);
  }
}

static Term hypothesis_for(Induction *induction, Term goal, Term construction) {
  Terms *terms = induction->terms;
  Map seen = {0};
  IdVec subterms = {0};
  IdVec hypotheses = {0};
  collect_subterms(terms, goal, &seen, &subterms);
  for (uint32_t i = 0, calls = 0; i < subterms.size && calls < HYPOTHESIS_LIMIT; i++) {
    if (term_op(terms, subterms.data[i]) != OP_RECURSE)
      continue;
    calls++;
    const uint32_t before = hypotheses.size;
    assume_about(induction, subterms.data[i], construction, &hypotheses);
    for (uint32_t j = before; j < hypotheses.size; j++)
      collect_subterms(terms, hypotheses.data[j], &seen, &subterms);
  }
  const Term hypothesis = term_and_all(terms, hypotheses.data, hypotheses.size);
  map_free(&seen);
  vec_free(subterms);
  vec_free(hypotheses);
  return hypothesis;
}

static bool is_preserved(Induction *induction, Conjecture conjecture) {
  Terms *terms = induction->terms;
  const Function *function = definition_of(induction->definitions, conjecture.function);
  const IdVec constructors = sort_info(terms, recursion_sort(terms, function))->constructors;
  vec_each (constructor, constructors) {
    const Term construction = skolem_construction(terms, *constructor);
    const Term head = call_with(terms, function->call, function->position, construction);
    const Term goal = instantiate(induction->invariants, conjecture.formula, head);
    if (!goal || !prove(&induction->prover, hypothesis_for(induction, goal, construction), goal))
      return false;
  }
  return true;
}

static void prove_conjectures(Induction *induction) {
  for (bool dropped = true; dropped;) {
    dropped = false;
    vec_each (conjecture, induction->conjectures) {
      if (conjecture->formula != TERM_TRUE && !is_preserved(induction, *conjecture)) {
        conjecture->formula = TERM_TRUE;
        dropped = true;
      }
    }
  }
  vec_each (conjecture, induction->conjectures)
    if (conjecture->formula != TERM_TRUE)
      add_invariant(induction->invariants, *conjecture);
}

/* A guess may have kept a Skolem constant, or part of a sample. Induction would prove it of that
 * constant alone, and an element or a table means something only in one model. */
static bool is_general(const Terms *terms, Term formula) {
  bool general = true;
  Walk walk = walk_from(terms, formula);
  walk_each (term, &walk) {
    const TermInfo *info = term_info(terms, term);
    general &= info->op != OP_ELEMENT && info->op != OP_TABLE &&
               (info->op != OP_APPLY || symbol_info(terms, info->payload)->kind != SYMBOL_WITNESS);
    if (info->op != OP_AT_MOST)
      walk_enter(&walk, term);
  }
  walk_free(&walk);
  return general;
}

/* Puts the conjecture under the guard. False if it was tried before, with or without it. */
static bool is_new(Induction *induction, Term guard, Conjecture *conjecture) {
  Invariants *invariants = induction->invariants;
  for (uint32_t i = 0; i < invariant_count(invariants, conjecture->function); i++)
    if (invariants->by_function.data[conjecture->function].data[i] == conjecture->formula)
      return false;
  conjecture->formula = term_implies(induction->terms, guard, conjecture->formula);
  return map_add(&invariants->tried, map_pair(conjecture->function, conjecture->formula));
}

/* By induction along the calls that a terminating function makes. */
static bool stays_above(Induction *induction, const Function *function, Term least) {
  Terms *terms = induction->terms;
  CallGraph graph = guarded_calls(terms, function->body, &function->group->functions);
  Term hypothesis = TERM_TRUE;
  vec_each (inner, graph.calls)
    hypothesis =
        term_and(terms, hypothesis,
                 term_implies(terms, inner->condition, term_le(terms, least, inner->call)));
  call_graph_free(&graph);
  return prove(&induction->prover, hypothesis, term_le(terms, least, function->body));
}

static void find_sign(Induction *induction, const Group *group) {
  Terms *terms = induction->terms;
  const Function *function = definition_of(induction->definitions, group->functions.data[0]);
  if (group->functions.size > 1 || !sort_is_numeric(term_sort(terms, function->call)) ||
      !map_add(&induction->invariants->tried, map_pair(function->symbol, NO_TERM)) ||
      definition_totality(induction->definitions, function->symbol) != TOTALITY_TERMINATING)
    return;
  for (int64_t bound = 1; bound >= 0; bound--) {
    const Term least = integer(terms, bound);
    if (stays_above(induction, function, least)) {
      const Term call = call_over_parameters(terms, function->symbol);
      add_invariant(induction->invariants,
                    (Conjecture){function->symbol, term_le(terms, least, call)});
      return;
    }
  }
}

void find_invariants(Invariants *invariants, Specialization *special) {
  Definitions *definitions = invariants->reducer->definitions;
  Terms *terms = definitions->normalizer.terms;
  Induction induction = {
      .invariants = invariants,
      .definitions = definitions,
      .terms = terms,
      .prover = {.terms = terms, .outer = definitions->normalizer.budget},
  };
  vec_each (measure, special->measures.all) {
    Conjecture range = {(*measure)->symbol, measure_range(terms, *measure)};
    if (is_new(&induction, special->guard, &range))
      add_invariant(invariants, range);
  }
  const bool wanted = terms->options->recursion_invariants;
  for (uint32_t i = 0; wanted && i < definitions->groups.size && !induction.prover.outer->stopped;
       i++) {
    const Group *group = definitions->groups.data[i];
    if (group->recursion == RECURSION_GENERAL)
      find_sign(&induction, group);
    if (group->recursion != RECURSION_STRUCTURAL)
      continue;
    vec_clear(induction.conjectures);
    vec_each (symbol, group->functions)
      conjecture_about(special, definition_of(definitions, *symbol), &induction.conjectures);
    vec_each (conjecture, induction.conjectures)
      if (!is_general(terms, conjecture->formula) ||
          !is_new(&induction, special->guard, conjecture))
        conjecture->formula = TERM_TRUE;
    prove_conjectures(&induction);
  }
  prover_free(&induction.prover);
  vec_free(induction.conjectures);
}
