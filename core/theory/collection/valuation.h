/* The candidate for one sort of collections, while it is being built. */
#ifndef DECORUM_THEORY_COLLECTION_VALUATION_H
#define DECORUM_THEORY_COLLECTION_VALUATION_H

#include "theory/collection/internal.h"

typedef struct Valuation {
  CollectionTheory *collections;
  Combiner *combiner;
  Egraph *egraph;
  Terms *terms;
  Sort sort;
  Term empty;
  IdVec nodes;     /* of the sort */
  IdVec cells;     /* of those */
  Map element_of;  /* a node for each value of an element */
  Map known;       /* by root: the table of its cells */
  Map definitions; /* by root: the operator that it was computed from */
  IdVec valued;    /* roots whose parents have yet to be looked at */
  IdVec entries;
} Valuation;

static inline Term value_of(const Valuation *valuation, Node node) {
  return candidate_value(valuation->combiner, node);
}

/* values.c */
Term known_cells(const Valuation *valuation, Node root);
Term combine_tables(Valuation *valuation, Op op, Term left, Term right);
bool has_operator(const Egraph *egraph, Node root);

/* padding.c */
void pad_classes(Valuation *valuation);

#endif
