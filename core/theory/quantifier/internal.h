#ifndef DECORUM_THEORY_QUANTIFIER_INTERNAL_H
#define DECORUM_THEORY_QUANTIFIER_INTERNAL_H

#include "combine/bounds.h"
#include "combine/candidate.h"
#include "term/normalize.h"
#include "theory/quantifier/binder.h"
#include "theory/quantifier/evaluate.h"

/* A term's *generation* is how many instances it took to make, one on top of another. Whatever
 * is made of a sort's elements has at least this one. */
enum { ELEMENT_GENERATION = 1 << 24 };

typedef struct Quantifier {
  Term term;
  Lit lit;
  bool reduced;         /* simpler formulas say all that it says when it is true */
  Term counterexample;  /* its negated body over witnesses, once it has been false */
  IdVec consequences;   /* the formulas that it implies, as far as they have quantifiers */
  uint32_t instances;   /* how many */
  bool studied;         /* the next four are known */
  IdVec ground_terms;   /* worth trying for its variables */
  IdVec produced_sorts; /* the declared sorts of which an instance may make new terms */
  IdVec functions;
  bool recursive;
  bool has_triggers; /* they have been chosen */
  IdVec triggers;    /* lists of patterns, each ended by NO_TERM */
} Quantifier;

typedef enum Fragment {
  FRAGMENT_STRATIFIED,
  FRAGMENT_FINITE, /* every variable has finitely many values, under the present bounds */
  FRAGMENT_MIXED,  /* stratified once the bounded sorts are left out */
  FRAGMENT_UNDECIDED,
} Fragment;

enum { EFFORT_PER_INSTANCE = 4 };

typedef enum Mode { MODE_OPEN, MODE_FINITE, MODE_EXHAUSTED } Mode;

/* Where one search stands. A unit of effort is some microseconds of work, but is counted, not
 * timed. */
typedef struct Strategy {
  uint64_t check_number;
  Mode mode;
  uint32_t cycle;      /* how often the finite mode has been left */
  uint32_t generation; /* the last that is at hand */
  uint32_t size;       /* that the finite mode tries */
  uint64_t effort;     /* in this mode */
  uint64_t first_allowance;
  uint64_t search_effort; /* at its start */
  bool patient;           /* the finite mode has no allowance */
  bool closing;           /* it tries one size only */
  IdVec sorts;            /* that it bounds */
  IdVec insisted;         /* literals that are decided before all others */
  bool restarted;         /* since they were chosen */
} Strategy;

typedef struct AxiomTheory {
  Combiner *combiner;
  Terms *terms;
  Egraph *egraph;
  Sat *sat;
  Budget *budget;
  Normalizer normalizer;
  VEC(Quantifier) quantifiers; /* they move when a formula is registered */
  Map number_of;               /* of a quantifier's term, from 1 */
  Map tuples;                  /* hashes of the instances made */
  Map generations;             /* plus one */
  Map formula_parts;           /* the open parts of assertions and consequences */
  IdVec largest_bounds;        /* by sort: the largest size that the finite mode has tried */
  IdVec bounded_sorts;         /* those that have one */
  Lit anchor;                  /* the first decision of the search; it means nothing */
  Strategy strategy;

  /* The numbers of the quantifiers that matter in this final check. */
  IdVec true_ones;
  IdVec false_ones;
} AxiomTheory;

static inline Quantifier *quantifier_at(const AxiomTheory *axioms, uint32_t number) {
  return &axioms->quantifiers.data[number];
}

/* instance.c */
uint32_t generation_of(AxiomTheory *axioms, Term term);
void add_consequence(AxiomTheory *axioms, uint32_t number, Rule rule, Term consequence);
void add_counterexample(AxiomTheory *axioms, uint32_t number);
Term counterexample_witness(Terms *terms, Term quantifier, uint32_t position);

/* One closed term for each variable. True if the instance is new. */
bool add_instance(AxiomTheory *axioms, uint32_t number, const Term *tuple, uint32_t generation);

/* reduce.c */
void reduce_quantifier(AxiomTheory *axioms, uint32_t number);

/* relevance.c. The second fills `true_ones` and `false_ones`. */
void note_formula(AxiomTheory *axioms, Term formula);
void find_relevant_quantifiers(AxiomTheory *axioms);

/* fragment.c. The first appends the declared sorts that the true quantifiers range over. */
void collect_quantified_sorts(AxiomTheory *axioms, IdVec *sorts);
Fragment fragment_of(AxiomTheory *axioms);

/* Terms for the values of one candidate. */
typedef struct Naming {
  AxiomTheory *axioms;
  Model *model;
  Fragment fragment;
  Map of_value;
  Map list_of_sort; /* from 1 */
  VEC(IdVec) at_hand;
  bool held_back; /* some term is of too late a generation */
  IdVec unnamed;  /* sorts with an element that was wanted and has no name */
} Naming;

/* naming.c */
Naming naming_of(AxiomTheory *axioms, Model *model, Fragment fragment);
void naming_free(Naming *naming);
const IdVec *values_at_hand(const Naming *naming, Sort sort);

/* A term at hand, or failing that the value spelled out. NO_TERM if it has an unnamed element. */
Term name_of(Naming *naming, Term value);
Term spell_value(Naming *naming, Term value);

/* guided.c. The second returns whether the candidate satisfies the true quantifiers, and says if
 * no choice of sizes could make that known. */
void instantiate_at_hand(Naming *naming);
bool instantiate_counterexamples(Naming *naming, bool *hopeless);

/* triggers.c and match.c */
void choose_triggers(AxiomTheory *axioms, Quantifier *quantifier);
void instantiate_matches(AxiomTheory *axioms, Model *model, uint32_t generation, bool *held_back);

/* The variable of a pattern such as (+ x n), or NO_TERM. */
Term shifted_variable(const Terms *terms, Term pattern);

/* words.c. No set of instances covers a wide sort, so the functions over one get their most
 * frequent value everywhere else. */
void generalize_functions(AxiomTheory *axioms, Model *model);

/* sizes.c */
uint64_t mode_allowance(const Strategy *strategy);
void forget_strategy(Strategy *strategy);
void enter_finite_mode(AxiomTheory *axioms, bool closing);
void leave_finite_mode(AxiomTheory *axioms);
void steer_sizes(void *theory);

/* strategy.c */
void check_quantifiers(void *theory, Model *model);

static inline Term disjunct_term(Terms *terms, Disjunct disjunct) {
  return disjunct.negated ? term_not(terms, disjunct.atom) : disjunct.atom;
}

#endif
