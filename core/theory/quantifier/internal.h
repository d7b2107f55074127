#ifndef DECORUM_THEORY_QUANTIFIER_INTERNAL_H
#define DECORUM_THEORY_QUANTIFIER_INTERNAL_H

#include "combine/bounds.h"
#include "combine/candidate.h"
#include "term/normalize.h"
#include "term/walk.h"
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
  Term skolemized;      /* the lemma that says so */
  IdVec consequences;   /* the formulas that it implies, as far as they have quantifiers */
  uint32_t instances;   /* how many */
  bool analyzed;        /* the next four are known */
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
  uint32_t generation; /* the latest whose ground terms are used */
  uint32_t size;       /* that the finite mode tries */
  uint64_t effort;     /* in this mode */
  uint64_t first_allowance;
  uint64_t search_effort; /* at its start */
  bool unlimited;         /* the finite mode has no allowance */
  bool single_size;       /* it tries one size only */
  IdVec sorts;            /* that it bounds */
  IdVec preferred;        /* literals that are decided before all others */
  bool restarted;         /* since they were chosen */
} Strategy;

/* Where terms come from: an instance. The first stands for the input. */
typedef struct Instance {
  Term quantifier; /* NO_TERM for a split into constructors */
  Term lemma;
  uint32_t cause; /* the instance that made the latest term that it matched */
  uint32_t generation;
} Instance;

typedef struct Ematcher Ematcher;

typedef struct QuantifierTheory {
  Combiner *combiner;
  Terms *terms;
  Egraph *egraph;
  Sat *sat;
  Budget *budget;
  Normalizer normalizer;
  VEC(Quantifier) quantifiers; /* they move when a formula is registered */
  Map number_of;               /* of a quantifier's term, from 1 */
  Map tuples;                  /* hashes of the instances made */
  Rebuilder generations;       /* of terms, plus one */
  Map formula_parts;           /* the open parts of assertions and consequences */
  IdVec largest_bounds;        /* by sort: the largest size that the finite mode has tried */
  IdVec bounded_sorts;         /* those that have one */
  Lit anchor;                  /* the first decision; refuting it forces a restart */
  Strategy strategy;
  Ematcher *ematcher; /* NULL if this search is model-based */
  VEC(Instance) instances;
  Map made_by; /* by term, in a model-based search: its instance */

  /* See profile.c. */
  VEC(ChainLink) links; /* by instance; `first_term` is in `link_terms`, and never zero */
  IdVec link_terms;
  uint32_t deepest; /* of the instances that this search has used */

  /* See attempt.c. */
  uint64_t allowed_check;
  uint64_t work_limit;
  bool held_back; /* some match was too dear for this turn */
  bool decided;   /* the quantifiers are in a fragment that needs no limit */

  /* The numbers of the quantifiers that matter in this final check. */
  IdVec true_ones;
  IdVec false_ones;
} QuantifierTheory;

static inline Quantifier *quantifier_at(const QuantifierTheory *theory, uint32_t number) {
  return &theory->quantifiers.data[number];
}

/* instance.c. A consequence has a tuple if it is an instance, and otherwise NULL. */
uint32_t inherit_generation(Rebuilder *generations, Term term);
uint32_t generation_of(QuantifierTheory *theory, Term term);
void add_consequence(QuantifierTheory *theory, uint32_t number, Rule rule, Term consequence,
                     const Term *tuple);
void add_counterexample(QuantifierTheory *theory, uint32_t number);

/* Each gives NO_TERM if the budget stops. The first infers its result, which has no clauses yet. */
Term counterexample_lemma(QuantifierTheory *theory, uint32_t number);
Term instance_of(QuantifierTheory *theory, Term quantifier, const Term *tuple);

/* Their disjunction, as one clause. */
Term guarded_formula(Terms *terms, Term unless, Term formula);
Term counterexample_witness(Terms *terms, Term quantifier, uint32_t position);

/* One closed term for each variable. True if the instance is new. */
bool add_instance(QuantifierTheory *theory, uint32_t number, const Term *tuple,
                  uint32_t generation);

/* attempt.c. The last two end the search in favour of another, if there is one; the first then
 * gives false, and the second true. */
bool attempt_uses_triggers(QuantifierTheory *theory, uint32_t *variation);
bool check_allowance(QuantifierTheory *theory);
bool end_attempt(QuantifierTheory *theory, bool exhausted);

/* Both kinds have given up. */
bool are_attempts_over(const QuantifierTheory *theory);

/* reduce.c. The first two give an equivalent formula, or NO_TERM: with fewer variables or, if it
 * may `split`, smaller quantifiers; and with the variables of the quantifiers among its disjuncts.
 */
Term simplify_quantifier(QuantifierTheory *theory, Term quantifier, bool split);
Term pull_in_quantifiers(Terms *terms, Term quantifier);
void reduce_quantifier(QuantifierTheory *theory, uint32_t number);

/* relevance.c. The second fills `true_ones` and `false_ones`. */
void note_formula(QuantifierTheory *theory, Term formula);
void find_relevant_quantifiers(QuantifierTheory *theory);

/* fragment.c. The first appends the declared sorts that the true quantifiers range over. */
void collect_quantified_sorts(QuantifierTheory *theory, IdVec *sorts);
Fragment fragment_of(QuantifierTheory *theory);

/* Ground terms for the values of one candidate. */
typedef struct Naming {
  QuantifierTheory *theory;
  Model *model;
  Fragment fragment;
  Map of_value;
  Map list_of_sort;       /* from 1 */
  VEC(IdVec) value_lists; /* for each sort, the values that have a name */
  bool held_back;         /* some term is of too late a generation */
  IdVec unnamed;          /* sorts with an element that was wanted and has no name */
} Naming;

/* naming.c */
Naming naming_of(QuantifierTheory *theory, Model *model, Fragment fragment);
void naming_free(Naming *naming);
const IdVec *ground_values(const Naming *naming, Sort sort);

/* A ground term with the value, or failing that the value spelled out. NO_TERM if it has an unnamed
 * element. */
Term name_of(Naming *naming, Term value);
Term spell_value(Naming *naming, Term value);

/* guided.c. The second returns whether the candidate satisfies the true quantifiers, and says if
 * no choice of sizes could make that known. */
void instantiate_with_ground_terms(Naming *naming);
bool instantiate_counterexamples(Naming *naming, bool *hopeless);

/* triggers.c and match.c */
void choose_triggers(QuantifierTheory *theory, Quantifier *quantifier);
void instantiate_matches(QuantifierTheory *theory, Model *model, uint32_t generation,
                         bool *held_back);

/* The variable of a pattern such as (+ x n), or NO_TERM. */
Term shifted_variable(const Terms *terms, Term pattern);

/* words.c. No set of instances covers a wide sort, so the functions over one get their most
 * frequent value everywhere else. */
void generalize_functions(QuantifierTheory *theory, Model *model);

/* sizes.c */
uint64_t mode_allowance(const Strategy *strategy);
void forget_strategy(Strategy *strategy);
void enter_finite_mode(QuantifierTheory *theory, bool single_size);
void leave_finite_mode(QuantifierTheory *theory);
void steer_sizes(void *state);

/* profile.c. The quantifier is NO_TERM for a theory's axiom. An instance that is used again in
 * another branch counts once. */
void profile_match(QuantifierTheory *theory, Term quantifier);
void profile_instance(QuantifierTheory *theory, uint32_t number, Term quantifier,
                      const Term *tuple);
void profile_chain(void *state, Profile *profile);

/* strategy.c */
void check_quantifiers(void *state, Model *model);

static inline Term disjunct_term(Terms *terms, Disjunct disjunct) {
  return disjunct.negated ? term_not(terms, disjunct.atom) : disjunct.atom;
}

#endif
