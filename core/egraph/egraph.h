/* Congruence closure with explanations and backtracking.
 *
 * Nodes are merged into classes. A table maps each application's signature, its function and the
 * roots of its arguments, to one node; a merge looks the parents of the smaller class up again and
 * merges those that collide. Entries are only ever added, and popped on backtracking (Nieuwenhuis
 * and Oliveras). Each merge is an edge in a proof forest, so the path between two nodes explains
 * why they are equal, and stays the same for as long as they are.
 *
 * Atoms are nodes too, merged with NODE_TRUE or NODE_FALSE as their literals are assigned. An
 * equality is a commutative application, so disequalities propagate by congruence. A `distinct`
 * applies a private function to each argument, and is false when two of those collide.
 *
 * A class's *label* is a value or a constructor application in it. Classes whose labels have
 * different functions are different; labels with one function have equal arguments.
 *
 * Nodes may be added at any decision level and are never removed. What the table learned about one
 * above the level that the search returns to is worked out again.
 */
#ifndef DECORUM_EGRAPH_EGRAPH_H
#define DECORUM_EGRAPH_EGRAPH_H

#include "infer/infer.h"

typedef uint32_t Node;

enum { NO_NODE = 0, NODE_TRUE = 1, NODE_FALSE = 2 };

typedef enum NodeKind {
  NODE_PLAIN,    /* a leaf or an ordinary application */
  NODE_LABEL,    /* a value or a constructor application */
  NODE_OBSERVER, /* an application that is told when its first argument's class has a label */
  NODE_EQUALITY,
  NODE_DISTINCT,
  NODE_MEMBER, /* the private application for one argument of a `distinct`, whose term it shares */
} NodeKind;

typedef enum ReasonKind {
  BY_LITERAL,
  BY_CONGRUENCE,
  BY_SWAPPED_CONGRUENCE,
  BY_EQUALITY,   /* `left` equals `right` */
  BY_SEPARATION, /* an equality's sides equal `left` and `right`, kept apart by `lit` or labels */
} ReasonKind;

typedef struct Reason {
  ReasonKind kind;
  Lit lit;
  Node left;
  Node right;
} Reason;

typedef struct NodeInfo {
  const Node *args;
  uint32_t arity;
  uint32_t function; /* the same for applications of one operator, payload and sort */
  uint8_t kind;
  bool redundant; /* another node with its signature stands for it, or it has nothing more to say */
  Term term;
  Lit lit;   /* of a Boolean node */
  Node next; /* around its class */
  /* Of a root. */
  Node label;
  uint32_t size;
  uint32_t distinct_bits; /* the true `distinct`s, among the first few, with a member here */
  IdVec parents;          /* applications with an argument here: all but redundant ones, at least */
} NodeInfo;

typedef struct ProofEdge {
  Node target;
  Reason reason;
  uint32_t visited; /* stamps of the explanation that is under way */
  uint32_t explained;
} ProofEdge;

typedef struct Merge {
  Node a;
  Node b;
  Reason reason;
} Merge;

/* See transitivity.c. The owner enables it, and answers `wanted` with egraph_add_equality_atom. */
typedef struct Transitivity {
  bool enabled;
  IdVec wanted;     /* pairs of nodes */
  Map literals;     /* by pair of nodes */
  Map uses;         /* by pair of nodes */
  uint32_t horizon; /* the explanation under way may use the literals before this on the trail */
} Transitivity;

/* A node on a path of the proof forest, and how the path gets there from the hop before. */
typedef struct Hop {
  Node node;
  Node edge; /* the end that holds the edge */
  Lit equal; /* or else this literal, of a transitivity lemma */
} Hop;

typedef void Observer(void *context, Node application, Node label);

typedef struct Egraph {
  Terms *terms;
  Sat *sat;
  Inferences *inferences;
  Observer *observe; /* may call egraph_merge, and nothing else that changes the graph */
  void *context;

  VEC(NodeInfo) nodes;
  IdVec roots;
  VEC(ProofEdge) proofs;
  IdVec node_of_term;
  IdVec node_of_var;
  Map functions;
  uint32_t function_count;
  IdVec distinct_of_bit;
  Arena arena;

  VEC(struct Signature) signatures;
  IdVec buckets;

  /* If asked for: the absorbed and the surviving root of each merge. The reader empties it before
   * the next decision. */
  bool logs_merges;
  IdVec merges;

  VEC(Merge) pending;
  uint32_t pending_head;
  VEC(struct Undo) trail;
  VEC(struct EgraphLevel) levels;
  VEC(struct Undo) detached; /* what backtracking undid and must be done again, latest first */

  IdVec obligations; /* pairs of nodes that the explanation has yet to connect */
  uint32_t stamp;    /* the latest that was given out */
  uint32_t explain_stamp;
  IdVec conflict;
  VEC(Hop) path;
  IdVec descent;
  Transitivity transitivity;

  uint64_t rounds; /* calls of egraph_propagate, in builds that keep assertions */
  uint64_t next_check;
} Egraph;

/* The e-graph implies literals with their node as the tag. */
Egraph *egraph_new(Terms *terms, Inferences *inferences, Observer *observe, void *context);
void egraph_free(Egraph *egraph);

/* A leaf for a term that has no node. */
Node egraph_add(Egraph *egraph, Term term, NodeKind kind);

/* Makes a leaf an application of its term's operator. The term's arguments have nodes. */
void egraph_apply(Egraph *egraph, Node node);

/* Ties a Boolean node to a positive literal of a frozen variable that has no node. */
void egraph_bind(Egraph *egraph, Node node, Lit lit);

/* Queues what a true literal says, if its variable has a node. */
void egraph_assign(Egraph *egraph, Lit lit);

/* Queues a merge that follows from `left` and `right` being in one class. */
void egraph_merge(Egraph *egraph, Rule rule, Node a, Node b, Node left, Node right);

/* Works off the queue, unless it finds a conflict. */
void egraph_propagate(Egraph *egraph);
bool egraph_has_work(const Egraph *egraph);

void egraph_push_level(Egraph *egraph);
void egraph_backtrack(Egraph *egraph, uint32_t level);

/* Appends true literals that put a and b in one class. */
void egraph_explain(Egraph *egraph, Node a, Node b, IdVec *reasons);

/* The same for a literal that the e-graph has implied, with its tag. */
void egraph_explain_literal(Egraph *egraph, Lit lit, Node tag, IdVec *reasons);

/* Lets explanations use a literal that holds just when a and b are equal. */
void egraph_add_equality_atom(Egraph *egraph, Node a, Node b, Lit equal);

/* The equality between these two classes that stands for all others, or NO_NODE. */
Node egraph_find_equality(const Egraph *egraph, Node a, Node b);

/* The node that stands for all applications that are congruent to this one. */
Node egraph_congruent(const Egraph *egraph, Node application);

/* The same for the function of `like` over other arguments, or NO_NODE if there is none. */
Node egraph_find_application(const Egraph *egraph, Node like, const Node *args);

/* One more than the largest node. */
static inline uint32_t egraph_count(const Egraph *egraph) {
  return egraph->nodes.size;
}

/* NO_NODE if the term has none. */
static inline Node egraph_node(const Egraph *egraph, Term term) {
  return ids_get(&egraph->node_of_term, term);
}

/* The result moves when a node is added. */
static inline const NodeInfo *node_info(const Egraph *egraph, Node node) {
  assert(node && node < egraph->nodes.size);
  return &egraph->nodes.data[node];
}

static inline Node node_root(const Egraph *egraph, Node node) {
  return egraph->roots.data[node];
}

static inline bool node_is_root(const Egraph *egraph, Node node) {
  return node_root(egraph, node) == node;
}

static inline bool nodes_equal(const Egraph *egraph, Node a, Node b) {
  return node_root(egraph, a) == node_root(egraph, b);
}

static inline Term node_term(const Egraph *egraph, Node node) {
  return node_info(egraph, node)->term;
}

static inline Op node_op(const Egraph *egraph, Node node) {
  return term_op(egraph->terms, node_term(egraph, node));
}

static inline Sort node_sort(const Egraph *egraph, Node node) {
  return term_sort(egraph->terms, node_term(egraph, node));
}

static inline Node node_arg(const Egraph *egraph, Node node, uint32_t position) {
  assert(position < node_info(egraph, node)->arity);
  return node_info(egraph, node)->args[position];
}

/* The label of the node's class, or NO_NODE. */
static inline Node node_label(const Egraph *egraph, Node node) {
  return node_info(egraph, node_root(egraph, node))->label;
}

/* `member` is each node of the class of `start` in turn. */
#define class_each(member, egraph, start)                                                          \
  for (Node member##_first = (start), member = member##_first; member;                             \
       member = node_info(egraph, member)->next, member = member == member##_first ? 0 : member)

#endif
