#include "term/substitute.h"

#include "term/walk.h"

static Term known(Rebuilder *rebuilder, Term term) {
  return term_is_open(rebuilder->terms, term) ? map_get(&rebuilder->results, term) : term;
}

static Term step(Rebuilder *rebuilder, Term term) {
  const Term *args = rebuild_arguments(rebuilder, term);
  return args ? term_remake(rebuilder->terms, term, args) : NO_TERM;
}

Term term_substitute(Terms *terms, Term term, uint32_t count, const Term *from, const Term *to) {
  Rebuilder rebuilder = {terms, .step = step, .known = known};
  for (uint32_t i = 0; i < count; i++)
    map_put(&rebuilder.results, from[i], to[i]);
  const Term result = rebuild(&rebuilder, term);
  rebuilder_free(&rebuilder);
  return result;
}

Term *parameters_for(Terms *terms, Term application) {
  const TermInfo info = *term_info(terms, application);
  Term *parameters = memory_allocate(info.arity, sizeof(Term));
  for (uint32_t i = 0; i < info.arity; i++)
    parameters[i] = term_make(terms, OP_PARAMETER, term_sort(terms, info.args[i]), i, 0, NULL);
  return parameters;
}

Term term_unfold(Terms *terms, Term application) {
  const Term body = symbol_info(terms, term_payload(terms, application))->body;
  const uint32_t arity = term_arity(terms, application);
  if (!arity)
    return body;
  Term result = map_get(&terms->unfoldings, application);
  if (result)
    return result;
  Term *parameters = parameters_for(terms, application);
  result = term_substitute(terms, body, arity, parameters, term_args(terms, application));
  free(parameters);
  map_put(&terms->unfoldings, application, result);
  return result;
}
