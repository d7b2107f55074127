/* Invariants: facts about recursive functions that take induction to prove.
 *
 * Conjectures about a structural function are guessed from its results on small values: bounds, a
 * congruence, a least value that only the base case has, linear inequalities between two functions,
 * a closed form (closed_form.h), and that a function such as append adds up the lengths or contents
 * of its arguments.
 *
 * They are proved together, by structural induction: all are assumed of the fields, and each is
 * checked at each constructor. Those that fail are dropped until the rest is inductive (Flanagan
 * and Leino's Houdini). Of any other function that terminates, only the sign is tried.
 */
#ifndef DECORUM_THEORY_RECURSION_INVARIANT_H
#define DECORUM_THEORY_RECURSION_INVARIANT_H

#include "model/domain.h"
#include "theory/recursion/measure.h"

/* A formula over the function's OP_PARAMETERs, for all their values. */
typedef struct Conjecture {
  Symbol function;
  Term formula;
} Conjecture;

typedef VEC(Conjecture) Conjectures;

/* Starts as {.reducer = reducer}, with a reducer that substitutes nothing. */
typedef struct Invariants {
  Reducer *reducer;
  VEC(IdVec) by_function; /* the formulas that are proved, in that order */
  Map tried;
} Invariants;

/* A function such as `weight(cons(a, y)) = k + weight(y)` is a measure only once the user's
 * constant k has a value. This fixes such values: `guard` equates the constants with them,
 * `reducer` substitutes them, and every lemma that rests on them has the guard as a premise. */
typedef struct Specialization {
  Term guard;
  Reducer reducer;
  Measures measures; /* the functions that are measures then */
} Specialization;

void invariants_clear(Invariants *invariants);

/* Adds what can be proved of the functions examined so far, under the guard. */
void find_invariants(Invariants *invariants, Specialization *special);

uint32_t invariant_count(const Invariants *invariants, Symbol function);

/* An invariant of the call's function, over the call's arguments. */
Term invariant_instance(Invariants *invariants, Term call, uint32_t number);

/* conjecture.c */
Term measure_range(Terms *terms, const Measure *measure);
void conjecture_about(Specialization *special, const Function *function, Conjectures *conjectures);

/* What conjecture.c and contents.c know of the function that they guess about. */
typedef struct Guesser {
  Specialization *special;
  Definitions *definitions;
  Terms *terms;
  const Function *function;
  Term call;     /* over the parameters */
  Term subject;  /* the parameter that the recursion is on */
  IdVec samples; /* calls over values; made when first needed */
  Conjectures *conjectures;
} Guesser;

static inline void guess(Guesser *guesser, Term formula) {
  vec_push(*guesser->conjectures, (Conjecture){guesser->function->symbol, formula});
}

/* contents.c. The *abstractions* of a sort are the structural functions from it alone to Int, a set
 * or a bag. The list ends at `before`, so that two of them are related only once, from the later
 * one. */
IdVec abstractions_of(const Definitions *definitions, Sort sort, Symbol before);
void guess_about_contents(Guesser *guesser);

/* sample.c: appends small values of a datatype, among them degenerate and complete trees. */
void sample_values(Domains *domains, Terms *terms, Sort sort, IdVec *samples);

#endif
