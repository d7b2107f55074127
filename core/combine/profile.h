/* Where the work of one check went, over all its searches.
 *
 * A profile holds only terms and counts, so it outlives the combiners that add to it. Counting is
 * always on; tracing the terms back to assertions is left until somebody asks.
 */
#ifndef DECORUM_COMBINE_PROFILE_H
#define DECORUM_COMBINE_PROFILE_H

#include "option/trace.h"
#include "term/term.h"

/* Of an atom, or of a quantifier as the search has it. */
typedef struct TermCost {
  Term term; /* NO_TERM for the axioms of the theories */
  uint32_t generation;
  uint64_t instances;
  uint64_t matches;
  uint64_t decisions;
} TermCost;

/* An instance, which was made for a term of the link before it. */
typedef struct ChainLink {
  Term quantifier;     /* as in TermCost */
  uint32_t first_term; /* of `chain_terms`; there is one for each variable */
} ChainLink;

typedef struct Profile {
  VEC(TermCost) costs;
  Map cost_of;          /* by term, from 1 */
  VEC(ChainLink) chain; /* the longest of any search */
  IdVec chain_terms;
  uint32_t searches;
  uint64_t inferences[MODULE_COUNT];
} Profile;

void profile_clear(Profile *profile);
void profile_free(Profile *profile);

/* It lasts until the next call. */
TermCost *profile_cost(Profile *profile, Term term);

/* The links from `first` on repeat their quantifiers `rounds` times, in cycles of `period`. */
typedef struct Loop {
  uint32_t first;
  uint32_t period;
  uint32_t rounds; /* zero if there is no loop */
} Loop;

/* The longest stretch of a chain that repeats. `keys` has a number for each link's quantifier. */
Loop find_loop(const IdVec *keys);

#endif
