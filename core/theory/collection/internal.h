#ifndef DECORUM_THEORY_COLLECTION_INTERNAL_H
#define DECORUM_THEORY_COLLECTION_INTERNAL_H

#include "combine/candidate.h"

/* See listing.c. */
typedef struct Listings {
  Map chain_of;   /* by union */
  Map last_of;    /* by chain: the union that ends it so far */
  Map first_with; /* by chain and element: the union that adds it */
} Listings;

typedef struct CollectionTheory {
  Combiner *combiner;
  Terms *terms;
  Egraph *egraph;
  IdVec cells;      /* set.member and bag.count nodes */
  IdVec capacities; /* by node: at most how many collections it contains, or zero if unknown */
  IdVec inclusions; /* differences whose second operand has a capacity */
  Map witnessed;
  Listings listings;
} CollectionTheory;

static inline bool is_cell(Op op) {
  return op == OP_SET_MEMBER || op == OP_BAG_COUNT;
}

static inline bool is_unit(Op op) {
  return op == OP_SET_SINGLETON || op == OP_BAG_MAKE;
}

static inline bool is_empty(Op op) {
  return op == OP_SET_EMPTY || op == OP_BAG_EMPTY;
}

/* Whether a node's operator builds a collection. */
static inline bool is_operator(const Egraph *egraph, Node node) {
  const Op op = node_op(egraph, node);
  return (op_theory(op) == THEORY_SET || op_theory(op) == THEORY_BAG) && !is_cell(op);
}

/* cells.c. Given values, the first two return values. */

/* The cell of a binary operator's result, from those of its operands. */
Term combine_cells(Terms *terms, Op op, Term left, Term right);

/* The cell of (bag x count) at x. */
Term clamp_count(Terms *terms, Term count);

/* Registers the cell of exactly this collection at an element. */
Node cell_node(CollectionTheory *collections, Node element, Node collection);
void define_cell(CollectionTheory *collections, Node cell);

/* listing.c. Each operator is noted after its operands. */
void note_listing(CollectionTheory *collections, Term set);
bool is_listed_member(const Listings *listings, Term element, Term set);
void listings_free(Listings *listings);

/* values.c */
void assign_collection_values(void *theory, Sort sort);

/* capacity.c */

/* How many subbags (bag x count) has; SIZE_INFINITE if that is unknown or large. */
uint64_t unit_bag_capacity(const Terms *terms, Term count);
void note_capacity(CollectionTheory *collections, Node node);
void count_subcollections(CollectionTheory *collections, bool may_merge);

#endif
