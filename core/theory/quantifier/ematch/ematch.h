/* Instantiation by E-matching (de Moura and Bjørner, "Efficient E-matching for SMT Solvers").
 *
 * A *trigger* is a set of patterns that together mention a quantifier's variables. Whenever the
 * relevant terms match it, up to the equalities of the e-graph, the quantifier gets that instance.
 * A script may give the triggers; otherwise they are inferred (triggers.c).
 *
 * Each trigger is compiled once for each of its patterns into a *program* that starts from a node
 * with that pattern's function (compile.c, run.c). The *index* lists the relevant applications by
 * function and by class. A new term, or a merge that brings a function under one that some pattern
 * has it under, *wakes* the applications above it, and only their programs run (index.c).
 *
 * A match is remembered by its *fingerprint*, the classes of its terms. Its *cost* is the weight of
 * the quantifier plus the latest *generation* among the matched terms, which is how many instances
 * it took to make them. Cheap matches become instances before the next decision, and the others
 * wait for a final check, so a matching loop ends and starves nothing (queue.c).
 *
 * Backtracking undoes all of that but the instances' clauses. A later branch that finds the same
 * match only makes its clause relevant again.
 */
#ifndef DECORUM_THEORY_QUANTIFIER_EMATCH_EMATCH_H
#define DECORUM_THEORY_QUANTIFIER_EMATCH_EMATCH_H

#include "theory/quantifier/internal.h"

Ematcher *ematcher_new(QuantifierTheory *theory, uint32_t variation);
void ematcher_free(Ematcher *ematcher);

void ematcher_propagate(Ematcher *ematcher);
void ematcher_push_level(Ematcher *ematcher);
void ematcher_backtrack(Ematcher *ematcher, uint32_t level);

/* Adds the cheapest of the matches that wait. If it adds nothing, it fills the theory's `true_ones`
 * and `false_ones`. */
void ematcher_final_check(Ematcher *ematcher);

/* Where there are lambdas, the matches wait until here instead, and it is true if it adds one. Only
 * their values show that two lambdas are equal, and a matching loop would starve that stage. */
bool ematcher_check_model(Ematcher *ematcher);

/* See TheorySolver.write_guide. */
void ematcher_write_guide(Ematcher *ematcher, IdVec *words);

#endif
