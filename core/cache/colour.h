/* Colours: hashes of terms that a renaming or reordering leaves as they are.
 *
 * A term's colour comes from those of its operator, sort, symbol and arguments. Refinement gives
 * each symbol and sort a new colour from the places where it occurs, as in the test of Weisfeiler
 * and Leman. Colours only put things in order and find candidates. Equal ones prove nothing.
 */
#ifndef DECORUM_CACHE_COLOUR_H
#define DECORUM_CACHE_COLOUR_H

#include "cache/anatomy.h"

typedef struct Colours {
  const Terms *terms;
  uint64_t *of_terms;
  uint64_t *contexts; /* by term */
  uint64_t *of_names; /* by symbol, and after those by sort */
  uint64_t *uses;     /* likewise */
  uint32_t *stamps;   /* by term, and after those by name */
  uint32_t stamp;
  uint32_t term_count; /* when it was made; later terms cannot be coloured */
  uint32_t symbol_count;
  IdVec nodes; /* the terms in focus, arguments first */
  IdVec names; /* their symbols and sorts */
  Map classes;
} Colours;

Colours colours_new(const Terms *terms);
void colours_free(Colours *colours);

/* Turns to these conjuncts. The next two functions colour all that they contain. */
void colours_focus(Colours *colours, const IdVec *conjuncts);

/* Without refinement. With `spelled`, a symbol's colour comes from its name. */
void colours_paint(Colours *colours, bool spelled);

/* Refines until the conjuncts differ, and sorts them. Symbols that refinement cannot tell apart, or
 * not with bounded work, go by the order of their declarations. */
void colours_order(Colours *colours, IdVec *conjuncts);

static inline uint64_t conjunct_colour(const Colours *colours, Conjunct conjunct) {
  return colours->of_terms[conjunct_term(conjunct)] + (conjunct & 1);
}

/* Ids of equal colour keep their order. */
typedef struct Coloured {
  uint64_t colour;
  uint32_t place;
  uint32_t id;
} Coloured;

void sort_by_colour(Coloured *items, uint32_t count);

#endif
