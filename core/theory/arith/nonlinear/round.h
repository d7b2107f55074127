/* The state of one round, and what the files of this folder offer each other. */
#ifndef DECORUM_THEORY_ARITH_NONLINEAR_ROUND_H
#define DECORUM_THEORY_ARITH_NONLINEAR_ROUND_H

#include "theory/arith/internal.h"

/* Numbers with more bits are not put into lemmas. */
enum { NUMBER_BITS_LIMIT = 1024 };

/* The premises of a fact: a node of a graph that lasts for the round. Zero stands for none. */
typedef uint32_t Why;

typedef enum PremiseKind { PREMISE_BOTH, PREMISE_BOUND, PREMISE_MERGE, PREMISE_GUESS } PremiseKind;

typedef struct Premise {
  PremiseKind kind;
  uint32_t first; /* two premises, a bound, two nodes, or an index into `guesses` */
  uint32_t second;
  uint32_t visited; /* by the lemma with this number */
} Premise;

typedef enum Relation { AT_LEAST_ZERO, ABOVE_ZERO, IS_ZERO } Relation;

/* The sum is over originals. A *guess* is a fact that the candidate satisfies, and is its own
 * premise. */
typedef struct Fact {
  Linear sum;
  Relation relation;
  Why why;
} Fact;

typedef VEC(Fact) Facts;

/* product = factor * rest, where `rest` is the other factor or the product of all others. */
typedef struct Split {
  ArithVar product;
  ArithVar factor;
  ArithVar rest;
  bool wrong;
  bool mirrored; /* the split before it has the same two parts */
} Split;

/* One end of a variable's interval. */
typedef struct End {
  Rational value;
  Why why;
  bool finite;
  bool strict;
} End;

typedef struct VarState {
  Rational value;
  End ends[2];
  IdVec splits; /* those that it is the factor of */
  bool has_value;
  bool has_ends;
  bool active;  /* a relevant product, or the rest of one */
  bool refined; /* a product that has had a lemma */
  bool in_cone;
} VarState;

typedef struct Round {
  Arith *arith;
  Simplex *simplex;
  const Options *options;
  IdVec active;
  VarState *vars; /* the originals are all there before it is made */
  uint32_t var_count;
  VEC(Split) splits;
  VEC(Split) wrong; /* those that are not mirrored, in a random rotation */
  VEC(Premise) premises;
  Facts guesses;
  Facts cone;
  IdVec cone_vars;
  uint32_t lemmas;
  uint32_t quota; /* the count of lemmas at which the step at hand ends */
  uint32_t visits;
  bool refuted; /* a lemma is false under the assignment, so more would be wasted */
} Round;

/* product.c */

/* Finds the active products and their splits. */
void round_start(Round *round, Arith *arith);
void round_free(Round *round);

/* NULL unless the variable is an active product. */
const Product *round_product(const Round *round, ArithVar var);

/* In the candidate as it was when the round started. */
const Rational *round_value(Round *round, ArithVar var);

/* lemma.c */

Why why_new(Round *round, PremiseKind kind, uint32_t first, uint32_t second);
Why why_both(Round *round, Why a, Why b);

/* Takes the sum. */
Why why_guess(Round *round, Linear sum, Relation relation);

/* The sign that the candidate gives a tidy sum, as a guess that the round owns. Takes the sum. */
Fact guess_sign(Round *round, Linear sum);

/* Adds the lemma for a fact, unless the candidate satisfies it. Frees the fact. */
bool conclude(Round *round, Rule rule, Fact fact);

static inline bool round_is_full(const Round *round) {
  return round->refuted || round->lemmas >= round->quota || round->simplex->budget->stopped;
}

static inline Relation relation_of_product(Relation a, Relation b) {
  return a == IS_ZERO || b == IS_ZERO ? IS_ZERO : a == b ? a : AT_LEAST_ZERO;
}

/* cone.c: collects the asserted facts that are nearest to the wrong products. */
void find_cone(Round *round);

/* intervals.c */

const End *interval_end(Round *round, ArithVar var, Side wanted);

/* The fact that a finite end states. */
Fact end_fact(ArithVar var, Side side, const End *end);
void propagate_intervals(Round *round);

/* planes.c: lemmas about one split. Each is true if it has added any. */

bool refine_by_bounds(Round *round, const Split *split);
bool refine_by_signs(Round *round, const Split *split);
bool refine_at_point(Round *round, const Split *split);

/* cases.c: likewise. */
bool refine_by_cases(Round *round, const Split *split);

/* congruence.c */
void refine_by_congruence(Round *round);

/* repair.c: true if the simplex now has an assignment with no wrong product. */
bool repair_products(Round *round);

#endif
