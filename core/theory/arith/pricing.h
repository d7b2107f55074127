#ifndef DECORUM_THEORY_ARITH_PRICING_H
#define DECORUM_THEORY_ARITH_PRICING_H

#include "theory/arith/simplex.h"

/* With `bland` both take the smallest variable, which cannot cycle. */

/* One of the newest basic variables beyond a bound, or zero. It stays in `violated` until it is
 * within. */
ArithVar pricing_leaving(Simplex *simplex, bool bland, Side *violated);

/* An entry of its row that can take it towards `side`, or NULL. The caller pivots on it. */
const RowEntry *pricing_entering(Simplex *simplex, ArithVar basic, const Row *row, Side side,
                                 bool bland);

#endif
