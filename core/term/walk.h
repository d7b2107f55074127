/* The two ways over a term, neither of which recurses: visiting its subterms, and computing a
 * result for each from those of its arguments.
 */
#ifndef DECORUM_TERM_WALK_H
#define DECORUM_TERM_WALK_H

#include "term/term.h"
#include "util/budget.h"

/* Visits each term that is pushed once, the latest first. The loop's body says where to go on:
 *
 *   Walk walk = walk_from(terms, root);
 *   walk_each (term, &walk)
 *     if (is_interesting(term))
 *       walk_enter(&walk, term);
 *   walk_free(&walk);
 */
typedef struct Walk {
  const Terms *terms;
  IdVec stack;
  Map seen; /* the terms that have been visited */
} Walk;

static inline void walk_push(Walk *walk, Term term) {
  vec_push(walk->stack, term);
}

static inline Walk walk_from(const Terms *terms, Term root) {
  Walk walk = {.terms = terms};
  walk_push(&walk, root);
  return walk;
}

/* Pushes the term's arguments. */
static inline void walk_enter(Walk *walk, Term term) {
  ids_append(&walk->stack, term_args(walk->terms, term), term_arity(walk->terms, term));
}

/* NO_TERM at the end. */
Term walk_next(Walk *walk);
void walk_free(Walk *walk);

#define walk_each(term, walk) for (Term term = walk_next(walk); term; term = walk_next(walk))

/* Gives each term a result that is not zero: usually another term. A client that needs more state
 * makes this the first member of its own structure.
 */
typedef struct Rebuilder Rebuilder;
struct Rebuilder {
  Terms *terms;
  Budget *budget; /* or NULL */
  /* Returns the term's result. Or it asks for other results first, with rebuild_need or
   * rebuild_arguments, and returns zero; it is then called again once those are there. */
  uint32_t (*step)(Rebuilder *rebuilder, Term term);
  /* Either may be NULL, and then `results` is used. `known` gives zero for a term that has none. */
  uint32_t (*known)(Rebuilder *rebuilder, Term term);
  void (*record)(Rebuilder *rebuilder, Term term, uint32_t result);
  bool failed; /* a step sets it to give up */
  Map results;
  IdVec stack;
  IdVec arguments;
};

/* Zero if the budget stops or a step gives up. Results stay for later calls. */
uint32_t rebuild(Rebuilder *rebuilder, Term term);
void rebuilder_free(Rebuilder *rebuilder);

/* For a step: the result if it is known, and otherwise zero. */
uint32_t rebuild_need(Rebuilder *rebuilder, Term term);

/* The same for several: their results, which last until the next call, or NULL. */
uint32_t *rebuild_all(Rebuilder *rebuilder, const Term *terms, uint32_t count);

static inline uint32_t *rebuild_arguments(Rebuilder *rebuilder, Term term) {
  const TermInfo *info = term_info(rebuilder->terms, term);
  return rebuild_all(rebuilder, info->args, info->arity);
}

#endif
