/* The theories that a program added through decorum_theory.h, as one table of terms has them.
 *
 * Their sorts are declared sorts. Their symbols are of SYMBOL_USER, with the theory's number as
 * `constructor` and their place in its list as `position`. After those places come the theory's
 * *pledges*, one predicate for each sort, which says that the sort has a model of the theory. Each
 * is asserted of one witness, so that a theory counts even where no formula mentions its symbols.
 */
#ifndef DECORUM_TERM_USER_THEORIES_H
#define DECORUM_TERM_USER_THEORIES_H

#include "decorum_theory.h"
#include "term/term.h"

typedef struct UserTheory {
  const DecorumTheory *definition;
  const Sort *sorts;
  const char *const *methods; /* for each sort, as in the plan */
  Symbol first_pledge;        /* the others follow it */
} UserTheory;

/* In the order of combine/plan.h. They live in the table's arena. */
typedef struct UserTheories {
  const UserTheory *all;
  uint32_t count;
} UserTheories;

static inline uint32_t user_theory_count(const Terms *terms) {
  return terms->user_theories ? terms->user_theories->count : 0;
}

static inline const UserTheory *user_theory_at(const Terms *terms, uint32_t number) {
  assert(number < user_theory_count(terms));
  return &terms->user_theories->all[number];
}

static inline bool symbol_is_pledge(const Terms *terms, Symbol symbol) {
  const SymbolInfo *info = symbol_info(terms, symbol);
  return info->position >= user_theory_at(terms, info->constructor)->definition->symbol_count;
}

#endif
