/* Whether a group that is not structural has a solution.
 *
 * It has exactly one if it terminates. That is shown by a lexicographic ranking function: a rank
 * that no call raises discharges the calls that lower it, until no cycle of calls is left.
 * Otherwise the calls that run for ever need values that satisfy the definition, and `has_solution`
 * knows three cases in which there are such values.
 */
#include "theory/arith/rewrite.h"
#include "theory/recursion/calls.h"
#include "theory/recursion/definition.h"
#include "theory/recursion/prover.h"

enum { RANKED_PARAMETERS = 4, RANKED_CONSTANTS = 4 };

/* Parameters are counted from 1 among those of their kind, so that one rank fits every function of
 * a group. An integer rank is `plus` - `minus` + `constant`, where zero leaves a part out. A
 * bit-vector is ranked by its value as `plus`, and by its complement as `minus`. */
typedef struct Rank {
  SortKind kind;
  uint32_t plus;
  uint32_t minus;
  Term constant;
} Rank;

typedef struct Edge {
  Term caller;
  GuardedCall callee;
  bool discharged; /* it cannot be taken infinitely often */
} Edge;

typedef enum Descent { DESCENT_WEAK, DESCENT_STRICT, DESCENT_BOUNDED } Descent;

typedef struct Examination {
  Terms *terms;
  Prover prover;
  VEC(Edge) edges;
  VEC(Rank) ranks;
  bool quantified;
  bool tail_calls; /* each call is the result, or in a Boolean result occurs positively */
  bool additive;   /* or else the result is one call plus terms without calls */
} Examination;

static Term argument_of_kind(const Terms *terms, Term call, SortKind kind, uint32_t number) {
  for (uint32_t i = 0; i < term_arity(terms, call); i++)
    if (sort_kind(terms, term_sort(terms, term_arg(terms, call, i))) == kind && !--number)
      return term_arg(terms, call, i);
  return NO_TERM;
}

/* NO_TERM if the function lacks a parameter for it. */
static Term rank_of(Terms *terms, Rank rank, Term call) {
  if (rank.kind != KIND_INT)
    return argument_of_kind(terms, call, rank.kind, rank.plus + rank.minus);
  const Term zero = integer(terms, 0);
  const Term plus = rank.plus ? argument_of_kind(terms, call, KIND_INT, rank.plus) : zero;
  const Term minus = rank.minus ? argument_of_kind(terms, call, KIND_INT, rank.minus) : zero;
  if (!plus || !minus)
    return NO_TERM;
  return term_add(terms, term_sub(terms, plus, minus), rank.constant ? rank.constant : zero);
}

/* A selector gives a part only of a value that has its constructor. */
static Term is_part(Terms *terms, Term part, Term whole) {
  Term tests = TERM_TRUE;
  while (part != whole) {
    if (term_op(terms, part) != OP_FIELD)
      return TERM_FALSE;
    const Symbol constructor = symbol_info(terms, term_payload(terms, part))->constructor;
    part = term_arg(terms, part, 0);
    tests = term_and(terms, tests, term_is(terms, constructor, part));
  }
  return tests;
}

static Term descent_formula(Terms *terms, Rank rank, Term before, Term after, Descent descent) {
  if (before == after)
    return term_bool(descent == DESCENT_WEAK);
  if (rank.kind == KIND_DATATYPE)
    return is_part(terms, after, before);
  if (term_sort(terms, before) != term_sort(terms, after))
    return TERM_FALSE;
  if (rank.kind == KIND_BITVEC) {
    const Term sides[] = {rank.plus ? after : before, rank.plus ? before : after};
    const Op op = descent == DESCENT_WEAK ? OP_BV_ULE : OP_BV_ULT;
    return rewrite(terms, (Application){op, SORT_BOOL, 0, 2, sides});
  }
  if (descent == DESCENT_WEAK)
    return term_le(terms, after, before);
  const Term smaller = term_lt(terms, after, before);
  const Term floor = integer(terms, INT64_MIN / 2);
  return descent == DESCENT_STRICT ? smaller
                                   : term_and(terms, smaller, term_le(terms, floor, before));
}

static bool descends(Examination *examination, Rank rank, const Edge *edge, Descent descent) {
  Terms *terms = examination->terms;
  const Term before = rank_of(terms, rank, edge->caller);
  const Term after = rank_of(terms, rank, edge->callee.call);
  return before && after &&
         prove(&examination->prover, edge->callee.condition,
               descent_formula(terms, rank, before, after, descent));
}

static bool all_descend(Examination *examination, Rank rank, Descent descent) {
  vec_each (edge, examination->edges)
    if (!edge->discharged && !descends(examination, rank, edge, descent))
      return false;
  return true;
}

/* Discharges the edges to a function that has no others left. True if all are discharged. */
static bool discharge_dead_ends(Examination *examination) {
  const Terms *terms = examination->terms;
  Map callers = {0};
  for (bool changed = true; changed;) {
    changed = false;
    map_clear(&callers);
    vec_each (edge, examination->edges)
      if (!edge->discharged)
        map_add(&callers, term_payload(terms, edge->caller));
    vec_each (edge, examination->edges)
      if (!edge->discharged && !map_get(&callers, term_payload(terms, edge->callee.call)))
        changed = edge->discharged = true;
  }
  const bool finished = !callers.size;
  map_free(&callers);
  return finished;
}

static bool terminates(Examination *examination) {
  for (bool changed = true; changed;) {
    changed = false;
    vec_each (rank, examination->ranks) {
      if (!all_descend(examination, *rank, DESCENT_WEAK))
        continue;
      vec_each (edge, examination->edges)
        if (!edge->discharged && descends(examination, *rank, edge, DESCENT_BOUNDED))
          changed = edge->discharged = true;
      if (discharge_dead_ends(examination))
        return true;
    }
  }
  return false;
}

/* Calls of negative rank stay negative, and zero is a solution for all of them. The rest is
 * well-founded. This is the factorial that stops at n = 0. */
static bool vanishes_below_zero(Examination *examination, const Function *function, Rank rank) {
  Terms *terms = examination->terms;
  if (term_sort(terms, function->call) != SORT_INT)
    return false;
  const Term zero = integer(terms, 0);
  Term hypothesis = term_lt(terms, rank_of(terms, rank, function->call), zero);
  vec_each (edge, examination->edges) {
    const Term vanishes = term_eq(terms, edge->callee.call, zero);
    hypothesis = term_and(terms, hypothesis, term_implies(terms, edge->callee.condition, vanishes));
  }
  return prove(&examination->prover, hypothesis, term_eq(terms, function->body, zero));
}

/* Endless tail calls may all have one value. Where each call adds something and none comes round
 * again, one call of an endless chain may have any value, and that fixes the others. */
static bool has_solution(Examination *examination, const Function *first) {
  if (examination->tail_calls)
    return true;
  vec_each (edge, examination->edges)
    edge->discharged = false;
  vec_each (rank, examination->ranks)
    if (rank->kind == KIND_INT && all_descend(examination, *rank, DESCENT_STRICT) &&
        (examination->additive ||
         (first->group->functions.size == 1 && vanishes_below_zero(examination, first, *rank))))
      return true;
  return false;
}

static void examine_contexts(Examination *examination, const Function *function,
                             const CallGraph *graph) {
  const Terms *terms = examination->terms;
  IdVec subterms = subterms_of(terms, function->body);
  vec_each (subterm, subterms) {
    const TermInfo *info = term_info(terms, *subterm);
    uint32_t callers = 0;
    for (uint32_t i = 0; i < info->arity; i++)
      callers += map_get(&graph->callers, info->args[i]) != 0;
    if (!callers || info->op == OP_AND || info->op == OP_OR ||
        (info->op == OP_ITE && !map_get(&graph->callers, info->args[0])))
      continue;
    examination->tail_calls = false;
    examination->additive &= info->op == OP_ADD && callers == 1;
  }
  vec_free(subterms);
}

static void add_edges(Examination *examination, const Function *function) {
  CallGraph graph = guarded_calls(examination->terms, function->body, &function->group->functions);
  vec_each (call, graph.calls)
    vec_push(examination->edges, (Edge){.caller = function->call, .callee = *call});
  examination->quantified |= graph.quantified;
  examine_contexts(examination, function, &graph);
  call_graph_free(&graph);
}

/* Integer constants of the user's that a condition mentions, which a counter may run up to. */
static IdVec limits_of(const Examination *examination) {
  const Terms *terms = examination->terms;
  Map seen = {0};
  IdVec limits = {0};
  vec_each (edge, examination->edges)
    collect_subterms(terms, edge->callee.condition, &seen, &limits);
  uint32_t kept = 0;
  vec_each (term, limits)
    if (is_user_constant(terms, *term) && term_sort(terms, *term) == SORT_INT)
      limits.data[kept++] = *term;
  limits.size = MIN(kept, (uint32_t)RANKED_CONSTANTS);
  map_free(&seen);
  return limits;
}

static void list_ranks(Examination *examination, Term call) {
  Terms *terms = examination->terms;
  IdVec limits = limits_of(examination);
  for (uint32_t i = 1; i <= RANKED_PARAMETERS; i++) {
    if (argument_of_kind(terms, call, KIND_DATATYPE, i))
      vec_push(examination->ranks, (Rank){.kind = KIND_DATATYPE, .plus = i});
    if (argument_of_kind(terms, call, KIND_BITVEC, i)) {
      vec_push(examination->ranks, (Rank){.kind = KIND_BITVEC, .plus = i});
      vec_push(examination->ranks, (Rank){.kind = KIND_BITVEC, .minus = i});
    }
    if (!argument_of_kind(terms, call, KIND_INT, i))
      continue;
    for (uint32_t j = 0; j < i; j++) {
      vec_push(examination->ranks, (Rank){KIND_INT, i, j, NO_TERM});
      vec_push(examination->ranks, (Rank){KIND_INT, j, i, NO_TERM});
    }
    vec_each (limit, limits) {
      const Term negated = term_sub(terms, integer(terms, 0), *limit);
      vec_push(examination->ranks, (Rank){KIND_INT, i, 0, negated});
      vec_push(examination->ranks, (Rank){KIND_INT, 0, i, *limit});
    }
  }
  vec_free(limits);
}

Totality definition_totality(Definitions *definitions, Symbol symbol) {
  const Function *function = definition_of(definitions, symbol);
  Group *group = function->group;
  if (group->totality != TOTALITY_UNEXAMINED)
    return group->totality;
  Terms *terms = definitions->normalizer.terms;
  Examination examination = {
      .terms = terms,
      .prover = {.terms = terms, .outer = definitions->normalizer.budget},
      .tail_calls = true,
      .additive = true,
  };
  vec_each (member, group->functions)
    add_edges(&examination, definition_of(definitions, *member));
  list_ranks(&examination, function->call);
  group->totality = TOTALITY_UNPROVED;
  if (!examination.quantified && terminates(&examination))
    group->totality = TOTALITY_TERMINATING;
  else if (!examination.quantified && has_solution(&examination, function))
    group->totality = TOTALITY_CONSISTENT;
  prover_free(&examination.prover);
  vec_free(examination.edges);
  vec_free(examination.ranks);
  return group->totality;
}
