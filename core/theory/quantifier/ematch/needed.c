/* Writing a guide: which instances a refutation needed, as far as that shows without a proof.
 *
 * A clause can have taken part only if conflict analysis has met all its variables, those aside
 * that are fixed. What holds at level 0 is never analysed, so every instance there counts. A guided
 * search has all formulas under a guard, and the guide that it leaves is shorter.
 */
#include "theory/quantifier/ematch/guide.h"

/* A disjunction without a literal is part of the clause. Anything else without one gets the benefit
 * of the doubt. */
static bool is_involved(const Ematcher *ematcher, Term formula) {
  Walk walk = walk_from(ematcher->terms, formula);
  bool involved = true;
  walk_each (term, &walk) {
    const Op op = term_op(ematcher->terms, term);
    const Lit lit = combiner_find_literal(ematcher->combiner, term);
    if (op == OP_NOT || (op == OP_OR && !lit))
      walk_enter(&walk, term);
    else if (lit && !sat_was_involved(ematcher->theory->sat, lit_var(lit)))
      involved = false;
    if (!involved)
      break;
  }
  walk_free(&walk);
  return involved;
}

static bool is_axiom(const Ematcher *ematcher, Term quantifier) {
  return ematcher->schemas.data[map_get(&ematcher->schema_of, quantifier) - 1].is_axiom;
}

/* A needed instance needs those that made its quantifier and the terms that it matched. */
static void close_under_causes(const Ematcher *ematcher, const IdVec *starts, IdVec *waiting,
                               IdVec *needed) {
  while (waiting->size) {
    const uint32_t origin = vec_pop(*waiting);
    if (!origin || ids_get(needed, origin))
      continue;
    ids_set(needed, origin, true);
    const Instance *instance = &ematcher->theory->instances.data[origin];
    const uint32_t start = ids_get(starts, origin);
    vec_push(*waiting, instance->cause);
    vec_push(*waiting, origin_of(ematcher, instance->quantifier));
    for (uint32_t i = 0; start && i < binder_variable_count(ematcher->terms, instance->quantifier);
         i++)
      vec_push(*waiting, origin_of(ematcher, ematcher->guidance->made.data[start + i]));
  }
}

void ematcher_write_guide(Ematcher *ematcher, IdVec *words) {
  Guidance *guidance = ematcher->guidance;
  if (!guidance) /* the session got its cache after this search had begun */
    return;
  const Instance *instances = ematcher->theory->instances.data;
  IdVec starts = {0}; /* by origin: where `made` has its terms */
  IdVec waiting = {0};
  IdVec needed = {0};
  for (uint32_t at = 0; at < guidance->made.size;) {
    const uint32_t origin = guidance->made.data[at++];
    ids_set(&starts, origin, at);
    at += binder_variable_count(ematcher->terms, instances[origin].quantifier);
    if (!is_axiom(ematcher, instances[origin].quantifier) &&
        is_involved(ematcher, instances[origin].lemma))
      vec_push(waiting, origin);
  }
  close_under_causes(ematcher, &starts, &waiting, &needed);
  for (uint32_t origin = 1; origin < needed.size; origin++) {
    const Term quantifier = instances[origin].quantifier;
    if (!needed.data[origin] || !ids_get(&starts, origin) || is_axiom(ematcher, quantifier))
      continue;
    const uint32_t count = binder_variable_count(ematcher->terms, quantifier);
    vec_push(*words, count);
    vec_push(*words, rebuild(&guidance->hashes, quantifier));
    for (uint32_t i = 0; i < count; i++)
      vec_push(*words, rebuild(&guidance->hashes, guidance->made.data[starts.data[origin] + i]));
  }
  vec_free(starts);
  vec_free(waiting);
  vec_free(needed);
}
