/* The meaning of the arithmetic operators, sharing nothing with their rewriter. */
#ifndef DECORUM_MODEL_EVALUATE_ARITH_H
#define DECORUM_MODEL_EVALUATE_ARITH_H

#include "term/rewrite.h"

/* The value of an operator over numerals. NO_TERM for a division by zero, which the model decides.
 */
Term evaluate_arith(Terms *terms, Application application);

#endif
