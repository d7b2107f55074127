/* Between lambdas as scripts write them, and the closure form of theory/array/template.h. */
#ifndef DECORUM_THEORY_ARRAY_CLOSURE_H
#define DECORUM_THEORY_ARRAY_CLOSURE_H

#include "theory/array/template.h"

/* See SortClass.lambda. */
Term convert_lambda(Terms *terms, Budget *budget, const Term *variables, uint32_t count, Term body);

/* An OP_WRITTEN_LAMBDA; see Theory.raise. */
Term written_lambda(Terms *terms, Term lambda, uint32_t *variables);

#endif
