#include "term/normalize.h"

#include "term/folding.h"
#include "term/rewrite.h"
#include "term/substitute.h"
#include "term/walk.h"

typedef struct Pass {
  Rebuilder rebuilder; /* its own results are those of open terms */
  Normalizer *normalizer;
  uint32_t count;
  const Term *from;
  const Term *to;
} Pass;

void normalizer_free(Normalizer *normalizer) {
  map_free(&normalizer->normal_forms);
}

static Map *results_for(Rebuilder *rebuilder, Term term) {
  return term_is_open(rebuilder->terms, term) && !term_is_sentence(rebuilder->terms, term)
             ? &rebuilder->results
             : &((Pass *)rebuilder)->normalizer->normal_forms;
}

static Term known(Rebuilder *rebuilder, Term term) {
  if (term_is_value(rebuilder->terms, term) || term_is_constant(rebuilder->terms, term))
    return term;
  return map_get(results_for(rebuilder, term), term);
}

static void record(Rebuilder *rebuilder, Term term, Term result) {
  map_put(results_for(rebuilder, term), term, result);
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
  const Term result = normalize_instance(pass->normalizer, binder, from.size, from.data, to.data);
  vec_free(from);
  vec_free(to);
  return result;
}

static Term step(Rebuilder *rebuilder, Term term) {
  Terms *terms = rebuilder->terms;
  const Op op = term_op(terms, term);
  if (op_has(op, TRAIT_BINDER) && hides_variables((Pass *)rebuilder, term))
    return step_hiding_binder((Pass *)rebuilder, term);
  if (op == OP_ITE) {
    const Term condition = rebuild_need(rebuilder, term_arg(terms, term, 0));
    if (!condition)
      return NO_TERM;
    if (condition == TERM_TRUE || condition == TERM_FALSE)
      return rebuild_need(rebuilder, term_arg(terms, term, condition == TERM_TRUE ? 1 : 2));
  }
  const Term *args = rebuild_arguments(rebuilder, term);
  if (args && op == OP_CALL)
    return rebuild_need(rebuilder, term_unfold(terms, term_remake(terms, term, args)));
  if (!args || !folding_is_affordable(terms, rebuilder->budget, op, args, term_arity(terms, term)))
    return NO_TERM;
  return rewrite_like(terms, term, args);
}

Term normalize_instance(Normalizer *normalizer, Term term, uint32_t count, const Term *from,
                        const Term *to) {
  Pass pass = {{normalizer->terms, normalizer->budget, step, known, .record = record},
               normalizer,
               count,
               from,
               to};
  for (uint32_t i = 0; i < count; i++)
    map_put(&pass.rebuilder.results, from[i], to[i]);
  const Term result = rebuild(&pass.rebuilder, term);
  rebuilder_free(&pass.rebuilder);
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
