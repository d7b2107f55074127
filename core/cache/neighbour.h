/* Neighbours: earlier queries that resemble this one.
 *
 * Such an entry holds a query in full, with its names, its outcome and its lemmas. It is read into
 * a table of its own and matched against the asker's conjuncts, which gives the numbering for the
 * rest.
 */
#ifndef DECORUM_CACHE_NEIGHBOUR_H
#define DECORUM_CACHE_NEIGHBOUR_H

#include "cache/outcome.h"
#include "cache/sketch.h"

enum { MOST_NEIGHBOURS = 2 };

typedef struct Neighbour {
  Text entry;
  Numbering numbering;
  IdVec counterparts; /* by stored conjunct: the asker's, or zero */
  uint32_t matched;
  uint64_t generation; /* one more than that of its own best neighbour */
  StoredOutcome outcome;
  Cursor lemmas;
} Neighbour;

typedef struct Neighbourhood {
  IdVec conjuncts;
  Sketch sketch;
  Neighbour neighbours[MOST_NEIGHBOURS]; /* the best match first */
  uint32_t count;
} Neighbourhood;

/* Fills a zeroed neighbourhood. */
void neighbourhood_find(Neighbourhood *around, DecorumCache *cache, const Query *query,
                        PartSet parts, Colours *colours);
void neighbourhood_free(Neighbourhood *around);

/* Whether the asker has every conjunct that its refutation used. */
bool neighbour_refutes(const Neighbour *neighbour);

/* Appends a section. */
typedef void LemmaWriter(void *context, Numbering *numbering, Text *entry);

/* Makes the neighbourhood's own conjuncts a neighbour of later ones. `write_lemmas` may be NULL.
 */
void neighbour_store(const Neighbourhood *around, DecorumCache *cache, const Query *query,
                     const Finding *finding, LemmaWriter *write_lemmas, void *context);

#endif
