#ifndef DECORUM_THEORY_ORDER_INTERNAL_H
#define DECORUM_THEORY_ORDER_INTERNAL_H

#include "combine/candidate.h"
#include "option/trace.h"

typedef struct Order {
  Op op;
  uint32_t index;
  Sort sort;
  IdVec atoms;
} Order;

/* Between vertices, which are numbered from 0. `lit` is true, and says so of the two nodes. */
typedef struct Edge {
  uint32_t from;
  uint32_t to;
  Node low;
  Node high;
  Lit lit;
  bool strict;
} Edge;

/* The graph of the search: a vertex for each order and term, and edges as on the trail. */
typedef struct Vertex {
  IdVec edges[2]; /* leaving and entering */
  IdVec atoms;
  uint64_t seen[2]; /* the last searches, forwards and backwards, that came here */
  bool strict[2];   /* whether they came by a strict edge */
} Vertex;

typedef struct Atom {
  uint32_t low;
  uint32_t high;
  Lit lit;
  bool linear;
  bool implied; /* by a path, so it needs no edge */
} Atom;

typedef struct Paths {
  VEC(Vertex) vertices;
  Map vertex_of; /* by order and node, from 1 */
  VEC(Atom) atoms;
  IdVec atom_of_var;
  VEC(Edge) edges;
  uint32_t head; /* the first edge whose consequences are not drawn */
  IdVec levels;
  uint64_t searches;
  IdVec found[2];
} Paths;

typedef struct OrderTheory {
  Combiner *combiner;
  Terms *terms;
  Egraph *egraph;
  Sat *sat;
  VEC(Order) orders;
  Paths paths;
  Map separated; /* atoms that are known to hold between equal terms */
} OrderTheory;

/* paths.c */
void paths_add_atom(OrderTheory *orders, uint32_t order, Node node);
void paths_assign(void *theory, Lit lit);
void paths_propagate(void *theory);
void paths_explain(void *theory, Lit lit, uint32_t tag, IdVec *reasons);
void paths_push_level(void *theory);
void paths_backtrack(void *theory, uint32_t level);
void paths_free(Paths *paths);

/* The assigned atoms of one order, with a vertex for each class or for each value. */
typedef struct OrderGraph {
  OrderTheory *orders;
  bool by_value;
  IdVec keys; /* by vertex: its root or value */
  Map vertex_of;
  VEC(Edge) edges;
  VEC(IdVec) leaving;
  IdVec sorted;     /* the vertices in topological order */
  IdVec back_edges; /* those against that order; each is on a cycle */
} OrderGraph;

/* graph.c */
OrderGraph graph_of(OrderTheory *orders, const Order *order, bool by_value);
void graph_free(OrderGraph *graph);
uint32_t graph_vertex(OrderGraph *graph, Node node);

/* Appends the edges of a shortest path, which exists. Returns the work that it took. */
uint32_t graph_find_path(const OrderGraph *graph, uint32_t from, uint32_t to, IdVec *path);

/* Appends true literals by which the path leads from `start` to `end`. Where only the values of two
 * nodes are equal it has them arranged instead, and returns false. */
bool graph_explain_path(const OrderGraph *graph, Node start, const IdVec *path, Node end,
                        IdVec *reasons);

/* check.c */
void check_order(OrderTheory *orders, const Order *order, Model *model);

/* chains.c: acts on chains of at least `length` different terms. */
void add_order_disequalities(OrderTheory *orders, const Order *order, uint64_t length);

#endif
