/* What a theory gives the combiner, and what it gets back.
 *
 * The combiner turns formulas into clauses, keeps one e-graph, and runs the SAT engine. It knows
 * two kinds of theory.
 *
 * An *element* theory (arithmetic, bit-vectors) decides its atoms alone, equalities over its sorts
 * included, and sees any foreign term as a variable. Only terms that are an argument or the result
 * of an application are *shared*, and get a node. The theory never hears of merges: at a final
 * check it gives each shared term a value, and where values and classes disagree in a way that
 * matters, the combiner makes the equality an atom that both sides see.
 *
 * A *structure* theory (containers, datatypes) lives on the e-graph, where all its terms have
 * nodes. At a final check it adds the lemmas that the classes violate, and then gives each class a
 * value. Where two classes that must differ get one value, it is asked for a witness.
 *
 * Theories have no scopes. A term that was registered stays registered, at whatever decision level
 * that happened, so lemmas must be valid, or only constrain their own witnesses.
 */
#ifndef DECORUM_COMBINE_THEORY_H
#define DECORUM_COMBINE_THEORY_H

#include "circuit/gates.h"
#include "combine/profile.h"
#include "egraph/egraph.h"
#include "model/model.h"
#include "term/rewrite.h"
#include "theory/theory.h"

typedef struct Combiner Combiner;

/* A narrower bit-vector's circuits cost less than reasoning about it in the e-graph. */
enum { WIDE_WORD = 12 };

typedef enum Counter {
#define COUNTER(id, name) COUNTER_##id,
#include "catalog/catalog.def"
  COUNTER_COUNT,
} Counter;

/* A check may take several searches, each in a new combiner, if a theory has strategies that do not
 * mix. The solver keeps this from one to the next, and the theory gives it its meaning. */
enum { MOST_STRATEGIES = 3 };

/* What the refutation of a similar goal has left for a search. */
typedef struct Guide {
  IdVec words;   /* from TheorySolver.write_guide */
  uint64_t work; /* that it took when it had no guide */
} Guide;

typedef struct Attempts {
  uint32_t strategy; /* zero until the theory has chosen one */
  uint32_t turns[MOST_STRATEGIES];
  bool exhausted[MOST_STRATEGIES];
  /* Or NULL. A search with a guide ends in a retry unless it soon finds a refutation. */
  const Guide *guide;
  uint32_t overruns; /* turns of E-matching that spent their allowance */
} Attempts;

/* `theory` is what `create` returned. Every function after `destroy` may be NULL. */
typedef struct TheorySolver {
  /* On the first term that needs it. A push_level follows for each level that is open. */
  void *(*create)(Combiner *combiner);
  void (*destroy)(void *theory);

  /* Registration: once for each term, after its subterms, at any decision level. */

  /* The literal for a Boolean term whose operator is the theory's and not TRAIT_CONGRUENT, or for
   * any OP_EQ over an element theory's sort. A theory that sees the budget stop here or in
   * register_node may return anything: the whole combiner is then discarded. */
  Lit (*register_atom)(void *theory, Term atom);
  /* A new node whose operator or sort is the theory's. */
  void (*register_node)(void *theory, Node node);

  /* Search. */

  /* A literal whose variable it watches is true. It may report a conflict or leave that for later.
   */
  void (*assign)(void *theory, Lit lit);
  /* All new literals have been passed on. It answers with combiner_imply and add_conflict. */
  void (*propagate)(void *theory);
  /* Appends true literals, all assigned before `lit`, that imply it. */
  void (*explain)(void *theory, Lit lit, uint32_t tag, IdVec *reasons);
  /* The class of the first argument of an OP_FIELD or OP_IS has a label. It answers with
   * egraph_merge alone. */
  void (*observe)(void *theory, Node application, Node label);
  /* See SatHooks.choose_phase; for the variables that it watches. */
  Lit (*choose_phase)(void *theory, Lit lit);
  void (*push_level)(void *theory);
  void (*backtrack)(void *theory, uint32_t level);
  /* See SatHooks.inspect. */
  void (*inspect)(void *theory);

  /* The final check: every literal is assigned. Each stage runs only if no earlier stage, of any
   * theory, added a clause, variable or conflict. */

  void (*final_check)(void *theory);
  /* An element theory may move its solution, within its constraints, so that these shared terms,
   * one of each class that an application compares, do not have equal values by accident. */
  void (*spread)(void *theory, const Term *shared, uint32_t count);
  /* Element theories, and no others: the value of any registered term of its sorts, constrained or
   * not. */
  Term (*value)(void *theory, Term term);
  /* After all final checks: work that may never end, and is wasted on a candidate that another
   * theory rejects. It pauses now and then, so that the later stages run. */
  void (*refine)(void *theory);
  /* Structure theories: calls candidate_set for each class of the sort, with different values where
   * there is room. The sort's parts have theirs already, except those that contain it in turn. */
  void (*assign_values)(void *theory, Sort sort);
  /* The classes of a and b must differ but got one value: adds a lemma that tells them apart. */
  void (*witness)(void *theory, Node a, Node b);
  /* Adds what the nodes do not say to the finished model, or refutes the model with a lemma. */
  void (*check_model)(void *theory, Model *model);
  /* No stage objects: a theory that has paused may go on, with combiner_continue. */
  void (*resume)(void *theory);

  /* After each search, however it ended: adds what it has not counted as it went. */
  void (*profile)(void *theory, Profile *profile);

  /* After a refutation by a combiner that keeps its lemmas: appends hints for a search on a similar
   * goal, perhaps in another process. Only the theory that uses the attempts has it. */
  void (*write_guide)(void *theory, IdVec *words);

  /* Its final check cannot do with the relevant terms alone; see combine/relevancy.h. */
  bool needs_total_assignment;
} TheorySolver;

Terms *combiner_terms(const Combiner *combiner);
Sat *combiner_sat(const Combiner *combiner);
Egraph *combiner_egraph(const Combiner *combiner);
Budget *combiner_budget(const Combiner *combiner);
Inferences *combiner_inferences(Combiner *combiner);
Profile *combiner_profile(Combiner *combiner);

/* Literals up to this decision level follow from the assertions and assumptions alone. */
uint32_t combiner_given_level(const Combiner *combiner);

/* Whether a literal is true by that level. */
bool combiner_is_given(const Combiner *combiner, Lit lit);

/* Grows with each check, for limits that hold per check. */
uint64_t combiner_check_number(const Combiner *combiner);

/* In a final check: appends the formulas that are asserted or assumed. Lemmas are not among them.
 */
void combiner_given_formulas(const Combiner *combiner, IdVec *formulas);

/* From the first call on, connectives become gates of this circuit too. */
Gates *combiner_gates(Combiner *combiner);

/* The sizes of sorts under the current assignment. */
Domains *combiner_domains(const Combiner *combiner);

/* These register a closed term in normal form, if it is new. They may be called from any function
 * of the table but `explain`, `observe` and `choose_phase`, and may call back into it before they
 * return. */
Lit combiner_literal(Combiner *combiner, Term formula);
Node combiner_node(Combiner *combiner, Term term);

/* NO_LIT if the formula has none: it is new, or only part of a clause. */
Lit combiner_find_literal(const Combiner *combiner, Term formula);

/* The atom that holds just when the e-graph has a and b in one class. */
Lit combiner_equality(Combiner *combiner, Node a, Node b);

/* Shares the arguments and result of a registered term, and makes it a function of its arguments:
 * for operators that an element theory interprets only in part. Its point enters the model. */
void combiner_uninterpreted(Combiner *combiner, Term term);

/* Has `assign` called for both literals of a variable, which is frozen. One theory a variable. */
void combiner_watch(Combiner *combiner, TheoryId theory, Var var);

/* Short forms of `infer`. The first assigns an unassigned literal; `explain` gets the tag, which is
 * below 2^28. */
void combiner_imply(Combiner *combiner, TheoryId theory, Rule rule, Lit lit, uint32_t tag);

/* Queues a formula in normal form, unless it was added before. True if it is new. */
bool add_lemma(Combiner *combiner, Rule rule, Term lemma);
bool add_hinted_lemma(Combiner *combiner, Rule rule, Term lemma, const Term *hints, uint32_t count);
/* A lemma that gives a term its meaning, and is relevant whenever the term is. One for each term.
 */
void add_defining_lemma(Combiner *combiner, Rule rule, Term term, Term lemma);
void add_clause(Combiner *combiner, Rule rule, const Lit *lits, uint32_t count);
void add_conflict(Combiner *combiner, Rule rule, const Lit *reasons, uint32_t count);

/* Turns `reasons` into the clause that they imply the conclusion, and adds it. */
void add_implication(Combiner *combiner, Rule rule, IdVec *reasons, Lit conclusion);

/* The constant that witnesses `literal`; it is the same in every scope. */
Term witness_variable(Combiner *combiner, Term literal, Sort sort);

/* The search cannot go on, or cannot vouch for its candidate. If the model then fails, the answer
 * is `unknown` with this static phrase. */
void combiner_incomplete(Combiner *combiner, const char *unknown_reason, Symbol symbol);

/* Likewise, and the candidate is so unlikely to be a model that nobody is to evaluate it. */
void combiner_accept_unverified(Combiner *combiner, const char *unknown_reason);

/* In a final check: the theory has work for `propagate`, though it may have added nothing. */
void combiner_continue(Combiner *combiner);

/* NULL if the owner would not search again. */
Attempts *combiner_attempts(const Combiner *combiner);

/* Ends the search, and has the owner start another. */
void combiner_retry(Combiner *combiner);

/* Counts an event of a theory's own, such as a pivot. */
void combiner_count(Combiner *combiner, Counter counter);

#endif
