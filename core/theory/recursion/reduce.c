#include "theory/recursion/reduce.h"

#include "term/rewrite.h"
#include "term/walk.h"
#include "theory/recursion/calls.h"

enum { UNFOLDING_LIMIT = 1 << 17 };

typedef struct Pass {
  Rebuilder rebuilder;
  Reducer *reducer;
  uint32_t unfoldings;
} Pass;

void reducer_clear(Reducer *reducer) {
  map_free(&reducer->results);
  map_free(&reducer->bodies);
}

static Term known_result(Rebuilder *rebuilder, Term term) {
  if (term_is_value(rebuilder->terms, term) ||
      op_has(term_op(rebuilder->terms, term), TRAIT_BINDER))
    return term;
  return map_get(&((Pass *)rebuilder)->reducer->results, term);
}

static void record_result(Rebuilder *rebuilder, Term term, Term result) {
  Map *results = &((Pass *)rebuilder)->reducer->results;
  map_put(results, term, result);
  if (!map_get(results, result))
    map_put(results, result, result);
}

static bool unfolds(Definitions *definitions, const Function *function, Term call) {
  const Terms *terms = definitions->normalizer.terms;
  if (function->group->recursion == RECURSION_NONE)
    return true;
  if (function->group->recursion == RECURSION_STRUCTURAL)
    return term_op(terms, term_arg(terms, call, function->position)) == OP_CONSTRUCT;
  for (uint32_t i = 0; i < term_arity(terms, call); i++)
    if (!term_is_value(terms, term_arg(terms, call, i)))
      return false;
  return function->group->closed &&
         definition_totality(definitions, function->symbol) == TOTALITY_TERMINATING;
}

static bool may_construct(const Terms *terms, Term term) {
  return term_op(terms, term) == OP_CONSTRUCT || term_op(terms, term) == OP_ITE;
}

/* f(ite(c, a, b)) becomes ite(c, f(a), f(b)), if a branch may have a constructor. */
static Term lift_choice(Terms *terms, const Function *function, Term call) {
  if (function->group->recursion != RECURSION_STRUCTURAL)
    return NO_TERM;
  const TermInfo choice = *term_info(terms, term_arg(terms, call, function->position));
  if (choice.op != OP_ITE ||
      !(may_construct(terms, choice.args[1]) || may_construct(terms, choice.args[2])))
    return NO_TERM;
  const Term then = call_with(terms, call, function->position, choice.args[1]);
  const Term otherwise = call_with(terms, call, function->position, choice.args[2]);
  return term_ite(terms, choice.args[0], then, otherwise);
}

static Term step_call(Pass *pass, Term call) {
  Reducer *reducer = pass->reducer;
  Terms *terms = pass->rebuilder.terms;
  Term body = map_get(&reducer->bodies, call);
  if (body) {
    /* Without a result the body is still being reduced, and has led back to this call. */
    const Term result = known_result(&pass->rebuilder, body);
    return result && !has_long_number(terms, result) ? result : call;
  }
  if (pass->unfoldings >= UNFOLDING_LIMIT || has_long_number(terms, call))
    return call;
  const Function *function = definition_of(reducer->definitions, term_payload(terms, call));
  body = unfolds(reducer->definitions, function, call)
             ? definition_unfold(reducer->definitions, call)
             : lift_choice(terms, function, call);
  if (!body)
    return call;
  pass->unfoldings++;
  map_put(&reducer->bodies, call, body);
  return rebuild_need(&pass->rebuilder, body);
}

/* The condition of an `ite` goes first, since the branch that is not taken may not terminate. */
static Term step(Rebuilder *rebuilder, Term term) {
  Terms *terms = rebuilder->terms;
  const TermInfo info = *term_info(terms, term);
  if (info.op == OP_ITE) {
    const Term condition = rebuild_need(rebuilder, info.args[0]);
    if (!condition)
      return NO_TERM;
    if (condition == TERM_TRUE || condition == TERM_FALSE)
      return rebuild_need(rebuilder, info.args[condition == TERM_TRUE ? 1 : 2]);
  }
  const Term *args = rebuild_arguments(rebuilder, term);
  if (!args)
    return NO_TERM;
  if (!info.arity || !memcmp(args, info.args, info.arity * sizeof(Term)))
    return info.op == OP_RECURSE ? step_call((Pass *)rebuilder, term) : term;
  return info.op == OP_RECURSE ? rebuild_need(rebuilder, term_remake(terms, term, args))
                               : rewrite_like(terms, term, args);
}

Term reduce(Reducer *reducer, Term term) {
  const Normalizer *normalizer = &reducer->definitions->normalizer;
  Pass pass = {{normalizer->terms, normalizer->budget, step, known_result, .record = record_result},
               .reducer = reducer};
  const Term result = rebuild(&pass.rebuilder, term);
  rebuilder_free(&pass.rebuilder);
  return result ? result : term;
}
