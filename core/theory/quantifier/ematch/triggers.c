/* Triggers for a quantifier that has none.
 *
 * The candidates are the applications in its body that mention a variable. One is dropped if the
 * body has a larger instance of it, since that would match it again for ever; and so is one that
 * contains a candidate with the same variables. Each that is left and has all the variables is a
 * trigger. If none has, a few are put together. Arithmetic is allowed in a pattern only if nothing
 * else works.
 */
#include "theory/quantifier/ematch/internal.h"

enum { MOST_CANDIDATES = 256, MOST_SIZE = 48 };

/* In the order in which they are tried. */
typedef enum Leniency { PURE, WITH_EXCLUDED, ARITHMETIC_INSIDE, ARITHMETIC_ON_TOP } Leniency;

typedef struct Candidate {
  Term term;
  Variables variables;
  uint32_t size; /* as a tree; MOST_SIZE if it cannot be part of a pattern */
  bool eligible;
  bool covered; /* a part of it is eligible, and has the same variables */
} Candidate;

typedef struct TriggerSearch {
  Terms *terms;
  Term quantifier;
  IdVec subterms;            /* the open ones, arguments first */
  VEC(Candidate) candidates; /* one for each of those */
  Map place;                 /* from 1 */
  IdVec eligible;
} TriggerSearch;

Variables variables_in(const Terms *terms, Term quantifier, Term term) {
  Variables found = 0;
  if (term_op(terms, term) == OP_VARIABLE) {
    for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++)
      found |= (Variables)(term_arg(terms, quantifier, i) == term) << i;
    return found;
  }
  Walk walk = walk_from(terms, term);
  walk_each (part, &walk) {
    if (term_op(terms, part) == OP_VARIABLE)
      found |= variables_in(terms, quantifier, part);
    else if (term_is_open(terms, part))
      walk_enter(&walk, part);
  }
  walk_free(&walk);
  return found;
}

static Candidate *candidate_for(const TriggerSearch *search, Term term) {
  const uint32_t place = map_get(&search->place, term);
  return place ? &search->candidates.data[place - 1] : NULL;
}

static bool is_excluded(const TriggerSearch *search, Term term) {
  const Terms *terms = search->terms;
  const Term annotation = binder_annotation(terms, search->quantifier);
  for (uint32_t i = 1; annotation && i < term_arity(terms, annotation); i++) {
    const Term attribute = term_arg(terms, annotation, i);
    if (term_op(terms, attribute) == OP_NO_PATTERN && term_arg(terms, attribute, 0) == term)
      return true;
  }
  return false;
}

static Candidate assess(const TriggerSearch *search, Term term, Leniency leniency) {
  const Terms *terms = search->terms;
  const Op op = term_op(terms, term);
  Candidate candidate = {.term = term, .size = 1};
  if (op == OP_VARIABLE) {
    candidate.variables = variables_in(terms, search->quantifier, term);
    candidate.size = candidate.variables ? 1 : MOST_SIZE;
    return candidate;
  }
  const bool function = op_has(op, TRAIT_CONGRUENT);
  const bool interpreted = term_sort(terms, term) != SORT_BOOL && op_theory(op) != THEORY_CORE &&
                           !op_has(op, TRAIT_BINDER);
  if (!function && !(interpreted && leniency >= ARITHMETIC_INSIDE))
    candidate.size = MOST_SIZE;
  for (uint32_t i = 0; i < term_arity(terms, term) && candidate.size < MOST_SIZE; i++) {
    const Candidate *part = candidate_for(search, term_arg(terms, term, i));
    candidate.variables |= part ? part->variables : 0;
    candidate.size = MIN(candidate.size + (part ? part->size : 1), (uint32_t)MOST_SIZE);
  }
  candidate.eligible = candidate.size < MOST_SIZE && is_matchable(terms, term) &&
                       (function || leniency == ARITHMETIC_ON_TOP) &&
                       (leniency >= WITH_EXCLUDED || !is_excluded(search, term));
  return candidate;
}

/* The recursion is as deep as the pattern, which is small. */
static bool is_instance(const Terms *terms, Term pattern, Term term, Map *bindings) {
  const TermInfo *a = term_info(terms, pattern);
  const TermInfo *b = term_info(terms, term);
  if (a->op == OP_VARIABLE && !map_get(bindings, pattern) && a->sort == b->sort)
    map_put(bindings, pattern, term);
  if (a->op == OP_VARIABLE || !term_is_open(terms, pattern))
    return term == (a->op == OP_VARIABLE ? map_get(bindings, pattern) : pattern);
  bool same = a->op == b->op && a->payload == b->payload && a->arity == b->arity;
  for (uint32_t i = 0; same && i < a->arity; i++)
    same = is_instance(terms, a->args[i], b->args[i], bindings);
  return same;
}

static bool would_loop(const TriggerSearch *search, const Candidate *candidate) {
  Map bindings = {0};
  bool loops = false;
  vec_each (place, search->eligible) {
    const Candidate *other = &search->candidates.data[*place];
    if (loops || other->size <= candidate->size || other->variables != candidate->variables)
      continue;
    map_clear(&bindings);
    loops = is_instance(search->terms, candidate->term, other->term, &bindings);
  }
  map_free(&bindings);
  return loops;
}

static void find_candidates(TriggerSearch *search, Leniency leniency) {
  vec_clear(search->candidates);
  vec_clear(search->eligible);
  vec_each (term, search->subterms) {
    Candidate candidate = assess(search, *term, leniency);
    candidate.eligible &= search->eligible.size < MOST_CANDIDATES;
    if (candidate.eligible)
      vec_push(search->eligible, search->candidates.size);
    vec_push(search->candidates, candidate);
    map_put(&search->place, *term, search->candidates.size);
  }
  vec_each (candidate, search->candidates) {
    candidate->eligible = candidate->eligible && !would_loop(search, candidate);
    for (uint32_t i = 0;
         candidate->size < MOST_SIZE && i < term_arity(search->terms, candidate->term); i++) {
      const Candidate *part = candidate_for(search, term_arg(search->terms, candidate->term, i));
      candidate->covered |=
          part && (part->eligible || part->covered) && part->variables == candidate->variables;
    }
  }
}

static bool is_minimal(const Candidate *candidate) {
  return candidate->eligible && !candidate->covered;
}

/* The one that adds the most variables; then the one that shares the most; then the smallest. */
static const Candidate *best_addition(const TriggerSearch *search, Variables bound,
                                      const Map *used) {
  const Candidate *best = NULL;
  int best_score = 0;
  vec_each (candidate, search->candidates) {
    const int score =
        MOST_SIZE * (MOST_VARIABLES * __builtin_popcountll(candidate->variables & ~bound) +
                     __builtin_popcountll(candidate->variables & bound)) -
        (int)candidate->size;
    if (is_minimal(candidate) && candidate->variables & ~bound && score > best_score &&
        (bound || !map_get(used, candidate->term))) {
      best = candidate;
      best_score = score;
    }
  }
  return best;
}

/* Each starts with a candidate that the earlier ones lack. */
static void add_multi_patterns(const TriggerSearch *search, Variables all, uint32_t count,
                               IdVec *triggers) {
  Map used = {0};
  for (; count; count--) {
    const uint32_t start = triggers->size;
    Variables bound = 0;
    for (const Candidate *next; (next = best_addition(search, bound, &used));
         bound |= next->variables) {
      vec_push(*triggers, next->term);
      map_add(&used, next->term);
    }
    vec_push(*triggers, NO_TERM);
    if (bound != all)
      triggers->size = start;
  }
  map_free(&used);
}

uint32_t infer_triggers(Terms *terms, Term quantifier, uint32_t multi_patterns, IdVec *triggers) {
  static const uint32_t penalties[] = {0, 0, 4, 9};
  TriggerSearch search = {.terms = terms, .quantifier = quantifier};
  const Variables all = variables_in(terms, quantifier, binder_body(terms, quantifier));
  Walk walk = walk_from(terms, binder_body(terms, quantifier));
  walk_each (term, &walk) {
    if (!term_is_open(terms, term))
      continue;
    vec_push(search.subterms, term);
    if (term_op(terms, term) == OP_ANNOTATED)
      walk_push(&walk, term_arg(terms, term, 0));
    else
      walk_enter(&walk, term);
  }
  walk_free(&walk);
  ids_sort(search.subterms.data, search.subterms.size);
  uint32_t penalty = 0;
  for (int leniency = PURE; all && leniency <= ARITHMETIC_ON_TOP && !triggers->size; leniency++) {
    find_candidates(&search, (Leniency)leniency);
    vec_each (candidate, search.candidates)
      if (is_minimal(candidate) && candidate->variables == all)
        ids_append(triggers, (Term[]){candidate->term, NO_TERM}, 2);
    if (!triggers->size)
      add_multi_patterns(&search, all, multi_patterns, triggers);
    penalty = penalties[leniency];
  }
  vec_free(search.subterms);
  vec_free(search.candidates);
  vec_free(search.eligible);
  map_free(&search.place);
  return penalty;
}
