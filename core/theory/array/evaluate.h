/* Arrays in a model are the tables of model/table.h. */
#ifndef DECORUM_THEORY_ARRAY_EVALUATE_H
#define DECORUM_THEORY_ARRAY_EVALUATE_H

#include "model/semantics.h"

extern const Semantics array_semantics;

/* evaluate_lambda.c; see Semantics. */
Term retry_with_lambdas(Model *model, Term term);
Term describe_with_lambdas(Model *model, Term term);

/* evaluate_table.c: a term without the lambda that has its value, or NO_TERM. The lambda's
 * arguments are values or descriptions. */
Term tabulate(Model *model, Term lambda);

/* Its raw body at an index. */
Term cell_of_lambda(Terms *terms, Term lambda, Term index);

#endif
