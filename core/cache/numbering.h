/* The sorts and symbols of some conjuncts, numbered from 1 in order of appearance. Entries speak of
 * them by these numbers, so that whoever has a numbering reads an entry in their own names. */
#ifndef DECORUM_CACHE_NUMBERING_H
#define DECORUM_CACHE_NUMBERING_H

#include "term/term.h"

typedef struct Numbering {
  IdVec sorts; /* by number less one; NO_SORT and NO_SYMBOL where a reader has no counterpart */
  IdVec symbols;
  /* Only for writing. */
  Map sort_numbers;
  Map symbol_numbers;
  Map open_operators; /* see anatomy.h */
} Numbering;

static inline void numbering_free(Numbering *numbering) {
  vec_free(numbering->sorts);
  vec_free(numbering->symbols);
  map_free(&numbering->sort_numbers);
  map_free(&numbering->symbol_numbers);
  map_free(&numbering->open_operators);
}

#endif
