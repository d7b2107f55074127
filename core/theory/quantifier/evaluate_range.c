/* The values to try for a variable. */
#include "term/substitute.h"
#include "term/walk.h"
#include "theory/quantifier/evaluate_internal.h"

/* Ranges up to SMALL_RANGE are not worth narrowing. */
enum { SMALL_RANGE = 4, EXACT_HINTS = 4, GUESSED_HINTS = 256, GUESSED_VALUES = 8 };

static bool only_compares(Model *model, const Enumeration *enumeration) {
  return !(features_of(model, enumeration->body) & FEATURE_OPERATOR);
}

/* The variables of the body, and its largest closed terms. */
static void collect_leaves(Model *model, Enumeration *enumeration) {
  Terms *terms = model->terms;
  Walk walk = walk_from(terms, enumeration->body);
  walk_each (term, &walk) {
    if (term_op(terms, term) == OP_CALL)
      walk_push(&walk, term_unfold(terms, term));
    else if (term_is_open(terms, term) && term_op(terms, term) != OP_VARIABLE)
      walk_enter(&walk, term);
    else if (term_sort(terms, term) != SORT_BOOL)
      vec_push(enumeration->probes, term);
  }
  walk_free(&walk);
}

static bool probe(Model *model, Enumeration *enumeration) {
  if (!enumeration->studied && only_compares(model, enumeration))
    collect_leaves(model, enumeration);
  else if (!enumeration->studied)
    collect_guards(model, enumeration);
  enumeration->studied = true;
  for (; enumeration->probed < enumeration->probes.size; enumeration->probed++)
    if (!model_need(model, enumeration->probes.data[enumeration->probed]))
      return false;
  return true;
}

/* A body that only compares cannot tell apart the values that none of its leaves has. */
static void compared_range(Model *model, const Enumeration *enumeration, Sort sort, Range *range) {
  Map taken = {0};
  vec_each (leaf, enumeration->probes) {
    const Term value = model_need(model, *leaf);
    if (value != UNDETERMINED && term_sort(model->terms, value) == sort && map_add(&taken, value))
      vec_push(range->listed, value);
  }
  for (uint64_t number = 0; number < domain_size(model->domains, sort); number++) {
    const Term value = domain_value(model->domains, sort, number);
    if (!map_get(&taken, value)) {
      vec_push(range->listed, value);
      break;
    }
  }
  range->exact = true;
  map_free(&taken);
}

/* Elements that nothing mentions are all alike. Under a linear order they are alike in ascending
 * tuples, which is enough if no quantifier asks for one between two others. */
static uint64_t elements_to_try(Model *model, const Enumeration *enumeration, Sort declared) {
  const Quantifiers *quantifiers = quantifiers_of(model);
  const uint32_t features = features_of(model, enumeration->body);
  const uint32_t mentioned = model_mentioned_elements(model, declared);
  const bool ordered = features & FEATURE_LINEAR;
  if (features & FEATURE_ASYMMETRY || quantifiers->wholes_bound || mentioned == UINT32_MAX ||
      (ordered && features & FEATURE_BINDER))
    return SIZE_INFINITE;
  const uint64_t taken = MAX(mentioned, ids_get(&quantifiers->elements_bound, declared));
  return taken + (ordered ? enumeration->variables.size - enumeration->ranges.size : 1);
}

static void add_hints(const Model *model, Term variable, Range *range) {
  const uint32_t list = map_get(&model->suggestion_lists, variable);
  if (!list)
    return;
  const IdVec *hints = &model->suggestions.data[list - 1];
  if (range->exact && hints->size > EXACT_HINTS)
    return;
  ids_append(&range->listed, hints->data, MIN(hints->size, GUESSED_HINTS));
  range->listed.size = ids_sort_unique(range->listed.data, range->listed.size);
}

/* Whether it is small enough to list when its declared parts have two elements each. */
static bool can_be_small(Terms *terms, Sort sort) {
  Domains *domains = domains_new(terms);
  IdVec parts = {0};
  domain_parts(terms, sort, &parts);
  vec_each (part, parts)
    if (sort_kind(terms, *part) == KIND_DECLARED)
      domain_bound(domains, *part, 2);
  const bool small = domain_size(domains, sort) <= RANGE_LIMIT;
  vec_free(parts);
  domains_free(domains);
  return small;
}

static void guess_range(Model *model, Sort sort, Range *range) {
  range->count = MIN(GUESSED_VALUES, domain_size(model->domains, sort));
  Sweep *sweep = quantifiers_of(model)->enumerations.data[0].sweep;
  if (sweep && !sweep->guessed)
    sweep->guessed = !can_be_small(model->terms, sort);
}

bool find_range(Model *model, Enumeration *enumeration, Term variable, Range *range) {
  const Sort sort = term_sort(model->terms, variable);
  const Sweep *sweep = enumeration->sweep;
  const IdVec *given = sweep && sweep->range ? sweep->range(sweep->context, sort) : NULL;
  if (given) {
    ids_append(&range->listed, given->data, given->size);
    range->exact = true;
    return true;
  }
  uint64_t count = domain_size(model->domains, sort);
  const bool declared = sort_kind(model->terms, sort) == KIND_DECLARED;
  if (declared && !model_elements_fit(model, sort))
    return true;
  if (declared && count > SMALL_RANGE) {
    const uint64_t different = elements_to_try(model, enumeration, sort);
    count = MIN(count, different);
  }
  if (count > SMALL_RANGE) {
    if (!probe(model, enumeration))
      return false;
    if (only_compares(model, enumeration))
      compared_range(model, enumeration, sort, range);
    if (range->exact || guarded_range(model, enumeration, variable, MIN(count, RANGE_LIMIT), range))
      return true;
  }
  if (solved_range(model, enumeration, range))
    return true;
  range->exact = count <= RANGE_LIMIT || (declared && count != SIZE_INFINITE);
  range->count = count;
  if (!range->exact)
    guess_range(model, sort, range);
  add_hints(model, variable, range);
  return true;
}
