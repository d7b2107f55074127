/* Which assertion, and which of its quantifiers, a term of the search came from. */
#ifndef DECORUM_SMTLIB_COMMAND_SOURCES_H
#define DECORUM_SMTLIB_COMMAND_SOURCES_H

#include "smtlib/command/session.h"

/* A quantifier as it was written. The first two are the axioms of the theories, and whatever cannot
 * be traced. */
typedef struct WrittenQuantifier {
  uint32_t formula;
  uint32_t position; /* among those of that formula, from 1 */
  Symbol qid;
  Symbol skolemid;
} WrittenQuantifier;

enum { THEORY_AXIOMS, UNTRACED_QUANTIFIERS };

/* The *formulas* of a check are its assertions and then its written assumptions, numbered from 1.
 * What several have in common belongs to the first. */
typedef struct Sources {
  const Terms *terms;
  uint32_t formula_count;
  Map formula_of; /* by term, as written or as preprocessed */
  VEC(WrittenQuantifier) quantifiers;
  Map quantifier_of; /* by variable */
} Sources;

/* The last check must stand. */
Sources sources_of(const Decorum *session);
void sources_free(Sources *sources);

/* The place in `quantifiers` for the term of a TermCost. */
uint32_t source_of_quantifier(const Sources *sources, Term quantifier);

#endif
