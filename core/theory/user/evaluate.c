#include "theory/user/evaluate.h"

#include "term/user_theories.h"

typedef struct UserModel {
  Permutation numbering;
  uint64_t *sizes; /* NULL if the theory has no model */
} UserModel;

typedef VEC(UserModel) Users;

static Users *users_of(Model *model) {
  return model_part(model, THEORY_USER, sizeof(Users));
}

Permutation *model_add_user_theory(Model *model, uint32_t theory) {
  const UserTheory *user = user_theory_at(model->terms, theory);
  vec_cover(*users_of(model), user_theory_count(model->terms));
  UserModel *own = &users_of(model)->data[theory];
  assert(!own->sizes);
  own->sizes = memory_allocate(user->definition->sort_count, sizeof *own->sizes);
  for (uint32_t i = 0; i < user->definition->sort_count; i++)
    own->sizes[i] = domain_size(model->domains, user->sorts[i]);
  model_forget_values(model);
  return &own->numbering;
}

static const Permutation *numbering_of(Model *model, uint32_t theory) {
  const bool has_model = theory < users_of(model)->size && users_of(model)->data[theory].sizes;
  return has_model ? &users_of(model)->data[theory].numbering : NULL;
}

static bool keeps_pledge(Model *model, const SymbolInfo *pledge) {
  const DecorumTheory *theory = user_theory_at(model->terms, pledge->constructor)->definition;
  const uint32_t sort = pledge->position - theory->symbol_count;
  const DecorumTheorySort *allowed = &theory->sorts[sort];
  const uint64_t size = domain_size(model->domains, pledge->domain[0]);
  return size == users_of(model)->data[pledge->constructor].sizes[sort] && size >= allowed->least &&
         (!allowed->most || size <= allowed->most);
}

static Term evaluate(Model *model, Application a) {
  Terms *terms = model->terms;
  const SymbolInfo *symbol = symbol_info(terms, a.payload);
  const DecorumTheory *theory = user_theory_at(terms, symbol->constructor)->definition;
  const Permutation *numbering = numbering_of(model, symbol->constructor);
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

static void release(void *part) {
  Users *users = part;
  vec_each (user, *users) {
    permutation_free(&user->numbering);
    free(user->sizes);
  }
  vec_free(*users);
}

static bool is_first_with(const Terms *terms, uint32_t number, Sort sort) {
  for (uint32_t earlier = 0; earlier < number; earlier++)
    for (uint32_t i = 0; i < user_theory_at(terms, earlier)->definition->sort_count; i++)
      if (user_theory_at(terms, earlier)->sorts[i] == sort &&
          user_theory_at(terms, earlier)->definition->symbol_count)
        return false;
  return true;
}

/* A sort's elements are shown as the first theory with symbols over it numbers them. */
static void number_elements(const Model *model, const void *part, Permutation *shown) {
  const Users *users = part;
  for (uint32_t number = 0; number < users->size; number++) {
    const Map *images = &users->data[number].numbering.images;
    for (uint32_t i = 0; i < images->capacity; i++) {
      const MapEntry entry = images->entries[i];
      if (entry.value && is_first_with(model->terms, number, term_sort(model->terms, entry.value)))
        permutation_set(shown, (Term)entry.key, entry.value);
    }
  }
}

const Semantics user_semantics = {
    .evaluate = evaluate, .release = release, .number_elements = number_elements};
