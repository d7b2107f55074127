#ifndef DECORUM_THEORY_ARRAY_INTERNAL_H
#define DECORUM_THEORY_ARRAY_INTERNAL_H

#include "combine/candidate.h"
#include "option/trace.h"
#include "term/normalize.h"

/* Vertices, incidences and regions are numbered from 1, anew in each final check. */

/* A node at a vertex: a select or constant array, or a store at either of its ends. */
typedef struct Incidence {
  Node node;
  uint32_t next;
} Incidence;

/* The graph is spanned by a forest, whose vertices are listed in depth-first order. */
typedef struct Vertex {
  Node root;
  uint32_t incidences;
  uint32_t component;
  uint32_t parent;
  uint32_t depth;
  Node edge;             /* the store that joins it to its parent */
  uint32_t inner_region; /* for that edge's key: the region on this side */
  uint32_t outer_region; /* and the one on the parent's side */
  Term table;            /* its value, before domain_settle */
  /* Of a search for a path. */
  uint32_t stamp;
  Node arrival;
} Vertex;

typedef struct Region {
  uint32_t leader; /* regions that a cycle joins are united */
  Node index;      /* one that has its key */
  Node read;       /* the first, if any */
} Region;

typedef struct Component {
  uint32_t first; /* its vertices, as a range of `order` */
  uint32_t end;
  uint32_t first_region; /* the regions of its first vertex, one for each of its keys */
  uint32_t end_region;
  Node constant; /* a constant array in it, if any */
} Component;

/* Two nodes that read one cell and disagree. */
typedef struct Clash {
  Node first;
  Node second;
  Node index;
} Clash;

typedef struct Lambdas {
  IdVec nodes;
  IdVec reads;        /* the selects whose array is one of those, each of which has its lemma */
  uint32_t originals; /* how many of the lambdas no reduction made */
  Map depths;         /* by term: how many nested reductions it took to make it */
  Map generics;       /* by index sort: its generic index */
  Normalizer normalizer;
  uint64_t check; /* the next field counts within this one */
  uint32_t guesses;
  Map reduced;  /* of a final check: pairs of a lambda and a key */
  IdVec wanted; /* pairs of a lambda's node and the term of an index */
} Lambdas;

typedef struct ArrayTheory {
  Combiner *combiner;
  Terms *terms;
  Egraph *egraph;
  IdVec arrays;     /* nodes of an array sort */
  IdVec operations; /* selects, stores and constant arrays */
  Map witnessed;    /* equalities */
  Lambdas lambdas;

  IdVec vertex_of; /* by root */
  VEC(Vertex) vertices;
  VEC(Incidence) incidences;
  VEC(Region) regions;
  VEC(Component) components;
  IdVec order;
  IdVec region_of_key; /* by key: the region that the walk of the forest is in */
  VEC(Clash) clashes;
  uint32_t stamp;
  IdVec entries; /* scratch */
} ArrayTheory;

static inline Vertex *vertex_at(const ArrayTheory *arrays, uint32_t vertex) {
  return &arrays->vertices.data[vertex];
}

static inline uint32_t vertex_of(const ArrayTheory *arrays, Node array) {
  return arrays->vertex_of.data[node_root(arrays->egraph, array)];
}

static inline const Component *component_of(const ArrayTheory *arrays, Node array) {
  return &arrays->components.data[vertex_at(arrays, vertex_of(arrays, array))->component - 1];
}

/* The array that an operation reads, and the cell that it finds there. */
static inline Node read_array(const Egraph *egraph, Node read) {
  return node_op(egraph, read) == OP_SELECT ? node_arg(egraph, read, 0) : read;
}

static inline Node read_cell(const Egraph *egraph, Node read) {
  const Op op = node_op(egraph, read);
  return op == OP_SELECT ? read : node_arg(egraph, read, op == OP_STORE ? 2 : 0);
}

static inline bool reads_disagree(const ArrayTheory *arrays, Node a, Node b) {
  return candidate_key(arrays->combiner, read_cell(arrays->egraph, a)) !=
         candidate_key(arrays->combiner, read_cell(arrays->egraph, b));
}

/* The vertex at the other end of a store. */
static inline uint32_t across(const ArrayTheory *arrays, Node store, uint32_t vertex) {
  const uint32_t result = vertex_of(arrays, store);
  return result == vertex ? vertex_of(arrays, node_arg(arrays->egraph, store, 0)) : result;
}

/* regions.c: builds the graph and its regions, and lists the clashes. */
void find_regions(ArrayTheory *arrays);
Node region_read(ArrayTheory *arrays, uint32_t region);

/* lemmas.c */
/* A select on exactly this array, which rewriting might move down its stores. */
Node select_node(ArrayTheory *arrays, Node array, Node index);
void refute_clashes(ArrayTheory *arrays);
void reconcile_constants(ArrayTheory *arrays);

/* Whether each of the sort's values is a term that means the same in every model. */
bool has_plain_values(const Terms *terms, Sort sort);

/* Appends terms for all `count` values of a finite sort. It may add nodes. */
void list_indices(ArrayTheory *arrays, Sort sort, uint32_t count, IdVec *indices);

/* lambda.c */
bool lambda_matters(const ArrayTheory *arrays, Node lambda);
void register_lambda(ArrayTheory *arrays, Node lambda);
void reduce_select(ArrayTheory *arrays, Node select);
void inherit_depth(ArrayTheory *arrays, Term witness, Node a, Node b);
void propagate_reads(ArrayTheory *arrays);
void lambdas_free(Lambdas *lambdas);

/* Queues a select from the lambda, unless it has one at that key; true if it did. */
bool want_read(ArrayTheory *arrays, Node lambda, Node index);
void add_wanted_reads(ArrayTheory *arrays);

/* lambda_model.c */
void check_lambdas(void *theory, Model *model);

/* The index that stands for all that nothing reads, or NO_NODE if the sort has none. */
Node generic_index(ArrayTheory *arrays, Sort sort);

/* values.c */
void assign_array_values(void *theory, Sort sort);

#endif
