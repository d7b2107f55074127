/* Symmetry breaking for interchangeable constants (Déharbe, Fontaine, Merz and Woltzenlogel Paleo).
 *
 * Say the formulas stay the same under every permutation of some constants, and require a term to
 * equal one of them. Those that no earlier choice has singled out are all alike, so the term may as
 * well be one that has been, or the next. A constant is singled out by occurring in an earlier
 * term, or by being its value (Claessen and Sörensson).
 */
#ifndef DECORUM_PREPROCESS_SYMMETRY_H
#define DECORUM_PREPROCESS_SYMMETRY_H

#include "term/term.h"
#include "util/budget.h"

/* Appends clauses that keep exactly these formulas satisfiable if they are. The work is bounded by
 * a multiple of `size`, their number of terms. `clauses` may be `formulas`. */
void break_symmetries(Terms *terms, Budget *budget, const IdVec *formulas, uint32_t size,
                      IdVec *clauses);

#endif
