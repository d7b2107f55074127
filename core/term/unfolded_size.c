/* Each term is represented by a fingerprint of its structure, which takes little memory and
 * leaves nothing in the table of terms. Two terms that share one are counted once. */
#include "term/unfolded_size.h"

#include "term/walk.h"
#include "util/hash.h"

enum { INITIAL_SLOTS = 1024, BATCH_WORDS = 128 };

typedef struct Census {
  const Terms *terms;
  Budget *budget;
  uint64_t *fingerprints; /* by term; of an open one, under the arguments of the present call */
  uint64_t *slots;        /* the set of those that were counted; zero is an empty slot */
  uint64_t slot_count;
  uint64_t count;
  /* Lookups go in batches, so that their misses of the processor's cache overlap. */
  VEC(uint64_t) batch; /* a fingerprint, then a call's definition and arguments, or NO_SYMBOL */
  VEC(uint64_t) calls; /* counted but not unfolded: the arguments, and then the definition */
  Map plan_of_body;    /* from 1 */
  VEC(IdVec) plans;    /* a body's open subterms, arguments first */
} Census;

static uint64_t *home_slot(const Census *census, uint64_t fingerprint) {
  return &census->slots[fingerprint >> 1 & (census->slot_count - 1)];
}

static uint64_t *find_slot(const Census *census, uint64_t fingerprint) {
  uint64_t *slot = home_slot(census, fingerprint);
  while (*slot && *slot != fingerprint)
    slot = slot + 1 < census->slots + census->slot_count ? slot + 1 : census->slots;
  return slot;
}

static void grow_slots(Census *census) {
  uint64_t *old = census->slots;
  const uint64_t old_count = census->slot_count;
  census->slot_count = MAX(2 * old_count, (uint64_t)INITIAL_SLOTS);
  census->slots = memory_zeroed(census->slot_count, sizeof *old);
  for (uint64_t i = 0; i < old_count && !budget_spend(census->budget, 1); i++)
    if (old[i])
      *find_slot(census, old[i]) = old[i];
  free(old);
}

static bool is_new(Census *census, uint64_t fingerprint) {
  if (census->count >= census->slot_count / 4 * 3)
    grow_slots(census);
  uint64_t *slot = find_slot(census, fingerprint);
  const bool fresh = !*slot;
  *slot = fingerprint;
  census->count += fresh;
  return fresh;
}

static void count_batch(Census *census) {
  for (uint32_t next = 0; next < census->batch.size;) {
    const bool fresh = is_new(census, census->batch.data[next++]);
    const Symbol definition = (Symbol)census->batch.data[next++];
    const uint32_t arity = definition ? symbol_info(census->terms, definition)->arity : 0;
    for (uint32_t i = 0; fresh && i < arity; i++)
      vec_push(census->calls, census->batch.data[next + i]);
    if (fresh && definition)
      vec_push(census->calls, definition);
    next += arity;
  }
  vec_clear(census->batch);
}

/* Its arguments have their fingerprints. */
static void note_term(Census *census, Term term) {
  const TermInfo *info = term_info(census->terms, term);
  uint64_t state = hash_step(info->op, info->arity ? map_pair(info->sort, info->payload) : term);
  for (uint32_t i = 0; i < info->arity; i++)
    state = hash_step(hash_step(state, i), census->fingerprints[info->args[i]]);
  const uint64_t fingerprint = census->fingerprints[term] = hash_step(state, info->op) | 1;
  __builtin_prefetch(home_slot(census, fingerprint));
  vec_push(census->batch, fingerprint);
  vec_push(census->batch, info->op == OP_CALL ? info->payload : NO_SYMBOL);
  for (uint32_t i = 0; info->op == OP_CALL && i < info->arity; i++)
    vec_push(census->batch, census->fingerprints[info->args[i]]);
  if (census->batch.size >= BATCH_WORDS)
    count_batch(census);
}

/* Counts the closed subterms, which are the same in every call, and lists the others. */
static const IdVec *plan_for(Census *census, Term body) {
  const uint32_t known = map_get(&census->plan_of_body, body);
  if (known)
    return &census->plans.data[known - 1];
  IdVec plan = {0};
  Walk walk = walk_from(census->terms, body);
  walk_each (term, &walk) {
    if (budget_spend(census->budget, 8))
      break;
    if (term_is_open(census->terms, term) || !census->fingerprints[term]) {
      vec_push(plan, term);
      walk_enter(&walk, term);
    }
  }
  walk_free(&walk);
  const uint32_t size = plan.size ? ids_sort_unique(plan.data, plan.size) : 0;
  plan.size = 0;
  for (uint32_t i = 0; i < size && !budget_spend(census->budget, 2); i++) {
    if (term_is_open(census->terms, plan.data[i]))
      plan.data[plan.size++] = plan.data[i];
    else
      note_term(census, plan.data[i]);
  }
  vec_push(census->plans, plan);
  map_put(&census->plan_of_body, body, census->plans.size);
  return &vec_top(census->plans);
}

static void count_body(Census *census, Term body, const uint64_t *arguments) {
  vec_each (term, *plan_for(census, body)) {
    if (budget_spend(census->budget, 2 + term_arity(census->terms, *term) / 4))
      return;
    if (arguments && term_op(census->terms, *term) == OP_PARAMETER)
      census->fingerprints[*term] = arguments[term_payload(census->terms, *term)];
    else
      note_term(census, *term);
  }
}

bool term_unfolds_beyond(const Terms *terms, Term term, uint64_t limit, Budget *budget) {
  Census census = {terms, budget, .fingerprints = memory_zeroed(terms_count(terms), 8)};
  VEC(uint64_t) arguments = {0};
  grow_slots(&census);
  count_body(&census, term, NULL);
  count_batch(&census);
  const uint64_t allowed = census.count + limit;
  while (census.calls.size && census.count <= allowed && !budget_spend(budget, 1)) {
    const SymbolInfo *definition = symbol_info(terms, (Symbol)vec_pop(census.calls));
    vec_reserve(arguments, (size_t)definition->arity + 1);
    for (uint32_t i = definition->arity; i-- > 0;)
      arguments.data[i] = vec_pop(census.calls);
    count_body(&census, definition->body, arguments.data);
    if (!census.calls.size)
      count_batch(&census);
  }
  vec_free(arguments);
  free(census.fingerprints);
  free(census.slots);
  vec_free(census.batch);
  vec_free(census.calls);
  map_free(&census.plan_of_body);
  vec_each (plan, census.plans)
    vec_free(*plan);
  vec_free(census.plans);
  return census.count > allowed && !budget->stopped;
}
