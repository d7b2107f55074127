/* What a search can pass on to one in another combiner, in terms instead of literals.
 *
 * A *signed term* is a formula shifted left, with the lowest bit set if it is negated. A list of
 * clauses holds the size of each and then its signed terms.
 */
#ifndef DECORUM_COMBINE_EXPERIENCE_H
#define DECORUM_COMBINE_EXPERIENCE_H

#include "combine/combiner.h"

typedef enum ClauseKind {
  /* These two are valid in the theories alone, or constrain only their own witnesses. */
  CLAUSES_OF_WITNESSES = LIFETIME_WITNESS,
  CLAUSES_OF_ARRANGEMENTS = LIFETIME_ARRANGEMENT,
  /* These follow from the formulas that were asserted without a guard, and from all lemmas. */
  CLAUSES_LEARNED,
  CLAUSE_KINDS,
} ClauseKind;

typedef struct Experience {
  IdVec clauses[CLAUSE_KINDS];
  IdVec phases; /* signed terms as they were last assigned, the most active first */
} Experience;

/* From now on it keeps the lemmas of the first two kinds. */
void combiner_keep_lemmas(Combiner *combiner);

/* After an answer. Clauses with a literal that stands for no term are left out. */
Experience combiner_experience(const Combiner *combiner, SatResult result);
void experience_free(Experience *experience);

/* Between searches. Both register the terms that are new. */
void combiner_adopt_clause(Combiner *combiner, ClauseKind kind, const uint32_t *signed_terms,
                           uint32_t count);
void combiner_adopt_phase(Combiner *combiner, uint32_t signed_term, double activity, bool firm);

#endif
