/* Lessons: the witnesses and arrangements of one search, for the search of a neighbour.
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
#ifndef DECORUM_CACHE_LESSONS_H
#define DECORUM_CACHE_LESSONS_H

#include "cache/bytes.h"
#include "cache/numbering.h"
#include "combine/experience.h"
#include "preprocess/preprocess.h"

typedef struct Lessons {
  Experience experience;
  IdVec premises;     /* NO_TERM for one that the reader does not have */
  IdVec witnesses;    /* literal, witness, literal, witness */
  uint64_t conflicts; /* that it took to learn them */
} Lessons;

void lessons_free(Lessons *lessons);

/* Appends a section. */
void write_lessons(const Lessons *lessons, const Terms *terms, const Preprocessor *preprocessor,
                   Numbering *numbering, Text *entry);

/* Leaves out whatever mentions a term of the writer's formulas that is not in the reader's. */
Lessons read_lessons(Terms *terms, const Preprocessor *preprocessor, Numbering *numbering,
                     Cursor bytes);

#endif
