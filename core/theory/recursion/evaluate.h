/* Recursive functions on values: each call is its raw body over its arguments' values.
 *
 * A call that needs itself has no value. Other calls burn fuel, so that every evaluation ends.
 * Walking a list or tree that an outermost call is given, or that the model has, is free, however
 * large it is.
 */
#ifndef DECORUM_THEORY_RECURSION_EVALUATE_H
#define DECORUM_THEORY_RECURSION_EVALUATE_H

#include "model/semantics.h"

extern const Semantics recursion_semantics;

#endif
