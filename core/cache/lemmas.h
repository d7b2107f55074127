/* Cached lemmas: the witnesses and arrangements of one search, for the search of a neighbour.
 *
 * They speak of preprocessed formulas, as the combiner saw them, and are read through a renaming
 * that respects sorts and definitions. Any such instance of a valid clause is valid. A learned
 * clause comes with its *premises*, the formulas that its combiner had as facts, and is used only
 * where all of those are facts again. So nothing rests on how either side was preprocessed.
 *
 * Three kinds of made-up constant may occur: preprocessing's aliases, which the combiner takes for
 * ordinary constants, and the witnesses of two containers being different, which mean
 * the same everywhere. A bounded sort's numbered elements, and all other witnesses, never do.
 */
#ifndef DECORUM_CACHE_LEMMAS_H
#define DECORUM_CACHE_LEMMAS_H

#include "cache/bytes.h"
#include "cache/numbering.h"
#include "combine/combiner.h"
#include "preprocess/preprocess.h"

typedef enum ClauseKind {
  /* These two are valid in the theories alone, or constrain only their own witnesses. */
  CLAUSES_OF_WITNESSES = LIFETIME_WITNESS,
  CLAUSES_OF_ARRANGEMENTS = LIFETIME_ARRANGEMENT,
  /* These follow from the formulas that were asserted without a guard, and from all lemmas. */
  CLAUSES_LEARNED,
  CLAUSE_KINDS,
} ClauseKind;

/* A *signed term* is a formula shifted left, with the lowest bit set if it is negated. */
typedef struct CachedLemmas {
  IdVec clauses[CLAUSE_KINDS]; /* the size of each, and then its signed terms */
  IdVec phases;                /* signed terms as they were last assigned, the most active first */
  IdVec premises;              /* NO_TERM for one that the reader does not have */
  IdVec witnesses;             /* literal, witness, literal, witness */
  uint64_t conflicts;          /* that it took to learn them */
} CachedLemmas;

void cached_lemmas_free(CachedLemmas *lemmas);

/* Appends a section. */
void write_lemmas(const CachedLemmas *lemmas, const Terms *terms, const Preprocessor *preprocessor,
                  Numbering *numbering, Text *entry);

/* Leaves out whatever mentions a term of the writer's formulas that is not in the reader's. */
CachedLemmas read_lemmas(Terms *terms, const Preprocessor *preprocessor, Numbering *numbering,
                         Cursor bytes);

#endif
