/* Recursive functions on values: each call is its raw body over its arguments' values.
 *
 * A call that needs itself has no value. Other calls burn fuel, so that every evaluation ends.
 * Walking a list or tree that an outermost call is given, or that the model has, is free, however
 * large it is.
 */
#ifndef DECORUM_THEORY_RECURSION_EVALUATE_H
#define DECORUM_THEORY_RECURSION_EVALUATE_H

#include "model/model_internal.h"

/* Before an outermost evaluation. */
void recursion_refuel(Model *model);

/* A value of the model's own. */
void recursion_note_input(Model *model, Term value);

/* A step for an OP_RECURSE over values: the term whose value it has, or UNDETERMINED. */
Term recursion_body(Model *model, Frame *frame);

/* Charges for the value of a call, and returns it. */
Term recursion_result(Model *model, Term value);

#endif
