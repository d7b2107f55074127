#include "term/substitute.h"

Term term_substitute(Terms *terms, Term term, uint32_t count, const Term *from, const Term *to) {
  if (!term_is_open(terms, term))
    return term;
  Map images = {0};
  IdVec stack = {0};
  IdVec args = {0};
  for (uint32_t i = 0; i < count; i++)
    map_put(&images, from[i], to[i]);
  vec_push(stack, term);
  while (stack.size) {
    const Term top = vec_top(stack);
    if (map_get(&images, top)) {
      stack.size--;
      continue;
    }
    const uint32_t waiting = stack.size;
    vec_clear(args);
    for (uint32_t i = 0; i < term_arity(terms, top); i++) {
      const Term arg = term_arg(terms, top, i);
      const Term image = term_is_open(terms, arg) ? map_get(&images, arg) : arg;
      vec_push(args, image);
      if (!image)
        vec_push(stack, arg);
    }
    if (stack.size == waiting)
      map_put(&images, top, term_remake(terms, top, args.data));
  }
  const Term result = map_get(&images, term);
  map_free(&images);
  vec_free(stack);
  vec_free(args);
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
