/* Finds the conjuncts of a stored query among those of a new one, under one renaming.
 *
 * Names, colours and order suggest the pairs, and each pair is then compared term by term. So the
 * renaming is injective, respects sorts, datatypes and definitions, and turns every conjunct that
 * has a counterpart into exactly that one. It need not be the best one.
 */
#ifndef DECORUM_CACHE_MATCH_H
#define DECORUM_CACHE_MATCH_H

#include "cache/colour.h"

typedef struct Side {
  Colours *colours; /* in focus on the conjuncts */
  const IdVec *conjuncts;
} Side;

/* Each is indexed by what is old, and zero where that has no counterpart. */
typedef struct Renaming {
  IdVec sorts;
  IdVec symbols;
  IdVec conjuncts; /* by position */
} Renaming;

Renaming match_queries(Side old, Side fresh);
void renaming_free(Renaming *renaming);

#endif
