/* The combiner's state, shared by the files of this folder. */
#ifndef DECORUM_COMBINE_INTERNAL_H
#define DECORUM_COMBINE_INTERNAL_H

#include "combine/bounds.h"
#include "combine/candidate.h"
#include "combine/combiner.h"
#include "combine/counting.h"
#include "combine/relevancy.h"
#include "term/walk.h"

typedef struct TheorySlot {
  const TheorySolver *solver;
  void *state;
} TheorySlot;

typedef struct Bound {
  uint32_t size;
  Lit lit;
} Bound;

typedef struct SortState {
  IdVec nodes;
  uint32_t rank;          /* how many parts it has; zero until it has a node */
  uint32_t probes;        /* merges that counting has proposed */
  uint64_t counted_round; /* the last final check in which it was counted */
  bool counting_acted;
  /* Of a declared sort. */
  VEC(Bound) bounds; /* by increasing size */
  IdVec elements;
  uint32_t defined;   /* the elements that are no longer free to be any value */
  Map confined;       /* a node's place, from 1, in the order that defines the elements */
  Map confined_under; /* pairs of a bound and a node whose clause exists */
} SortState;

/* A formula that the model must satisfy if `guard` is true. */
typedef struct Given {
  Term formula;
  Lit guard;
} Given;

typedef struct Relevancy Relevancy;

struct Combiner {
  Terms *terms;
  Budget *budget;
  Sat *sat;
  Inferences inferences;
  Egraph *egraph;
  Domains *domains;
  Gates gates; /* zeroed until a theory asks for it */
  TheorySlot theories[THEORY_COUNT];
  IdVec active; /* ids of the theories that exist, in order */
  bool excluded[THEORY_COUNT];
  Relevancy *relevancy; /* or NULL */
  Map defining_lemmas;  /* by term */
  bool total;           /* a theory needs a total assignment */
  Attempts *attempts;   /* or NULL */
  bool retrying;
  Profile profile;      /* of the running search */
  IdVec formula_of_var; /* the first that it stands for */
  uint32_t decision;    /* one more than the place on the trail of one that is yet to be counted */
  bool continuing;      /* see combiner_continue */
  bool unverifiable;    /* see combiner_accept_unverified */
  bool adding_relevant; /* a lemma for relevancy_add_lemma is being registered */
  bool broken;
  bool interruptible; /* assertions are being registered */

  IdVec literals; /* by term: its literal, or LIT_TRUE for a registered term of another sort */
  IdVec uses;     /* by term: its parents among asserted formulas, while it was unregistered */
  IdVec watchers; /* by variable: a theory */
  IdVec constants;
  IdVec loose_equalities; /* over element sorts, and without a node so far */
  IdVec pending_shared;   /* shared `ite` and `concat` terms whose arguments are yet to be shared */
  IdVec distincts;
  IdVec keyed; /* applications with an argument of an element sort */
  VEC(SortState) sort_states;
  IdVec sorts;
  IdVec bounded_sorts;
  Rebuilder element_needs; /* how many elements of a sort a term may depend on */
  IdVec stack;             /* scratch: each user restores the size */
  IdVec leaves;

  VEC(Given) given;
  Map assumable; /* the formulas among them that are assumptions */
  uint64_t check_number;
  uint32_t given_level;
  uint32_t trail_head; /* the first literal that the theories have not seen */
  Map witnessed;       /* pairs of a literal and its witness */

  uint64_t round; /* of final checks */
  uint32_t round_vars;
  uint32_t round_nodes;
  IdVec keys;   /* by node */
  IdVec values; /* by root */
  Restrictions restrictions;
  IdVec unarranged;
  bool arranging;
  Map signatures;
  Model *model;
  const char *unknown_reason;
  Symbol unknown_symbol;

  VEC(WitnessUse) witnesses;
  IdVec arranged; /* equality nodes */
  Report counted; /* the counting conflicts of this solve */
  uint64_t counters[COUNTER_COUNT];
};

/* combiner.c: creates the theory if it is new. Its solver is NULL if it has none, or is excluded.
 */
TheorySlot *combiner_theory(Combiner *combiner, TheoryId id);

/* The result moves when a later sort is asked for. */
SortState *sort_state(Combiner *combiner, Sort sort);

static inline bool is_element_sort(const Terms *terms, Sort sort) {
  return sort_class(terms, sort)->element;
}

static inline Lit registered_literal(const Combiner *combiner, Term term) {
  return ids_get(&combiner->literals, term);
}

static inline Lit new_literal(Combiner *combiner) {
  return lit_of(sat_new_var(combiner->sat));
}

/* share.c: the node of a registered term. */
Node share_term(Combiner *combiner, Term term);
Node share_application(Combiner *combiner, Term term);
void share_loose_equalities(Combiner *combiner);
/* The literal of a formula's node. Gates are simplified by the facts, so the formula's usual
 * literal may be a constant or another formula's, and a kept lemma with that would not be valid. */
Lit own_literal(Combiner *combiner, Term formula);

/* clausify.c. Leaves are terms shifted left, with the lowest bit set where they are negated. */
void collect_disjuncts(Combiner *combiner, Term junction);
Lit encode_connective(Combiner *combiner, Term term);

void assert_formula(Combiner *combiner, Term formula, Lit guard);

/* transitivity.c */
void add_transitivity_atoms(Combiner *combiner);

/* lemma.c */
void flush_lemmas(Combiner *combiner);

/* relevancy.c */
void relevancy_free(Relevancy *relevancy);
void relevancy_note_node(Combiner *combiner, Node node);
void relevancy_note_lemma(Combiner *combiner, Term lemma);
void relevancy_push_level(Relevancy *relevancy);
void relevancy_backtrack(Relevancy *relevancy, uint32_t level);

/* NO_LIT if all goals are met. `any_phase` says that its negation would do as well. */
Lit relevancy_decide(Combiner *combiner, bool *any_phase);

/* Whether a candidate need only be right about the relevant terms. */
static inline bool is_partial(const Combiner *combiner) {
  return combiner->relevancy && !combiner->total;
}

/* Whether the final check looks at an application: with relevancy, the one that stands for its
 * signature may not matter. */
static inline bool is_checked(const Combiner *combiner, Node node) {
  return is_partial(combiner) ? node_is_relevant(combiner, node)
                              : !node_info(combiner->egraph, node)->redundant;
}

/* distinct.c */
void expand_false_distincts(Combiner *combiner);

/* final_check.c */
SatFinal final_check(Combiner *combiner);

/* arrangement.c */
void read_keys(Combiner *combiner);
void check_key_congruence(Combiner *combiner);
void check_value_congruence(Combiner *combiner);

/* candidate.c: false if no two classes have one value. */
bool assign_values(Combiner *combiner);
void build_model(Combiner *combiner);

/* Whether an application, other than an equality, would notice if another class had its value. */
bool candidate_is_key(const Combiner *combiner, Node root);

/* bounds.c */
Lit register_bound(Combiner *combiner, Term atom);
void read_bounds(Combiner *combiner);
void confine_to_elements(Combiner *combiner, Sort declared);

/* report.c: the term by which a report names a node. */
Term report_term_for(const Combiner *combiner, Node node);

/* counting.c */
void refute_overfull_sorts(Combiner *combiner);

/* Sorts the members so that they start with a large clique, and go on by falling degree. */
void order_by_clique(Combiner *combiner, Node *members, uint32_t count);

#endif
