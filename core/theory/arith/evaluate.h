/* The meaning of the arithmetic operators, sharing nothing with their rewriter. */
#ifndef DECORUM_THEORY_ARITH_EVALUATE_H
#define DECORUM_THEORY_ARITH_EVALUATE_H

#include "term/rewrite.h"

/* The value of an operator over numerals. NO_TERM for a division by zero, which the model decides.
 */
Term evaluate_arith(Terms *terms, Application application);

#endif
