/* A guide names the instances that the refutation of a similar goal needed.
 *
 * It only orders the matches that the triggers find, and never makes an instance itself: the known
 * ones come at once, and the others wait for a final check. So it proves nothing that the triggers
 * could not. It names terms by hashes of their spelling, which mean the same in the next process,
 * and which an edit elsewhere in the goal leaves alone.
 */
#ifndef DECORUM_THEORY_QUANTIFIER_EMATCH_GUIDE_H
#define DECORUM_THEORY_QUANTIFIER_EMATCH_GUIDE_H

#include "theory/quantifier/ematch/internal.h"

/* A guide's words are, for each instance: the number of its terms, the hash of its quantifier, and
 * the hashes of those terms. */
struct Guidance {
  bool guided;
  Rebuilder hashes;
  IdVec words;
  IdVec older;     /* by where an instance starts: the one before with its quantifier, from 1 */
  Map newest;      /* by a quantifier's hash: where its last instance starts, from 1 */
  Map node_of;     /* by hash */
  uint32_t hashed; /* nodes */
  IdVec made;      /* for each instance of this search: its origin, and then its terms */
};

/* NULL unless the search has a guide, or may have to write one. */
Guidance *guidance_new(Ematcher *ematcher);
void guidance_free(Guidance *guidance);

static inline bool is_guided(const Ematcher *ematcher) {
  return ematcher->guidance && ematcher->guidance->guided;
}

/* Whether the guide lets the match become an instance at once. True if there is no guide. */
bool guide_admits(Ematcher *ematcher, const Match *match);

/* Its place among the matches that wait, the lowest first. Without a guide that is its cost. */
uint32_t guide_rank(Ematcher *ematcher, const Match *match);

/* The match has become a new instance, with this origin. */
void guide_note_instance(Ematcher *ematcher, const Match *match, uint32_t origin);

#endif
