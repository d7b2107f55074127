#include "theory/user/evaluate.h"

#include "model/model_internal.h"
#include "term/user_theories.h"

typedef struct UserModel {
  Permutation numbering;
  uint64_t *sizes; /* NULL if the theory has no model */
} UserModel;

Permutation *model_add_user_theory(Model *model, uint32_t theory) {
  const UserTheory *user = user_theory_at(model->terms, theory);
  vec_cover(model->users, user_theory_count(model->terms));
  UserModel *own = &model->users.data[theory];
  assert(!own->sizes);
  own->sizes = memory_allocate(user->definition->sort_count, sizeof *own->sizes);
  for (uint32_t i = 0; i < user->definition->sort_count; i++)
    own->sizes[i] = domain_size(model->domains, user->sorts[i]);
  model_forget_values(model);
  return &own->numbering;
}

const Permutation *model_user_numbering(const Model *model, uint32_t theory) {
  const bool has_model = theory < model->users.size && model->users.data[theory].sizes;
  return has_model ? &model->users.data[theory].numbering : NULL;
}

static bool keeps_pledge(Model *model, const SymbolInfo *pledge) {
  const DecorumTheory *theory = user_theory_at(model->terms, pledge->constructor)->definition;
  const uint32_t sort = pledge->position - theory->symbol_count;
  const DecorumTheorySort *allowed = &theory->sorts[sort];
  const uint64_t size = domain_size(model->domains, pledge->domain[0]);
  return size == model->users.data[pledge->constructor].sizes[sort] && size >= allowed->least &&
         (!allowed->most || size <= allowed->most);
}

Term evaluate_user(Model *model, Application a) {
  Terms *terms = model->terms;
  const SymbolInfo *symbol = symbol_info(terms, a.payload);
  const DecorumTheory *theory = user_theory_at(terms, symbol->constructor)->definition;
  const Permutation *numbering = model_user_numbering(model, symbol->constructor);
  if (!numbering)
    return UNDETERMINED;
  if (symbol_is_pledge(terms, a.payload))
    return term_bool(keeps_pledge(model, symbol));
  uint32_t *arguments = memory_allocate(a.arity, sizeof *arguments);
  for (uint32_t i = 0; i < a.arity; i++)
    arguments[i] = term_payload(terms, permutation_image(numbering, a.args[i]));
  uint32_t result = 0;
  const bool given = theory->evaluate(theory->context, symbol->position, arguments, &result);
  free(arguments);
  if (!given || result >= domain_size(model->domains, a.sort))
    return UNDETERMINED;
  if (a.sort == SORT_BOOL)
    return term_bool(result);
  return permutation_origin(numbering, term_element(terms, a.sort, result));
}

void free_user_theories(Model *model) {
  vec_each (user, model->users) {
    permutation_free(&user->numbering);
    free(user->sizes);
  }
  vec_free(model->users);
}
