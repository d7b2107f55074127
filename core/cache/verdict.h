/* Verdicts that a digest finds.
 *
 * A part is put in the order of its colours and written out with numbers for names. Its digest is
 * of those bytes, so two parts with one digest are the same under the bijection between their
 * numberings, whatever the colours were. An entry is about one part, or about several of which one
 * has no model.
 */
#ifndef DECORUM_CACHE_VERDICT_H
#define DECORUM_CACHE_VERDICT_H

#include "cache/cache.h"
#include "cache/colour.h"
#include "cache/outcome.h"

typedef enum Recall { RECALL_NOTHING, RECALL_MODEL, RECALL_REFUTATION } Recall;

/* Gives each part its order, numbering and digest. */
void digest_parts(const DecorumCache *cache, Query *query, Colours *colours);

/* A refutation takes the place of all that the recollection had. */
Recall verdict_recall(DecorumCache *cache, const Query *query, PartSet parts,
                      Recollection *recollection);
void verdict_store(DecorumCache *cache, Query *query, PartSet parts, const Finding *finding);

#endif
