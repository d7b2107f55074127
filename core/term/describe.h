/* Terms in a trace. Unlike the front end's printer this makes no terms, and shortens what is long.
 */
#ifndef DECORUM_TERM_DESCRIBE_H
#define DECORUM_TERM_DESCRIBE_H

#include "option/trace.h"
#include "term/term.h"
#include "util/text.h"

/* Appends a space and the term. A subterm that is left out is written as its id: #12. */
void term_describe(Text *text, const Terms *terms, Term term);

/* Traces "module: step term". */
__attribute__((cold)) void trace_term(const Terms *terms, Module module, const char *step,
                                      Term term);

#endif
