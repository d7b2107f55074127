/* The freedom interval of a nonbasic variable: how far it can move while every bound holds and
 * integers stay integers. */
#ifndef DECORUM_THEORY_ARITH_FREEDOM_H
#define DECORUM_THEORY_ARITH_FREEDOM_H

#include "theory/arith/simplex.h"

/* A zeroed one is ready, and may be used again. */
typedef struct Freedom {
  Linear rates;  /* each variable that moves, the mover included, and how fast */
  Rational step; /* the multiples of this change integers by integers; zero if none moves */
  bool limited[2];
  Delta limits[2]; /* on the change, by side, where it is limited */
} Freedom;

/* The assignment is feasible. */
void freedom_measure(Freedom *freedom, Simplex *simplex, ArithVar var);
void freedom_free(Freedom *freedom);

#endif
