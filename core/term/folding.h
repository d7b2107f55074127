/* What arithmetic on constants costs. A step may double the length of a number, so a few dozen can
 * outlast any deadline and fill any memory before the budget is next polled. */
#ifndef DECORUM_TERM_FOLDING_H
#define DECORUM_TERM_FOLDING_H

#include "term/term.h"
#include "util/budget.h"

/* Charges for the long constants in an operator's arguments, which are normal or values. False if
 * the budget stops. Numbers that are too long to work on stop it with STOP_MEMOUT. */
bool folding_is_affordable(const Terms *terms, Budget *budget, Op op, const Term *args,
                           uint32_t count);

#endif
