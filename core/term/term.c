#include "term/term.h"

#include "util/hash.h"

enum { INITIAL_SLOTS = 256, PARENTS_AT_HOME = 2 };

typedef struct TermHome {
  Term parents[PARENTS_AT_HOME];
} TermHome;

static uint32_t stored_count(const TermInfo *info) {
  return op_has((Op)info->op, TRAIT_WORDS) ? info->payload : info->arity;
}

static inline uint32_t hash_term(const TermInfo *info, uint32_t count) {
  assert(info->args || !count);
  uint64_t state = hash_step((uint64_t)info->op << 56, map_pair(info->sort, info->payload));
  for (uint32_t i = 0; i < count; i++)
    state = hash_step(state, info->args[i]);
  return hash_finish(state);
}

static bool same_term(const TermInfo *a, const TermInfo *b, uint32_t count) {
  if (a->op != b->op || a->sort != b->sort || a->payload != b->payload || a->arity != b->arity)
    return false;
  for (uint32_t i = 0; i < count; i++)
    if (a->args[i] != b->args[i])
      return false;
  return true;
}

static inline HashSlot *find_slot(const Terms *terms, const TermInfo *info, uint32_t count,
                                  uint32_t hash) {
  const uint32_t mask = terms->slot_count - 1;
  for (uint32_t index = hash & mask;; index = (index + 1) & mask) {
    HashSlot *slot = &terms->slots[index];
    if (!slot->id || (slot->hash == hash && same_term(&terms->nodes.data[slot->id], info, count)))
      return slot;
  }
}

static uint16_t inherited_traits(const Terms *terms, const TermInfo *info) {
  unsigned all = operator_table[info->op].traits;
  if (all & TRAIT_TEMPLATE)
    return TRAIT_VALUE;
  unsigned any = all;
  for (uint32_t i = 0; i < info->arity; i++) {
    all &= term_info(terms, info->args[i])->traits;
    any |= term_info(terms, info->args[i])->traits;
  }
  return (uint16_t)((all & TRAIT_VALUE) | (any & TRAIT_OPEN));
}

static inline Term *find_place(const Terms *terms, const TermInfo *info, Term *places,
                               uint32_t count) {
  for (uint32_t i = 0; i < count; i++)
    if (!places[i] || same_term(&terms->nodes.data[places[i]], info, info->arity))
      return &places[i];
  return NULL;
}

/* A large hash table misses the processor's cache, so most terms are kept out of it: a constant
 * lies with its symbol, and the first few terms over an argument lie with their newest one. This is
 * the term's place there, or the empty one that it would get, or else NULL. */
static inline Term *find_home(const Terms *terms, const TermInfo *info) {
  if (!info->arity) {
    const bool listed = info->op == OP_APPLY && info->payload < terms->constants.size;
    return listed ? find_place(terms, info, &terms->constants.data[info->payload], 1) : NULL;
  }
  assert(info->args);
  Term newest = NO_TERM;
  for (uint32_t i = 0; i < info->arity; i++)
    newest = MAX(newest, info->args[i]);
  return find_place(terms, info, terms->homes.data[newest].parents, PARENTS_AT_HOME);
}

static Term intern(Terms *terms, TermInfo info) {
  const uint32_t count = stored_count(&info);
  if (info.op == OP_APPLY)
    vec_cover(terms->constants, (size_t)info.payload + 1);
  Term *place = find_home(terms, &info);
  if (!place) {
    const uint32_t hash = hash_term(&info, count);
    HashSlot *slot = find_slot(terms, &info, count, hash);
    terms->slots_used += !slot->id;
    slot->hash = hash;
    place = &slot->id;
  }
  if (*place)
    return *place;
  const Term term = *place = terms->nodes.size;
  info.traits = inherited_traits(terms, &info);
  info.args = arena_copy(&terms->arena, info.args, count * sizeof(Term));
  vec_push(terms->nodes, info);
  vec_push(terms->homes, (TermHome){0});
  if (terms->slots_used > terms->slot_count / 2)
    terms->slots = hash_slots_grow(terms->slots, &terms->slot_count);
  if (info.traits & TRAIT_OPEN && op_has((Op)info.op, TRAIT_BINDER))
    term_note_binder(terms, term);
  return term;
}

Terms *terms_new(void) {
  Terms *terms = NEW(Terms);
  terms->options = &default_options;
  terms->slot_count = INITIAL_SLOTS;
  terms->slots = memory_zeroed(INITIAL_SLOTS, sizeof(HashSlot));
  vec_cover(terms->nodes, 1);
  vec_cover(terms->homes, 1);
  vec_cover(terms->symbols, 1);
  vec_cover(terms->sorts, 1);
  sort_make(terms, KIND_BOOL, 0, NO_SORT);
  sort_make(terms, KIND_INT, 0, NO_SORT);
  sort_make(terms, KIND_REAL, 0, NO_SORT);
  term_make(terms, OP_TRUE, SORT_BOOL, 0, 0, NULL);
  term_make(terms, OP_FALSE, SORT_BOOL, 0, 0, NULL);
  return terms;
}

void terms_free(Terms *terms) {
  if (!terms)
    return;
  vec_each (sort, terms->sorts)
    vec_free(sort->constructors);
  vec_free(terms->nodes);
  vec_free(terms->sorts);
  vec_free(terms->symbols);
  vec_free(terms->homes);
  vec_free(terms->constants);
  free(terms->slots);
  arena_free(&terms->arena);
  vec_free(terms->small_integers);
  map_free(&terms->sort_ids);
  map_free(&terms->tuples);
  map_free(&terms->witnesses);
  map_free(&terms->unfoldings);
  vec_free(terms->free_variables);
  map_free(&terms->free_lists);
  free(terms);
}

Term term_make(Terms *terms, Op op, Sort sort, uint32_t payload, uint32_t arity, const Term *args) {
  assert(!op_has(op, TRAIT_WORDS));
  return intern(terms, (TermInfo){(uint16_t)op, 0, sort, payload, arity, args});
}

Term term_find(const Terms *terms, Op op, Sort sort, uint32_t payload, uint32_t arity,
               const Term *args) {
  const TermInfo info = {(uint16_t)op, 0, sort, payload, arity, args};
  const Term *home = find_home(terms, &info);
  return home ? *home : find_slot(terms, &info, arity, hash_term(&info, arity))->id;
}

Term term_make_words(Terms *terms, Op op, Sort sort, uint32_t count, const uint32_t *words) {
  assert(op_has(op, TRAIT_WORDS));
  return intern(terms, (TermInfo){(uint16_t)op, 0, sort, count, 0, words});
}

Term term_remake(Terms *terms, Term like, const Term *args) {
  TermInfo info = *term_info(terms, like);
  if (!info.arity)
    return like;
  info.args = args;
  return intern(terms, info);
}

Term term_apply(Terms *terms, Symbol symbol, const Term *args) {
  static const Op op_of_kind[] = {
      [SYMBOL_DECLARED] = OP_APPLY,    [SYMBOL_WITNESS] = OP_APPLY,
      [SYMBOL_DEFINED] = OP_CALL,      [SYMBOL_RECURSIVE] = OP_RECURSE,
      [SYMBOL_VARIABLE] = OP_VARIABLE, [SYMBOL_CONSTRUCTOR] = OP_CONSTRUCT,
      [SYMBOL_SELECTOR] = OP_FIELD,    [SYMBOL_USER] = OP_USER,
  };
  const SymbolInfo *info = symbol_info(terms, symbol);
  return term_make(terms, op_of_kind[info->kind], info->range, symbol, info->arity, args);
}

Term term_tuple(Terms *terms, Sort sort, const Term *components) {
  const SortInfo *info = sort_info(terms, sort);
  return info->tuple ? term_apply(terms, info->constructors.data[0], components) : components[0];
}

Term term_witness(Terms *terms, Term origin, uint32_t tag, Sort sort) {
  Term witness = map_get(&terms->witnesses, map_pair(origin, tag));
  if (!witness) {
    const Symbol symbol = symbol_new(terms, SYMBOL_WITNESS, NULL, 0, NULL, sort);
    terms->symbols.data[symbol].body = origin;
    terms->symbols.data[symbol].position = tag;
    witness = term_apply(terms, symbol, NULL);
    map_put(&terms->witnesses, map_pair(origin, tag), witness);
  }
  assert(term_sort(terms, witness) == sort);
  return witness;
}

const Term *term_origins(const Terms *terms, Term term, uint32_t *count) {
  *count = term_op(terms, term) == OP_AT_MOST ? 0 : term_arity(terms, term);
  if (!term_is_constant(terms, term))
    return term_args(terms, term);
  const SymbolInfo *symbol = symbol_info(terms, term_payload(terms, term));
  *count = symbol->kind == SYMBOL_WITNESS && symbol->body;
  return &symbol->body;
}

Term term_at_most(Terms *terms, Sort sort, uint32_t bound) {
  assert(bound && sort_kind(terms, sort) == KIND_DECLARED);
  const Term element = term_element(terms, sort, 0);
  return term_make(terms, OP_AT_MOST, SORT_BOOL, bound, 1, &element);
}
