/* Closed forms of functions that are no measures, but are determined by one.
 *
 * A length with an accumulator, as a Real or counted downwards is linear in the length, and a test
 * for even length is periodic in it. The form is fitted to the function's results on small values.
 * Once it is proved as an invariant, the function is decided with the measure. Where the user has
 * no measure that fits, the number of cells is defined for the purpose.
 */
#ifndef DECORUM_THEORY_RECURSION_CLOSED_FORM_H
#define DECORUM_THEORY_RECURSION_CLOSED_FORM_H

#include "theory/recursion/invariant.h"

/* A formula over the structural function's parameters that gives its value by one of the measures,
 * as far as small values show. NO_TERM if there is none. */
Term guess_closed_form(Specialization *special, const Function *function);

/* The same by a given function from the datatype to Int. */
Term guess_closed_form_by(Specialization *special, const Function *function, Symbol measure);

/* A new recursive function: how many constructors of a value have a field of its own sort. */
Symbol define_cell_count(Terms *terms, Sort datatype);

#endif
