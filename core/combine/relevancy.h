/* Relevancy (de Moura and Bjørner, "Relevancy Propagation"): the terms that the branch at hand
 * depends on.
 *
 * The given formulas are relevant. A true disjunction makes one true disjunct relevant, an `ite`
 * its condition and the branch that is taken, and any other term all its arguments and its defining
 * lemma. What still lacks a value or a true disjunct is a *goal*, and the search decides the goals
 * first.
 *
 * The literal of a formula is then *optional*: nothing decides it unless a goal or a theory's lemma
 * needs it, and the final check runs while it has no value. So the instances of other branches,
 * which stay among the clauses, cost no decisions. Once a theory needs a total assignment no
 * literal is optional, and relevancy only orders the decisions and limits matching.
 */
#ifndef DECORUM_COMBINE_RELEVANCY_H
#define DECORUM_COMBINE_RELEVANCY_H

#include "combine/theory.h"

/* `origin` is that of the formula that made it relevant; a given formula's is zero. */
typedef struct Relevant {
  Term term;
  uint32_t origin;
} Relevant;

typedef VEC(Relevant) RelevantTerms;

/* How a goal is met: by its first open disjunct, by the last, or by the most active one. */
typedef enum SplitOrder { SPLIT_FIRST, SPLIT_LAST, SPLIT_ACTIVE, SPLIT_ORDERS } SplitOrder;

/* From a theory's `create`. Without this call nothing is tracked, and every literal is decided. */
void relevancy_start(Combiner *combiner, SplitOrder order);

/* In order; backtracking shortens it. A quantifier is listed once it has a value. */
const RelevantTerms *relevancy_terms(const Combiner *combiner);

/* The applications that theories have made for their lemmas, which no formula makes relevant. */
const IdVec *relevancy_theory_nodes(const Combiner *combiner);

/* Until the search backtracks. The first takes a registered term. The second takes a lemma that was
 * given to `infer`, which it turns into clauses if that is still to do. Both take effect with
 * relevancy_propagate. */
void relevancy_add_term(Combiner *combiner, Term term, uint32_t origin);
void relevancy_add_lemma(Combiner *combiner, Term lemma, uint32_t origin);

void relevancy_propagate(Combiner *combiner);

/* Whether a candidate must be right about a term: it is relevant, or the assignment is total. */
bool term_is_checked(const Combiner *combiner, Term term);

/* True of every node if relevancy is not tracked. */
bool node_is_relevant(const Combiner *combiner, Node node);

#endif
