/* Lambdas, in closure form.
 *
 * The reader splits a lambda into a *template* and the terms that it *captures*, which are the
 * largest subterms of its body that do not depend on the index:
 *
 *   (lambda ((i Int)) (+ (select a i) (f x)))  =  (OP_LAMBDA template a (f x))
 *   template = (OP_TEMPLATE slot0 slot1 slot2 (+ (select slot1 slot0) slot2))
 *
 * Slot 0 is the index, which is a tuple if there are several, and slot k is argument k. A template
 * has no constants, free variables or calls of definitions, so no pass needs to enter it. That
 * makes a lambda an ordinary application: substitution captures no variable, lambdas that differ in
 * their variables' names are one term, and congruence and triggers work on what they capture.
 */
#ifndef DECORUM_THEORY_ARRAY_TEMPLATE_H
#define DECORUM_THEORY_ARRAY_TEMPLATE_H

#include "term/term.h"
#include "util/budget.h"

/* A lambda over at most this many indices has a table as its value, whatever its body. */
enum { LISTED_INDICES = 256 };

static inline Term index_slot(Terms *terms, Sort sort) {
  return term_make(terms, OP_SLOT, sort, 0, 0, NULL);
}

/* One for each argument of the lambda. */
static inline const Term *lambda_slots(const Terms *terms, Term lambda) {
  return term_args(terms, term_arg(terms, lambda, 0));
}

static inline Term lambda_body(const Terms *terms, Term lambda) {
  return lambda_slots(terms, lambda)[term_arity(terms, lambda)];
}

/* What the slots stand for at an index. The caller frees it. */
static inline Term *lambda_fillers(const Terms *terms, Term lambda, Term index) {
  Term *fillers = memory_allocate(term_arity(terms, lambda), sizeof(Term));
  memcpy(fillers, term_args(terms, lambda), term_arity(terms, lambda) * sizeof(Term));
  fillers[0] = index;
  return fillers;
}

#endif
