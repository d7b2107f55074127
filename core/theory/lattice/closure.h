/* The order that the lattice laws force on the classes of a sort, with a proof of each pair. */
#ifndef DECORUM_THEORY_LATTICE_CLOSURE_H
#define DECORUM_THEORY_LATTICE_CLOSURE_H

#include "combine/candidate.h"

typedef enum Law {
  LAW_DEFINITION, /* of a join, meet, top or bottom */
  LAW_TRANSITIVITY,
  LAW_LEAST_UPPER,    /* `low` is a join of two terms below `high` */
  LAW_GREATEST_LOWER, /* `high` is a meet of two terms above `low` */
} Law;

/* low <= high. Facts are numbered from 1, and a premise of 0 relates a class to itself. */
typedef struct Fact {
  Node low;
  Node high;
  Law law;
  uint32_t premises[2];
} Fact;

/* Classes are numbered from 0. */
typedef struct Closure {
  Egraph *egraph;
  Budget *budget;
  IdVec roots;
  Map class_of_root; /* from 1 */
  uint32_t words;
  uint64_t *above; /* by class, a set of classes with itself in it */
  uint64_t *below;
  VEC(IdVec) uses; /* by class: the joins and meets over it */
  VEC(Fact) facts;
  Map fact_of_pair;
  IdVec cycles; /* facts whose converse came earlier */
} Closure;

/* It stops early if it finds many cycles, or the budget stops. */
Closure closure_of(Combiner *combiner, Sort sort);
void closure_free(Closure *closure);

static inline uint32_t closure_class(const Closure *closure, Node node) {
  return map_get(&closure->class_of_root, node_root(closure->egraph, node)) - 1;
}

/* Appends true literals that make the two nodes of a fact in `cycles` equal. */
void closure_explain_cycle(const Closure *closure, uint32_t fact, IdVec *reasons);

bool closure_has_join(const Closure *closure, uint32_t a, uint32_t b);

#endif
