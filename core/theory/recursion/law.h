/* Functions that are no measures, but follow from one.
 *
 * A length with an accumulator, as a Real or counted downwards is linear in the length, and a test
 * for even length is periodic in it. Once such a *law* is proved, the function is decided with the
 * measure. Where the user has none that fits, the number of cells is defined for the purpose.
 */
#ifndef DECORUM_THEORY_RECURSION_LAW_H
#define DECORUM_THEORY_RECURSION_LAW_H

#include "theory/recursion/invariant.h"

/* A formula over the structural function's parameters that gives its value by one of the setting's
 * measures, as far as small values show. NO_TERM if there is none. */
Term guess_law(Setting *setting, const Function *function);

/* The same by a given function from the datatype to Int. */
Term guess_law_by(Setting *setting, const Function *function, Symbol measure);

/* A new recursive function: how many constructors of a value have a field of its own sort. */
Symbol define_cell_count(Terms *terms, Sort datatype);

#endif
