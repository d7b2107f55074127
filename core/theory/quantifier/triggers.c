/* Patterns for matching: the smallest applications that mention all the variables, or else a few
 * that do so together. */
#include "theory/quantifier/internal.h"

enum { PATTERN_SIZE_LIMIT = 24, VARIABLE_LIMIT = 32, TRIGGER_LIMIT = 8 };

typedef struct Pattern {
  Term term;
  uint32_t variables; /* those that a match binds, as bits */
  uint32_t size;
  bool minimal; /* none of its arguments is an application that binds as many */
} Pattern;

typedef struct Patterns {
  VEC(Pattern) list;
  Map places; /* from 1 */
} Patterns;

Term shifted_variable(const Terms *terms, Term pattern) {
  if (term_op(terms, pattern) != OP_ADD)
    return term_op(terms, pattern) == OP_VARIABLE ? pattern : NO_TERM;
  Term variable = NO_TERM;
  for (uint32_t i = 0; i < term_arity(terms, pattern); i++) {
    const Term summand = term_arg(terms, pattern, i);
    if (!term_is_open(terms, summand))
      continue;
    if (variable || term_op(terms, summand) != OP_VARIABLE)
      return NO_TERM;
    variable = summand;
  }
  return variable;
}

/* Outside nested quantifiers, arguments first. */
static IdVec open_applications(const Terms *terms, Term body) {
  IdVec applications = {0};
  IdVec stack = {0};
  Map seen = {0};
  vec_push(stack, body);
  while (stack.size) {
    const Term term = vec_pop(stack);
    if (!term_is_open(terms, term) || term_op(terms, term) == OP_FORALL || !map_add(&seen, term))
      continue;
    if (op_has(term_op(terms, term), TRAIT_CONGRUENT))
      vec_push(applications, term);
    ids_append(&stack, term_args(terms, term), term_arity(terms, term));
  }
  ids_sort(applications.data, applications.size);
  vec_free(stack);
  map_free(&seen);
  return applications;
}

static uint32_t variable_bit(const Terms *terms, Term quantifier, Term variable) {
  for (uint32_t i = 0; i < binder_variable_count(terms, quantifier); i++)
    if (term_arg(terms, quantifier, i) == variable)
      return (uint32_t)1 << i;
  return 0;
}

static void add_pattern(const Terms *terms, Term quantifier, Term term, Patterns *patterns) {
  Pattern pattern = {.term = term, .size = 1, .minimal = true};
  for (int pass = 0; pass < 2; pass++) {
    for (uint32_t i = 0; i < term_arity(terms, term); i++) {
      const Term arg = term_arg(terms, term, i);
      const uint32_t place = map_get(&patterns->places, arg);
      const Pattern *inner = place ? &patterns->list.data[place - 1] : NULL;
      if (pass) {
        pattern.minimal &= !inner || inner->variables != pattern.variables;
        continue;
      }
      pattern.variables |=
          inner ? inner->variables : variable_bit(terms, quantifier, shifted_variable(terms, arg));
      pattern.size = MIN(pattern.size + (inner ? inner->size : 1), PATTERN_SIZE_LIMIT);
    }
  }
  vec_push(patterns->list, pattern);
  map_put(&patterns->places, term, patterns->list.size);
}

static bool is_usable(const Pattern *pattern) {
  return pattern->minimal && pattern->variables && pattern->size < PATTERN_SIZE_LIMIT;
}

/* Of the patterns that bind the most of the missing variables, one that shares the most. */
static const Pattern *best_addition(const Patterns *patterns, uint32_t bound) {
  const Pattern *best = NULL;
  int best_score = 0;
  vec_each (pattern, patterns->list) {
    const int score = VARIABLE_LIMIT * __builtin_popcount(pattern->variables & ~bound) +
                      __builtin_popcount(pattern->variables & bound);
    if (is_usable(pattern) && pattern->variables & ~bound && score > best_score) {
      best = pattern;
      best_score = score;
    }
  }
  return best;
}

static bool add_trigger(const Patterns *patterns, const Pattern *first, uint32_t all,
                        IdVec *triggers) {
  const uint32_t start = triggers->size;
  uint32_t bound = 0;
  for (const Pattern *next = first; next; next = best_addition(patterns, bound)) {
    vec_push(*triggers, next->term);
    bound |= next->variables;
  }
  vec_push(*triggers, NO_TERM);
  if (bound != all)
    triggers->size = start;
  return bound == all;
}

void choose_triggers(QuantifierTheory *theory, Quantifier *quantifier) {
  const Terms *terms = theory->terms;
  const uint32_t count = binder_variable_count(terms, quantifier->term);
  quantifier->has_triggers = true;
  if (count >= VARIABLE_LIMIT)
    return;
  const uint32_t all = ((uint32_t)1 << count) - 1;
  IdVec applications = open_applications(terms, binder_body(terms, quantifier->term));
  Patterns patterns = {0};
  vec_each (application, applications)
    add_pattern(terms, quantifier->term, *application, &patterns);
  uint32_t chosen = 0;
  vec_each (pattern, patterns.list)
    if (is_usable(pattern) && pattern->variables == all && chosen < TRIGGER_LIMIT)
      chosen += add_trigger(&patterns, pattern, all, &quantifier->triggers);
  if (!chosen)
    add_trigger(&patterns, best_addition(&patterns, 0), all, &quantifier->triggers);
  vec_free(applications);
  vec_free(patterns.list);
  map_free(&patterns.places);
}
