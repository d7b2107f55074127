/* The cache's policy: when a check reads the cache, what it takes, and what it leaves there. How
 * entries are keyed, matched and encoded is the business of cache/.
 *
 * When (consult.c). Consulting takes a pass over all assertions, which a long series of easy checks
 * cannot afford. So it is paid for by a share of the effort that searches take or that verdicts
 * save. A check that finds the account overdrawn searches first, and consults only if that proves
 * hard.
 *
 * What it takes. First the verdicts of the query's parts, and then those of its neighbours; a model
 * is believed only once it has been evaluated. What is left is searched, and starts with the lemmas
 * and phases of the best neighbour, its *source* (lemmas.c, translate.c). A goal with quantifiers
 * is first tried with the instances that a similar one needed (instances.c).
 *
 * What it leaves (remember.c). A model for each part, or a refutation of as few parts as a little
 * work can show to be enough; never `unknown`. A query that is small or was hard also becomes a
 * neighbour, with its lemmas.
 */
#ifndef DECORUM_SOLVER_REUSE_REUSE_H
#define DECORUM_SOLVER_REUSE_REUSE_H

#include "cache/lemmas.h"
#include "cache/neighbour.h"
#include "solver/solver.h"

typedef struct Reuse {
  DecorumCache *cache;
  int64_t debt; /* what the cache has cost, beyond its share of the effort */
  bool has_consulted;

  /* Of the last check. */
  bool answered; /* the results are those below, and not the combiner's */
  bool cached;
  Recollection recollection;
  Solver *rest; /* searched the parts that the recollection lacks, or is NULL */
  Model *model; /* of the recollection alone */
  Domains *domains;

  /* Of a running search. */
  Neighbour *source;
  uint64_t inherited_conflicts;
  uint64_t work_at_load; /* the budget's, when the search began */
} Reuse;

/* consult.c */
Verdict check_with_cache(Solver *solver);
void forget_reuse(Reuse *reuse);

/* remember.c */

/* The work of the last search, in the units of cache/outcome.h, given the live terms before it. */
uint64_t search_effort(const Solver *searcher, uint32_t live_before);

/* Stores what `searcher` found about these parts, which are those of the neighbourhood. */
void remember_search(Solver *searcher, Verdict verdict, uint64_t effort, Query *query,
                     PartSet parts, const Neighbourhood *around);

/* instances.c: check_by_search, after a try with the instances that a similar goal needed. */
Verdict check_with_cached_instances(Solver *solver);

/* lemmas.c: load_combiner, with the lemmas of the source if there is one. */
bool load_with_cached_lemmas(Solver *solver);

/* Its context is a solver that has just answered. */
LemmaWriter write_own_lemmas;

/* translate.c. From now on the combiner keeps the lemmas that a cache may store. */
void combiner_keep_lemmas(Combiner *combiner);

/* After a refutation; see TheorySolver.write_guide. */
void combiner_write_guide(const Combiner *combiner, IdVec *words);

/* After an answer: the clauses and phases. Those with a literal that is no term are left out. */
CachedLemmas combiner_export_lemmas(const Combiner *combiner, SatResult result);

/* Between searches. Both register the terms that are new. */
void combiner_adopt_clause(Combiner *combiner, ClauseKind kind, const uint32_t *signed_terms,
                           uint32_t count);
void combiner_adopt_phase(Combiner *combiner, uint32_t signed_term, double activity, bool firm);

#endif
