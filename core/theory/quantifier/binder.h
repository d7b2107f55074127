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

/* Its OP_ANNOTATED, or NO_TERM. */
static inline Term binder_annotation(const Terms *terms, Term binder) {
  const Term last = term_arg(terms, binder, binder_variable_count(terms, binder));
  return term_op(terms, last) == OP_ANNOTATED ? last : NO_TERM;
}

static inline Term binder_body(const Terms *terms, Term binder) {
  const Term last = term_arg(terms, binder, binder_variable_count(terms, binder));
  return term_op(terms, last) == OP_ANNOTATED ? term_arg(terms, last, 0) : last;
}

#endif
