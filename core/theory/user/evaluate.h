/* Users' theories in a model.
 *
 * A theory has its own numbers for the elements of a sort. The model keeps, for each theory, a
 * permutation between those and its own, and has the theory evaluate its symbols.
 */
#ifndef DECORUM_THEORY_USER_EVALUATE_H
#define DECORUM_THEORY_USER_EVALUATE_H

#include "model/semantics.h"

/* Says that the theory has a model with the present sizes of its sorts. The caller fills in the
 * result, which takes each OP_ELEMENT to the one with the theory's number. */
Permutation *model_add_user_theory(Model *model, uint32_t theory);

extern const Semantics user_semantics;

#endif
