/* The order in which users' theories are combined, and the method for each sort that they share.
 *
 * A theory can be combined with all those before it if it is polite on every sort that it shares
 * with them, and theories can be combined in this way only if there is such an order (Jovanović and
 * Barrett, Theorems 4.3 and 4.5). Two kinds of sort need no politeness: one on which every theory
 * is stably infinite (Nelson and Oppen), and one that a theory keeps finite while all can be asked
 * about finite sizes (Tinelli and Zarba, Theorem 12). The built-in theories come after all of
 * these.
 */
#ifndef DECORUM_COMBINE_PLAN_H
#define DECORUM_COMBINE_PLAN_H

#include "combine/report.h"
#include "decorum_theory.h"

/* Reorders the theories. If no order will do, returns the name of a sort that no method covers. */
const char *plan_order(const DecorumTheory **theories, uint32_t count);

/* The method for a sort of theory `number`, as in PlanStep. */
const char *plan_method(const DecorumTheory *const *theories, uint32_t count, uint32_t number,
                        uint32_t sort);

/* NULL if the theory has no sort of that name. */
const DecorumTheorySort *theory_sort_named(const DecorumTheory *theory, const char *name);

/* Replaces the steps for users' sorts by one for each theory of each. */
void plan_report_user_theories(const Terms *terms, Report *report);

#endif
