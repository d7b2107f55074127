/* A formula read as a disjunction, raw or normal. */
#ifndef DECORUM_THEORY_QUANTIFIER_BINDER_H
#define DECORUM_THEORY_QUANTIFIER_BINDER_H

#include "term/term.h"

typedef struct Disjunct {
  Term atom; /* any formula but a negation */
  bool negated;
} Disjunct;

typedef VEC(Disjunct) Disjuncts;

/* Appends disjuncts of the formula, or of its negation, without repeats. It looks through
 * negations and calls, and opens nested junctions until it has seen `limit` terms. */
void clause_of(Terms *terms, Term formula, bool negated, uint32_t limit, Disjuncts *disjuncts);

static inline uint32_t binder_variable_count(const Terms *terms, Term binder) {
  return term_arity(terms, binder) - 1;
}

static inline Term binder_body(const Terms *terms, Term binder) {
  return term_arg(terms, binder, binder_variable_count(terms, binder));
}

#endif
