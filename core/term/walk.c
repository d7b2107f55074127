#include "term/walk.h"

Term walk_next(Walk *walk) {
  while (walk->stack.size) {
    const Term term = vec_pop(walk->stack);
    if (map_add(&walk->seen, term))
      return term;
  }
  return NO_TERM;
}

void walk_free(Walk *walk) {
  vec_free(walk->stack);
  map_free(&walk->seen);
}

static uint32_t known_result(Rebuilder *rebuilder, Term term) {
  return rebuilder->known ? rebuilder->known(rebuilder, term) : map_get(&rebuilder->results, term);
}

uint32_t rebuild_need(Rebuilder *rebuilder, Term term) {
  const uint32_t result = known_result(rebuilder, term);
  if (!result)
    vec_push(rebuilder->stack, term);
  return result;
}

/* They are pushed last to first, and so worked on in order. */
uint32_t *rebuild_all(Rebuilder *rebuilder, const Term *terms, uint32_t count) {
  const uint32_t waiting = rebuilder->stack.size;
  vec_reserve(rebuilder->arguments, (size_t)count + 1);
  for (uint32_t i = count; i-- > 0;)
    rebuilder->arguments.data[i] = rebuild_need(rebuilder, terms[i]);
  return rebuilder->stack.size == waiting ? rebuilder->arguments.data : NULL;
}

/* A step costs more if its term is wide, or if it makes many others, as an unfolding does. */
static uint32_t take_step(Rebuilder *rebuilder, Term term) {
  const Terms *terms = rebuilder->terms;
  const uint32_t before = terms_count(terms);
  const uint32_t result = rebuilder->step(rebuilder, term);
  if (rebuilder->budget)
    budget_spend(rebuilder->budget, term_arity(terms, term) / 4 + terms_count(terms) - before);
  return result;
}

uint32_t rebuild(Rebuilder *rebuilder, Term term) {
  IdVec *stack = &rebuilder->stack;
  assert(!stack->size);
  rebuilder->failed = false;
  uint32_t result = rebuild_need(rebuilder, term);
  while (stack->size) {
    if (rebuilder->failed || (rebuilder->budget && budget_spend(rebuilder->budget, 2))) {
      vec_clear(*stack);
      return 0;
    }
    const Term top = vec_top(*stack);
    result = known_result(rebuilder, top);
    if (!result) {
      result = take_step(rebuilder, top);
      if (!result)
        continue;
      if (rebuilder->record)
        rebuilder->record(rebuilder, top, result);
      else
        map_put(&rebuilder->results, top, result);
    }
    assert(vec_top(*stack) == top);
    stack->size--;
  }
  return result;
}

void rebuilder_free(Rebuilder *rebuilder) {
  map_free(&rebuilder->results);
  vec_free(rebuilder->stack);
  vec_free(rebuilder->arguments);
}
