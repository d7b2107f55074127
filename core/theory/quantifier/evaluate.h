/* Quantifiers in a model.
 *
 * The evaluator binds one variable after another. An unbound one has no value, and connectives can
 * do without some of their arguments, so a partial tuple often settles the body. No term is made
 * for an instance.
 *
 * A variable's *range* is the values that are tried for it. It is *exact* if no other value can
 * give another result: a whole finite sort; the elements that the model tells apart, and one more;
 * the terms that a body compares it to, and one more; or what a guard such as 0 <= i < n admits.
 * Other ranges are guesses, which can refute a universal formula but not confirm it.
 */
#ifndef DECORUM_THEORY_QUANTIFIER_EVALUATE_H
#define DECORUM_THEORY_QUANTIFIER_EVALUATE_H

#include "model/semantics.h"

extern const Semantics quantifier_semantics;

/* No exact range has more values, unless its sort is a declared one. */
enum { RANGE_LIMIT = 1 << 16 };

/* A value of the first variable with which a raw formula over bit-vector variables can be true.
 * TERM_FALSE if there is none, and NO_TERM if that is not known. */
typedef Term WordSolver(Terms *terms, Budget *budget, Term goal, const Term *variables,
                        uint32_t count);

/* For bit-vector variables that have more than RANGE_LIMIT values together. This is the one case in
 * which the evaluator takes a solver's word: that there is no counterexample. */
void model_set_word_solver(Model *model, WordSolver *solver);

typedef struct Sweep {
  void *context;
  /* The values to try for the variables of a sort. The function or its result may be NULL. */
  const IdVec *(*range)(void *context, Sort sort);
  /* Gets each tuple for which the body is not true, with NO_TERM where any value does. It does not
   * use the model, and returns false to end the sweep. */
  bool (*visit)(void *context, const Term *values);
  uint64_t step_limit;
  /* Results. */
  uint64_t steps;
  bool guessed; /* at a range that no bound on a declared sort would make exact */
} Sweep;

/* Evaluates an OP_FORALL like model_evaluate, but goes on after a counterexample. */
Term model_sweep(Model *model, Term quantifier, Sweep *sweep);

#endif
