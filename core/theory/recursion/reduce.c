/* A step either returns a term's image, or pushes what it needs first and returns NO_TERM. */
#include "theory/recursion/reduce.h"

#include "term/rewrite.h"
#include "theory/recursion/calls.h"

enum { UNFOLDING_LIMIT = 1 << 17 };

typedef struct Pass {
  Reducer *reducer;
  Terms *terms;
  IdVec stack;
  IdVec arguments;
  uint64_t work;
} Pass;

void reducer_clear(Reducer *reducer) {
  map_free(&reducer->images);
  map_free(&reducer->bodies);
}

static Term need(Pass *pass, Term term) {
  if (term_is_value(pass->terms, term) || op_has(term_op(pass->terms, term), TRAIT_BINDER))
    return term;
  const Term image = map_get(&pass->reducer->images, term);
  if (!image)
    vec_push(pass->stack, term);
  return image;
}

static bool unfolds(Pass *pass, const Function *function, Term call) {
  const Terms *terms = pass->terms;
  if (function->group->recursion == RECURSION_NONE)
    return true;
  if (function->group->recursion == RECURSION_STRUCTURAL)
    return term_op(terms, term_arg(terms, call, function->position)) == OP_CONSTRUCT;
  for (uint32_t i = 0; i < term_arity(terms, call); i++)
    if (!term_is_value(terms, term_arg(terms, call, i)))
      return false;
  return function->group->closed &&
         definition_totality(pass->reducer->definitions, function->symbol) == TOTALITY_TERMINATING;
}

static bool may_construct(const Terms *terms, Term term) {
  return term_op(terms, term) == OP_CONSTRUCT || term_op(terms, term) == OP_ITE;
}

/* A call on a choice with a constructor in it becomes a choice of calls. */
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
  Term body = map_get(&reducer->bodies, call);
  if (body) {
    /* Without an image the body is still being reduced, and has led back to this call. */
    const Term image = need(pass, body);
    pass->stack.size -= !image;
    return image && !has_long_number(pass->terms, image) ? image : call;
  }
  if (pass->work >= UNFOLDING_LIMIT || has_long_number(pass->terms, call))
    return call;
  const Function *function = definition_of(reducer->definitions, term_payload(pass->terms, call));
  body = unfolds(pass, function, call) ? definition_unfold(reducer->definitions, call)
                                       : lift_choice(pass->terms, function, call);
  if (!body)
    return call;
  pass->work++;
  map_put(&reducer->bodies, call, body);
  return need(pass, body);
}

static Term step(Pass *pass, Term term) {
  Terms *terms = pass->terms;
  const TermInfo info = *term_info(terms, term);
  if (info.op == OP_ITE) {
    const Term condition = need(pass, info.args[0]);
    if (!condition)
      return NO_TERM;
    if (condition == TERM_TRUE || condition == TERM_FALSE)
      return need(pass, info.args[condition == TERM_TRUE ? 1 : 2]);
  }
  IdVec *images = &pass->arguments;
  vec_reserve(*images, info.arity);
  bool ready = true;
  bool changed = false;
  for (uint32_t i = info.arity; i-- > 0;) {
    images->data[i] = need(pass, info.args[i]);
    ready &= images->data[i] != NO_TERM;
    changed |= images->data[i] != info.args[i];
  }
  if (!ready)
    return NO_TERM;
  if (info.op != OP_RECURSE)
    return changed ? rewrite_like(terms, term, images->data) : term;
  return changed ? need(pass, term_remake(terms, term, images->data)) : step_call(pass, term);
}

Term reduce(Reducer *reducer, Term term) {
  const Normalizer *normalizer = &reducer->definitions->normalizer;
  Pass pass = {.reducer = reducer, .terms = normalizer->terms};
  need(&pass, term);
  while (pass.stack.size && !budget_spend(normalizer->budget, 2)) {
    const Term top = vec_top(pass.stack);
    const Term known = map_get(&reducer->images, top);
    const Term image = known ? known : step(&pass, top);
    if (!image)
      continue;
    map_put(&reducer->images, top, image);
    if (!map_get(&reducer->images, image))
      map_put(&reducer->images, image, image);
    pass.stack.size--;
  }
  const Term result = pass.stack.size ? term : need(&pass, term);
  vec_free(pass.stack);
  vec_free(pass.arguments);
  return result;
}
