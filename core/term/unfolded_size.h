/* How many different terms a term's definitions unfold to, without making them. */
#ifndef DECORUM_TERM_UNFOLDED_SIZE_H
#define DECORUM_TERM_UNFOLDED_SIZE_H

#include "term/term.h"
#include "util/budget.h"

/* Whether repeated term_unfold would reach more than `limit` terms besides the term's own subterms.
 * It may count too few, but never too many. False if the budget stops. */
bool term_unfolds_beyond(const Terms *terms, Term term, uint64_t limit, Budget *budget);

#endif
