/* The general simplex of Dutertre and de Moura, with a tableau that holds few of its rows.
 *
 * A variable is *original*, or a *slack* that is defined as a combination of originals. Constraints
 * are bounds on variables, kept on a stack. The assignment always satisfies the definitions, and a
 * check pivots until it satisfies the bounds too, or one row shows that it cannot.
 *
 * Formulas have many times more slacks than originals, so only the basic originals have rows. A
 * slack's value is computed from its definition when it is read, and its row when it is violated.
 * A pivot therefore costs nothing for the slacks, and one without bounds costs nothing at all.
 *
 * Rows have integer coefficients and one denominator. They relate *changes* of values, which lets
 * them leave out the variables that are fixed for good.
 */
#ifndef DECORUM_THEORY_ARITH_SIMPLEX_H
#define DECORUM_THEORY_ARITH_SIMPLEX_H

#include "option/trace.h"
#include "theory/arith/delta.h"
#include "theory/arith/linear.h"
#include "util/budget.h"

/* Both count from one. Here the leaves of a Linear are variables. */
typedef uint32_t ArithVar;
typedef uint32_t BoundId;

typedef enum Side { LOWER, UPPER } Side;

typedef struct Bound {
  Delta value; /* an integer if the variable is */
  ArithVar var;
  BoundId previous; /* the weaker bound that it replaced */
  uint32_t reason;  /* the caller's */
  uint8_t side;
  bool needs_previous; /* the reason implies it only together with the previous bound */
} Bound;

typedef struct RowEntry {
  Rational coefficient;
  ArithVar var;
  uint32_t position; /* in the column of `var` */
} RowEntry;

typedef struct ColumnEntry {
  ArithVar basic;
  uint32_t position; /* in the row of `basic` */
} ColumnEntry;

/* denominator * basic = the sum of the entries, over nonbasic variables; the denominator is
 * positive. */
typedef struct Row {
  VEC(RowEntry) entries;
  Rational denominator;
} Row;

typedef struct Variable {
  Delta value;       /* read it with simplex_value */
  BoundId bounds[2]; /* by side; zero for none */
  bool integer;
  uint32_t left_in;        /* the last check in which it left the basis */
  uint32_t priced_in;      /* the check that `cost` is from */
  double cost;             /* of raising it, while it is nonbasic: see pricing.c */
  Linear definition;       /* of a slack: tidy and primitive, without a constant */
  IdVec slacks;            /* of an original: those that it occurs in, oldest first */
  Row row;                 /* of a basic original */
  VEC(ColumnEntry) column; /* of a nonbasic variable */
} Variable;

enum {
  STATE_BASIC = 1,
  STATE_BOUNDED = 2,
  STATE_STALE = 4,     /* a slack whose value is out of date */
  STATE_SUSPECT = 8,   /* in `suspects` */
  STATE_VIOLATED = 16, /* in `violated` */
  STATE_SAVED = 32,    /* in `saved` */
};

typedef struct SavedValue {
  Delta value;
  ArithVar var;
} SavedValue;

typedef struct Simplex {
  Budget *budget;
  const Options *options;
  VEC(Variable) variables;
  VEC(uint8_t) states; /* by variable */
  VEC(Bound) bounds;
  uint32_t permanent;    /* the bounds below this are never retracted */
  uint32_t satisfied;    /* those below this hold in the last feasible assignment */
  VEC(SavedValue) saved; /* that assignment, where an original has changed since */

  /* A variable outside its bounds is a suspect, which is yet to be looked at, or basic and
   * violated. */
  IdVec suspects;
  IdVec violated;

  IdVec conflict;  /* after a failure: bounds that cannot all hold */
  Row work;        /* the result of tableau_row; its positions are unused */
  IdVec positions; /* by variable: scratch for merging rows, zero between uses */
  IdVec matched;
  uint32_t checks;
  uint64_t pivots;
  uint64_t work_done; /* entries of rows that pivots have written */
  uint64_t relax_at;  /* see relax.h */
  uint64_t random;
} Simplex;

typedef enum Feasibility { FEASIBLE, INFEASIBLE, UNDECIDED } Feasibility;

void simplex_init(Simplex *simplex, Budget *budget, const Options *options);
void simplex_free(Simplex *simplex);

ArithVar simplex_add_original(Simplex *simplex, bool integer);

/* Copies the definition. */
ArithVar simplex_add_slack(Simplex *simplex, const Linear *definition);

/* sum += factor * var, where `sum` is tidy and over originals. */
void simplex_add_expanded(const Simplex *simplex, Linear *sum, ArithVar var,
                          const Rational *factor);

/* Removes the newest variables, slacks without bounds, from `first` on. */
void simplex_drop_slacks(Simplex *simplex, ArithVar first);

/* Ignores a bound that is no tighter. False, with a conflict, if it crosses the opposite one; it is
 * then on the stack all the same. */
bool simplex_assert(Simplex *simplex, ArithVar var, Side side, const Delta *value, uint32_t reason);

/* Shrinks the stack of bounds, and returns to the last feasible assignment if that fits. */
void simplex_backtrack(Simplex *simplex, uint32_t size);

/* UNDECIDED if the budget stops it. */
Feasibility simplex_check(Simplex *simplex);

/* Changes a nonbasic variable, and the basic ones with it. */
void simplex_move(Simplex *simplex, ArithVar var, const Delta *change);

/* Changes an original alone, whatever the basis. */
void simplex_shift(Simplex *simplex, ArithVar var, const Delta *change);

void simplex_refresh(Simplex *simplex, ArithVar slack);

/* A pseudo-random number below `limit`, from the sequence that the option `random_seed` picks. */
uint32_t simplex_random(Simplex *simplex, uint32_t limit);

/* The row of any basic variable, valid until the next call. */
Row *tableau_row(Simplex *simplex, ArithVar basic);

/* Exchanges a variable, whose row was the last one asked for, with one of that row. */
void tableau_pivot(Simplex *simplex, ArithVar leaving, ArithVar entering);
void row_free(Row *row);

/* check_invariants.c: asserts the four that follow. None changes anything. A simplex with no more
 * than SMALL_SIMPLEX variables is cheap enough to check at each final check. */
enum { SMALL_SIMPLEX = 64 };
#ifdef NDEBUG
#define simplex_check_invariants(simplex) ((void)(simplex))
#else
void simplex_check_invariants(const Simplex *simplex);
bool simplex_bounds_are_stacked(const Simplex *simplex);
bool simplex_columns_match_rows(const Simplex *simplex);
bool simplex_rows_solve_definitions(const Simplex *simplex);
bool simplex_assignment_is_tracked(const Simplex *simplex);
#endif

static inline Side side_opposite(Side side) {
  return side == LOWER ? UPPER : LOWER;
}

/* Whether `a` lies strictly beyond `b`, looking towards `side`. */
static inline bool side_exceeds(Side side, const Delta *a, const Delta *b) {
  return side == UPPER ? delta_compare(a, b) > 0 : delta_compare(a, b) < 0;
}

/* The side of a variable that takes its multiple towards `side`. */
static inline Side side_through(Side side, const Rational *coefficient) {
  return rational_sign(coefficient) > 0 ? side : side_opposite(side);
}

static inline Variable *simplex_variable(const Simplex *simplex, ArithVar var) {
  assert(var && var < simplex->variables.size);
  return &simplex->variables.data[var];
}

static inline bool simplex_is_slack(const Simplex *simplex, ArithVar var) {
  return simplex_variable(simplex, var)->definition.monomials.size;
}

static inline bool simplex_is_difference(const Simplex *simplex, ArithVar var) {
  const Linear *sum = &simplex_variable(simplex, var)->definition;
  return sum->monomials.size == 2 && rational_is(&sum->monomials.data[0].coefficient, 1) &&
         rational_is(&sum->monomials.data[1].coefficient, -1);
}

/* A variable as a sum of originals: a view of its definition, or of `itself`. */
static inline Linear simplex_expansion(const Simplex *simplex, ArithVar var, Monomial *itself) {
  *itself = (Monomial){var, RATIONAL_ONE};
  return simplex_is_slack(simplex, var) ? simplex_variable(simplex, var)->definition
                                        : (Linear){.monomials = {itself, 1, 1}};
}

static inline bool simplex_is_basic(const Simplex *simplex, ArithVar var) {
  return simplex->states.data[var] & STATE_BASIC;
}

static inline bool simplex_is_bounded(const Simplex *simplex, ArithVar var) {
  return simplex->states.data[var] & STATE_BOUNDED;
}

static inline const Delta *simplex_value(Simplex *simplex, ArithVar var) {
  if (simplex->states.data[var] & STATE_STALE)
    simplex_refresh(simplex, var);
  return &simplex_variable(simplex, var)->value;
}

/* NULL if there is none. */
static inline const Delta *simplex_bound(const Simplex *simplex, ArithVar var, Side side) {
  const BoundId bound = simplex_variable(simplex, var)->bounds[side];
  return bound ? &simplex->bounds.data[bound].value : NULL;
}

/* The change that takes a variable to its bound, which it must have. The caller frees it. */
static inline Delta simplex_gap(Simplex *simplex, ArithVar var, Side side) {
  Delta change = DELTA_ZERO;
  delta_sub(&change, simplex_bound(simplex, var, side), simplex_value(simplex, var));
  return change;
}

static inline bool simplex_is_fixed(const Simplex *simplex, ArithVar var) {
  const BoundId *ids = simplex_variable(simplex, var)->bounds;
  const Bound *bounds = simplex->bounds.data;
  return ids[LOWER] && ids[UPPER] &&
         delta_equal(&bounds[ids[LOWER]].value, &bounds[ids[UPPER]].value);
}

static inline bool simplex_is_fractional(Simplex *simplex, ArithVar var) {
  return simplex_variable(simplex, var)->integer && !delta_is_integer(simplex_value(simplex, var));
}

static inline bool simplex_is_violated(Simplex *simplex, ArithVar var, Side *side) {
  const Delta *value = simplex_value(simplex, var);
  const Delta *lower = simplex_bound(simplex, var, LOWER);
  const Delta *upper = simplex_bound(simplex, var, UPPER);
  *side = lower && delta_compare(value, lower) < 0 ? LOWER : UPPER;
  return *side == LOWER || (upper && delta_compare(value, upper) > 0);
}

static inline void simplex_suspect(Simplex *simplex, ArithVar var) {
  if (!(simplex->states.data[var] & STATE_SUSPECT)) {
    simplex->states.data[var] |= STATE_SUSPECT;
    vec_push(simplex->suspects, var);
  }
}

#endif
