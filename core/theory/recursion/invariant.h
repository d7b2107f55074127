/* Facts about structural functions that take induction to prove.
 *
 * Conjectures are guessed from small values: bounds, a congruence, a least value that only the base
 * case has, the linear relations between two functions, a law (law.h), and that a function such as
 * append adds up the lengths or contents of its arguments. They are then assumed together of the
 * fields and checked at each constructor; those that fail are dropped until the rest holds
 * (Flanagan and Leino's Houdini). Of any other function that terminates, only the sign is tried.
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

/* Constants of the user's with values for them. `guard` says so, and `reducer` substitutes them. */
typedef struct Setting {
  Term guard;
  Reducer reducer;
  Measures measures; /* the functions that are measures then */
} Setting;

void invariants_clear(Invariants *invariants);

/* Adds what can be proved of the functions examined so far, under the setting's guard. */
void find_invariants(Invariants *invariants, Setting *setting);

uint32_t invariant_count(const Invariants *invariants, Symbol function);

/* An invariant of the call's function, over the call's arguments. */
Term invariant_instance(Invariants *invariants, Term call, uint32_t number);

/* conjecture.c */
Term measure_range(Terms *terms, const Measure *measure);
void conjecture_about(Setting *setting, const Function *function, Conjectures *conjectures);

/* contents.c. Partners are the structural functions from the sort alone to Int, a set or a bag, up
 * to `before`: two such are related once, from the later one. */
IdVec partners_on(const Definitions *definitions, Sort sort, Symbol before);
void conjecture_about_contents(Definitions *definitions, const Function *function,
                               Conjectures *conjectures);

/* sample.c: appends small values of a datatype, among them the thinnest and the fullest. */
void sample_values(Domains *domains, Terms *terms, Sort sort, IdVec *samples);

#endif
