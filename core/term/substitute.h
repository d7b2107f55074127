/* Replacing parameters. The results are raw terms. */
#ifndef DECORUM_TERM_SUBSTITUTE_H
#define DECORUM_TERM_SUBSTITUTE_H

#include "term/term.h"

/* Replaces each `from[i]`, an OP_PARAMETER, by `to[i]`, all at once. A variable that is free in a
 * replacement must not be bound inside `term`. */
Term term_substitute(Terms *terms, Term term, uint32_t count, const Term *from, const Term *to);

/* The OP_PARAMETER that each argument of an application stands in for. The caller frees them. */
Term *parameters_for(Terms *terms, Term application);

/* The body of the definition that an OP_CALL or OP_RECURSE applies, over its arguments. Calls
 * inside the body stay calls, so the work is linear in the text of one definition. */
Term term_unfold(Terms *terms, Term application);

#endif
