/* What the e-graph's files share. */
#ifndef DECORUM_EGRAPH_INTERNAL_H
#define DECORUM_EGRAPH_INTERNAL_H

#include "egraph/egraph.h"

/* For up to two arguments the key is their roots; for more it is a hash of them. */
typedef struct Signature {
  uint64_t key;
  uint32_t function;
  Node node;
  uint32_t older; /* the next entry in its bucket; entry 0 is unused */
} Signature;

typedef enum UndoKind {
  UNDO_MERGE,
  UNDO_REDUNDANT,
  UNDO_DISTINCT_BITS,
  UNDO_APPLY,
  UNDO_BIND,
} UndoKind;

typedef struct Undo {
  UndoKind kind;
  Node node; /* of a merge: the root that was absorbed */
  Node a;    /* the ends of its proof edge */
  Node b;
  uint32_t parents; /* what the surviving root had before */
  uint32_t distinct_bits;
  Node label;
} Undo;

typedef struct EgraphLevel {
  uint32_t trail;
  uint32_t signatures;
} EgraphLevel;

enum { FUNCTION_EQUALITY = 1 };

static inline NodeInfo *edit_node(Egraph *egraph, Node node) {
  return &egraph->nodes.data[node];
}

static inline void record_undo(Egraph *egraph, Undo undo) {
  if (egraph->levels.size)
    vec_push(egraph->trail, undo);
}

static inline void queue_merge(Egraph *egraph, Node a, Node b, Reason reason) {
  if (!nodes_equal(egraph, a, b))
    vec_push(egraph->pending, (Merge){a, b, reason});
}

/* The node that has this one's signature; if there is none it is entered, and NO_NODE returned. */
Node signature_enter(Egraph *egraph, Node node);
Node signature_find(const Egraph *egraph, uint32_t function, uint64_t key);
void signatures_truncate(Egraph *egraph, uint32_t size);

void attach_application(Egraph *egraph, Node node);
void attach_literal(Egraph *egraph, Node node);

/* Looks an application up under its arguments' roots. True if it now stands for its signature. */
bool find_congruence(Egraph *egraph, Node node);

/* Queues what follows for an application from the labels and `distinct`s of its arguments. */
void consult_arguments(Egraph *egraph, Node node);

/* transitivity.c: a true literal before the horizon that equates the two, or NO_LIT. */
Lit transitivity_literal(const Egraph *egraph, Node a, Node b);
void transitivity_count_use(Egraph *egraph, Node a, Node b);

/* Appends why a node of a conflict has a truth value. */
void explain_truth(Egraph *egraph, Node node, Node truth, IdVec *reasons);

/* Appends why a merge holds, and why its ends equal `a_end` and `b_end`. */
void explain_merge(Egraph *egraph, const Merge *merge, Node a_end, Node b_end, IdVec *reasons);

/* check_invariants.c, without NDEBUG only: the invariant that is broken, or NULL. The e-graph must
 * have no work and no conflict. */
const char *egraph_broken_invariant(const Egraph *egraph);
void egraph_check_invariants(Egraph *egraph);

#endif
