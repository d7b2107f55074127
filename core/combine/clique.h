/* The graph of classes that are known to differ, and large cliques in it. */
#ifndef DECORUM_COMBINE_CLIQUE_H
#define DECORUM_COMBINE_CLIQUE_H

#include "egraph/egraph.h"
#include "util/budget.h"

/* Larger pools of classes are cut down to those with the most disequalities. */
enum { CLIQUE_VERTEX_LIMIT = 4200 };

/* Vertices are numbered by falling degree. */
typedef struct Differences {
  IdVec nodes; /* by vertex: the member that stands for its class */
  uint64_t *rows;
  uint32_t row_words;
} Differences;

/* Leaves out classes that cannot have `least_degree` neighbours. */
Differences differences_of(const Egraph *egraph, const Node *members, uint32_t count,
                           uint32_t least_degree);
void differences_free(Differences *graph);

static inline bool differ(const Differences *graph, uint32_t a, uint32_t b) {
  return graph->rows[(size_t)a * graph->row_words + b / 64] >> (b % 64) & 1;
}

/* Replaces `clique` by the vertices of the largest one found; it stops at `enough`. */
void find_clique(const Differences *graph, uint32_t enough, Budget *budget, IdVec *clique);

/* Appends true literals that make the nodes pairwise different. */
void explain_clique(Egraph *egraph, const Node *nodes, uint32_t count, IdVec *reasons);

#endif
