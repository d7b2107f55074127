/* The state of the arithmetic theory, and what its files offer each other. A function that takes
 * `void *theory` is an entry of the TheorySolver. */
#ifndef DECORUM_THEORY_ARITH_INTERNAL_H
#define DECORUM_THEORY_ARITH_INTERNAL_H

#include "option/trace.h"
#include "theory/arith/arith.h"
#include "theory/arith/choices.h"
#include "theory/arith/distances.h"
#include "theory/arith/integer.h"
#include "theory/arith/nonlinear/nonlinear.h"
#include "theory/arith/rewrite.h"

typedef uint32_t AtomId; /* from one */

typedef enum AtomKind {
  ATOM_AT_MOST, /* the literal is var <= threshold */
  ATOM_EQUAL,   /* the literal is var = threshold */
  ATOM_GUARD,   /* the literal implies var = threshold, and its negation says nothing */
} AtomKind;

typedef struct Atom {
  Delta threshold; /* c, or c - delta for a strict inequality over Real */
  ArithVar var;
  Lit lit;
  AtomKind kind;
  bool optional; /* only lemmas about products contain it, and the search need not decide it */
  AtomId next;   /* on the same Boolean variable; any but the first is a guard */
} Atom;

/* Why a literal was implied: by the bounds that were in force when the stack had `time` of them. */
typedef struct Implication {
  ArithVar var;
  ArithVar slack;  /* the definition that gave `var` its bound; zero for its own */
  uint32_t update; /* or else the path that did; see difference.c */
  uint32_t time;
  uint8_t side;
  bool both_sides;
} Implication;

/* factor * var + offset; `var` is zero for a number. */
typedef struct Affine {
  ArithVar var;
  Rational factor;
  Rational offset;
} Affine;

typedef struct ArithLevel {
  uint32_t bounds;
  uint32_t implications;
  uint32_t disequalities;
  uint32_t assigned;
} ArithLevel;

/* An equality or an ite that wakes with a leaf. */
typedef struct Dependent {
  Term term;
  uint32_t next; /* of the same leaf: an index, from one */
} Dependent;

/* See dormant.c. */
typedef struct Dormancy {
  IdVec literals;         /* by equality, while it is dormant */
  IdVec unshared;         /* those that the e-graph has yet to get */
  IdVec first_dependents; /* by leaf */
  VEC(Dependent) dependents;
  Map values; /* by root, in this final check */
  Rational next_number;
} Dormancy;

/* The vertices whose difference a variable is; the same twice if there are none. */
typedef struct VertexPair {
  uint16_t plus;
  uint16_t minus;
  Distance least; /* threshold among its atoms */
  Distance greatest;
} VertexPair;

/* A graph that is retired takes no more edges, and stays to explain what it has implied. */
typedef enum GraphState { GRAPH_UNBUILT, GRAPH_IN_USE, GRAPH_RETIRED } GraphState;

/* See difference.c. */
typedef struct DifferenceGraph {
  GraphState state;
  Distances distances; /* an edge's reason is its bound; a label is a variable and a side */
  uint32_t vertices;
  VEC(VertexPair) pairs;  /* by variable */
  AtomId atoms;           /* the first that `pairs` does not know */
  int64_t denominator;    /* of every weight */
  BoundId head;           /* the first bound that the graph has not seen */
  BoundId first_non_edge; /* the first that is no edge, or zero */
  IdVec path;
} DifferenceGraph;

/* See bound_atoms.c. */
typedef struct BoundAtoms {
  bool sampling;
  Map sightings; /* by a hash of the bound */
  IdVec added;   /* by variable and side: how many bounds have become atoms */
  VEC(Bound) wanted;
} BoundAtoms;

typedef struct Arith {
  Combiner *combiner;
  Terms *terms;
  const Options *options;
  Sat *sat;
  Simplex simplex;
  Integers integers;
  DifferenceGraph graph;
  BoundAtoms bound_atoms;
  Nonlinear nonlinear;

  IdVec leaf_vars;   /* by term */
  IdVec leaves;      /* by original */
  Map slacks;        /* by the hash of the definition, or the next free key */
  IdVec undefined;   /* new leaves, whose meaning is not encoded yet */
  bool defining;     /* a caller is working through those */
  uint64_t expanded; /* monomials that came out of nested sums */
  IdVec affine_ids;  /* by term whose value is asked for: an index into `affines`, from one */
  VEC(Affine) affines;

  Dormancy dormancy;
  Choices choices;
  Map lifted[3]; /* by operator: from an ite and a numeral to their comparison */
  uint64_t lift_steps;
  uint32_t lifting; /* results of arith_lift that are being registered */

  VEC(Atom) atoms;
  VEC(IdVec) var_atoms; /* by variable, in order of threshold */
  IdVec open_atoms;     /* by variable: how many of its atoms are unassigned */
  IdVec equalities;     /* by variable: how many of its atoms are ATOM_EQUAL */
  IdVec assigned;       /* the variable of each assigned atom, in order */
  IdVec first_atoms;    /* by Boolean variable */
  IdVec guards;         /* by Boolean variable: an equivalent literal that this theory watches */
  IdVec fresh_atoms;    /* not yet compared with the bounds */
  bool makes_optional_atoms;

  VEC(ArithLevel) levels;
  VEC(Implication) implications;
  IdVec disequalities; /* false ATOM_EQUALs */
  uint32_t propagated; /* the bounds below this have implied their atoms */
  IdVec touched;       /* slacks whose definitions may imply something */
  IdVec is_touched;    /* by variable */
  IdVec reasons;

  Rational delta; /* a value for the infinitesimal that suits the assignment; zero if unknown */
  uint64_t pivots_reported;
  uint32_t branches;
  uint64_t binary_check; /* the last check in which integers with two values got atoms */
  uint64_t split_check;  /* the check that `split_rounds` is of */
  uint32_t split_rounds; /* final checks that a disequality failed */
  AtomId unsplit;        /* every equality before it has been split */
  Map enumerated;        /* the literals that enumerate.c has made clauses for */
} Arith;

/* register.c */

Lit arith_register_atom(void *theory, Term atom);

/* For arith_define, whose caller defines the leaf in turn if it is new. */
ArithVar arith_leaf_variable(Arith *arith, Term leaf);

/* Valid until the next call. */
const Affine *arith_affine(Arith *arith, Term term);

/* Takes a combination of variables apart, and frees it. */
Affine arith_affine_of_sum(Arith *arith, Linear *sum);

/* The same for a combination of leaves. Unless `expand`, a sum among them is a variable. */
Affine arith_affine_of_terms(Arith *arith, Linear *sum, bool expand);

/* `b` may be NO_TERM. */
Affine arith_affine_of_difference(Arith *arith, Term a, Term b);
void affine_free(Affine *affine);

/* define.c: says what a leaf of this theory, or an ite, means. */
void arith_define(Arith *arith, Term leaf);

/* dormant.c */

bool arith_is_dormant(const Arith *arith, Term term);

/* A literal that the e-graph alone decides for now, or NO_LIT if a side is awake. */
Lit arith_dormant_equality(Arith *arith, Term equality);

/* For a term that has just been shared. */
bool arith_stays_dormant(Arith *arith, Term term);
void arith_wake_neighbours(Arith *arith, Term leaf);
void arith_share_dormant(Arith *arith);
Term arith_dormant_value(Arith *arith, Node node);
void dormancy_free(Dormancy *dormancy);

/* lift.c: an equivalent formula that compares the branches of an ite, or NO_TERM. */
Term arith_lift(Arith *arith, Term atom);

/* atom.c */

/* The literal of affine <= 0, and of affine = 0. */
Lit arith_at_most_zero(Arith *arith, const Affine *affine);
Lit arith_equals_zero(Arith *arith, const Affine *affine);
Lit arith_bound_literal(Arith *arith, ArithVar var, Side side, const Delta *value);

/* One that this theory watches. */
Lit arith_new_literal(Arith *arith);

/* Makes such a literal, which has no atom yet, mean affine = 0. */
void arith_bind_equality(Arith *arith, Lit lit, const Affine *affine);

/* Makes `condition`, which may be any theory's literal, imply affine = 0. */
void arith_guard(Arith *arith, Lit condition, const Affine *affine);

/* The first position in the variable's atoms whose threshold is not below `value`. */
uint32_t arith_atom_position(const Arith *arith, ArithVar var, const Delta *value);

/* The literal of var = value, or NO_LIT if there is no such atom. */
Lit arith_equality(const Arith *arith, ArithVar var, const Delta *value);

/* Whether that literal is false. */
bool arith_excludes(const Arith *arith, ArithVar var, const Delta *value);

/* Moves a bound by the least amount, one or delta, away from `side`. */
void arith_step_inwards(const Arith *arith, ArithVar var, Side side, Delta *value);

/* propagate.c */

void arith_assign(void *theory, Lit lit);
void arith_propagate(Arith *arith);

/* Runs the simplex, and reports its conflict. True if the assignment satisfies the bounds. */
bool arith_check_bounds(Arith *arith);
void arith_explain(void *theory, Lit lit, uint32_t tag, IdVec *reasons);

/* Appends the literals behind a bound. */
void arith_explain_bound(const Arith *arith, BoundId bound, IdVec *reasons);

/* Reports the conflict of the simplex. */
void arith_conflict(Arith *arith, Rule rule);

/* Implies the atoms that a bound on `why.var` decides and that `weaker`, if any, does not. */
void arith_imply_atoms(Arith *arith, Implication why, const Delta *bound, const Delta *weaker);

/* derive.c: implies atoms by interval reasoning on one definition. */
void arith_derive_bounds(Arith *arith, ArithVar slack);

/* bound_atoms.c */

void bound_atoms_start(Arith *arith);
void bound_atoms_count(Arith *arith, ArithVar var, Side side, const Delta *bound);

/* Makes atoms of the bounds that have been derived often enough. */
void bound_atoms_finish(Arith *arith);
void bound_atoms_free(BoundAtoms *bound_atoms);

/* difference.c */

/* Builds the graph, if that is likely to pay. */
void difference_graph_consider(Arith *arith);
void difference_graph_propagate(Arith *arith);

/* Appends the literals behind a path; see distances_explain. */
void difference_graph_explain(Arith *arith, uint32_t update, Distance surplus, IdVec *reasons);
void difference_graph_backtrack(DifferenceGraph *graph, BoundId size);

/* Gives the simplex an assignment that satisfies the edges. */
void difference_graph_solve(Arith *arith);
void difference_graph_free(DifferenceGraph *graph);

/* Whether the graph stands in for the simplex, whose assignment may then break the bounds. */
static inline bool difference_graph_suffices(const DifferenceGraph *graph) {
  return graph->state == GRAPH_IN_USE && !graph->first_non_edge;
}

/* cut.c: adds a lemma against the fractional value of an integer, if its row gives a good one. */
bool arith_cut(Arith *arith, ArithVar basic);

/* interval.c: reports a conflict if it finds more different integers than fit their bounds. */
void arith_count_intervals(Arith *arith);

/* enumerate.c: adds clauses for the given disequalities whose terms have few values. */
void arith_enumerate(Arith *arith);

/* spread.c */

/* True if the assignment satisfies the disequalities, perhaps after moving it. Splits others. */
bool arith_check_disequalities(Arith *arith);
void arith_spread(void *theory, const Term *shared, uint32_t count);

/* value.c */
Term arith_value(Arith *arith, Term term);
void arith_affine_value(Arith *arith, const Affine *affine, Delta *value);
void arith_variable_value(Arith *arith, ArithVar var, Rational *value);

#endif
