/* Pushes a comparison into the branches of a numeric ite: (ite c a b) = k becomes
 * (ite c (= a k) (= b k)).
 *
 * Program counters and other state variables are deep choices between numbers. Compared with a
 * number they are propositional, and mostly false at once, because few branches hold that number.
 * The result may have a formula for each pair of an ite and a number, so the work is rationed.
 */
#ifndef DECORUM_TERM_LIFT_ITE_H
#define DECORUM_TERM_LIFT_ITE_H

#include "term/term.h"
#include "util/budget.h"

typedef struct Lifter Lifter;

/* Borrows both. */
Lifter *lifter_new(Terms *terms, Budget *budget);
void lifter_free(Lifter *lifter);

/* An equivalent normal term. Anything but a suitable atom, or its negation, comes back as it is. */
Term lift_ite(Lifter *lifter, Term formula);

#endif
