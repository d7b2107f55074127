/* What instantiation tells the profile of a check. */
#include "theory/quantifier/internal.h"

void profile_match(QuantifierTheory *theory, Term quantifier) {
  profile_cost(combiner_profile(theory->combiner), quantifier)->matches++;
}

void profile_instance(QuantifierTheory *theory, uint32_t number, Term quantifier,
                      const Term *tuple) {
  const uint32_t generation = theory->instances.data[number].generation;
  TermCost *cost = profile_cost(combiner_profile(theory->combiner), quantifier);
  cost->generation = MAX(cost->generation, generation);
  if (generation > theory->instances.data[theory->deepest].generation)
    theory->deepest = number;
  if (number < theory->links.size && theory->links.data[number].first_term)
    return;
  cost->instances++;
  vec_cover(theory->links, (size_t)number + 1);
  vec_cover(theory->link_terms, 1);
  theory->links.data[number] = (ChainLink){quantifier, theory->link_terms.size};
  if (quantifier)
    ids_append(&theory->link_terms, tuple, binder_variable_count(theory->terms, quantifier));
}

void profile_chain(void *state, Profile *profile) {
  QuantifierTheory *theory = state;
  IdVec path = {0};
  for (uint32_t at = theory->deepest; at; at = theory->instances.data[at].cause)
    if (at < theory->links.size && theory->links.data[at].first_term)
      vec_push(path, at);
  theory->deepest = 0;
  if (path.size <= profile->chain.size) {
    vec_free(path);
    return;
  }
  vec_clear(profile->chain);
  vec_clear(profile->chain_terms);
  while (path.size) {
    const ChainLink link = theory->links.data[vec_pop(path)];
    vec_push(profile->chain, (ChainLink){link.quantifier, profile->chain_terms.size});
    if (link.quantifier)
      ids_append(&profile->chain_terms, theory->link_terms.data + link.first_term,
                 binder_variable_count(theory->terms, link.quantifier));
  }
  vec_free(path);
}
