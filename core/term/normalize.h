/* From raw terms to normal ones, for theories that make instances during the search.
 *
 * One pass substitutes, unfolds OP_CALL and rewrites. It does not enter a branch of an `ite` whose
 * condition rules it out, and it leaves OP_RECURSE folded.
 */
#ifndef DECORUM_TERM_NORMALIZE_H
#define DECORUM_TERM_NORMALIZE_H

#include "term/term.h"
#include "util/budget.h"

/* Starts as {.terms = terms, .budget = budget}, and borrows both. */
typedef struct Normalizer {
  Terms *terms;
  Budget *budget;
  Map normal_forms; /* of the terms without parameters and variables */
} Normalizer;

void normalizer_free(Normalizer *normalizer);

/* Replaces each free `from[i]`, an OP_PARAMETER or OP_VARIABLE, by the normal term `to[i]`. A
 * variable that is free in a replacement must not be bound inside `term`. NO_TERM if the budget
 * stops. */
Term normalize_instance(Normalizer *normalizer, Term term, uint32_t count, const Term *from,
                        const Term *to);

static inline Term normalize(Normalizer *normalizer, Term term) {
  return normalize_instance(normalizer, term, 0, NULL, NULL);
}

/* The body of the definition that an OP_CALL or OP_RECURSE applies, over its normal arguments. */
Term normalize_unfolding(Normalizer *normalizer, Term application);

#endif
