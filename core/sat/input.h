/* What adds to a search. Outside this folder only infer/ may call these, so each has a rule. */
#ifndef DECORUM_SAT_INPUT_H
#define DECORUM_SAT_INPUT_H

#include "sat/sat.h"

/* Any clause at any time: empty, with repeats or constants, unit or false under the trail. During a
 * solve it takes effect once the hook returns, with a backjump if it needs one. */
void sat_add_clause(Sat *sat, const Lit *lits, uint32_t count);

/* The same for a consequence that can be derived again, and so may be forgotten. */
void sat_add_redundant(Sat *sat, const Lit *lits, uint32_t count);

/* Assigns an unassigned, frozen literal now. `tag` comes back in `explain`. */
void sat_imply(Sat *sat, Lit lit, uint32_t tag);

/* These true literals cannot all hold. They may all be from lower levels. The first report wins. */
void sat_conflict(Sat *sat, const Lit *reasons, uint32_t count);

#endif
