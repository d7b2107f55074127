/* A step either returns a term's image, or pushes what it needs first and returns NO_TERM. */
#include "term/normalize.h"

#include "term/folding.h"
#include "term/rewrite.h"
#include "term/substitute.h"

typedef struct Pass {
  Normalizer *normalizer;
  uint32_t count;
  const Term *from;
  const Term *to;
  Map open_images;
  IdVec stack;
  IdVec arguments;
} Pass;

void normalizer_free(Normalizer *normalizer) {
  map_free(&normalizer->normal_forms);
}

static Map *images_for(Pass *pass, Term term) {
  return term_is_open(pass->normalizer->terms, term) ? &pass->open_images
                                                     : &pass->normalizer->normal_forms;
}

static Term need(Pass *pass, Term term) {
  const Terms *terms = pass->normalizer->terms;
  if (term_is_value(terms, term) || term_is_constant(terms, term))
    return term;
  const Term image = map_get(images_for(pass, term), term);
  if (!image)
    vec_push(pass->stack, term);
  return image;
}

static bool binds(const Terms *terms, Term binder, Term variable) {
  for (uint32_t i = 0; i + 1 < term_arity(terms, binder); i++)
    if (term_arg(terms, binder, i) == variable)
      return true;
  return false;
}

/* A quantifier meets a copy of itself when a definition is applied to its own result. The copy
 * binds the same variables, and hides them. */
static bool hides_variables(const Pass *pass, Term binder) {
  for (uint32_t i = 0; i < pass->count; i++)
    if (binds(pass->normalizer->terms, binder, pass->from[i]))
      return true;
  return false;
}

/* Each of these nested passes has fewer variables than the one around it. */
static Term step_hiding_binder(Pass *pass, Term binder) {
  IdVec from = {0};
  IdVec to = {0};
  for (uint32_t i = 0; i < pass->count; i++) {
    if (binds(pass->normalizer->terms, binder, pass->from[i]))
      continue;
    vec_push(from, pass->from[i]);
    vec_push(to, pass->to[i]);
  }
  const Term image = normalize_instance(pass->normalizer, binder, from.size, from.data, to.data);
  vec_free(from);
  vec_free(to);
  return image;
}

static Term step_application(Pass *pass, Term term) {
  Terms *terms = pass->normalizer->terms;
  const TermInfo info = *term_info(terms, term);
  IdVec *images = &pass->arguments;
  vec_reserve(*images, info.arity);
  bool ready = true;
  for (uint32_t i = info.arity; i-- > 0;) {
    images->data[i] = need(pass, info.args[i]);
    ready &= images->data[i] != NO_TERM;
  }
  if (!ready)
    return NO_TERM;
  if (info.op == OP_CALL)
    return need(pass, term_unfold(terms, term_remake(terms, term, images->data)));
  Budget *budget = pass->normalizer->budget;
  if (!folding_is_affordable(terms, budget, (Op)info.op, images->data, info.arity))
    return NO_TERM;
  return rewrite_like(terms, term, images->data);
}

static Term step(Pass *pass, Term term) {
  const Terms *terms = pass->normalizer->terms;
  const Op op = term_op(terms, term);
  if (op_has(op, TRAIT_BINDER) && hides_variables(pass, term))
    return step_hiding_binder(pass, term);
  if (op == OP_ITE) {
    const Term condition = need(pass, term_arg(terms, term, 0));
    if (!condition)
      return NO_TERM;
    if (condition == TERM_TRUE || condition == TERM_FALSE)
      return need(pass, term_arg(terms, term, condition == TERM_TRUE ? 1 : 2));
  }
  return step_application(pass, term);
}

Term normalize_instance(Normalizer *normalizer, Term term, uint32_t count, const Term *from,
                        const Term *to) {
  Pass pass = {.normalizer = normalizer, .count = count, .from = from, .to = to};
  for (uint32_t i = 0; i < count; i++)
    map_put(&pass.open_images, from[i], to[i]);
  need(&pass, term);
  while (pass.stack.size && !budget_spend(normalizer->budget, 2)) {
    const Term top = vec_top(pass.stack);
    Term image = map_get(images_for(&pass, top), top);
    if (!image)
      image = step(&pass, top);
    if (image) {
      map_put(images_for(&pass, top), top, image);
      pass.stack.size--;
    }
  }
  const Term result = pass.stack.size ? NO_TERM : need(&pass, term);
  map_free(&pass.open_images);
  vec_free(pass.stack);
  vec_free(pass.arguments);
  return result;
}

Term normalize_unfolding(Normalizer *normalizer, Term application) {
  Terms *terms = normalizer->terms;
  const TermInfo info = *term_info(terms, application);
  Term *parameters = parameters_for(terms, application);
  const Term body = symbol_info(terms, info.payload)->body;
  const Term result = normalize_instance(normalizer, body, info.arity, parameters, info.args);
  free(parameters);
  return result;
}
