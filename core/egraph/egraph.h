/* Congruence closure with explanations and backtracking. */
#ifndef DECORUM_EGRAPH_EGRAPH_H
#define DECORUM_EGRAPH_EGRAPH_H

#include "sat/sat.h"
#include "term/term.h"

typedef uint32_t Node;
typedef struct Egraph Egraph;

Term node_term(const Egraph *egraph, Node node);

#endif
