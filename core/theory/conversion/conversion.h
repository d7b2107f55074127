/* Conversions between integers and bit-vectors.
 *
 * Both are functions in the e-graph. Each int_to_bv is defined by ubv_to_int of it, and a
 * ubv_to_int starts with just its range. Many proofs need no more. Where a candidate gets one
 * wrong, a few lemmas relate the values at hand, and after those it is spelled out as a sum over
 * its bits.
 */
#ifndef DECORUM_THEORY_CONVERSION_CONVERSION_H
#define DECORUM_THEORY_CONVERSION_CONVERSION_H

#include "combine/theory.h"

extern const TheorySolver conversion_solver;

Term rewrite_conversion(Terms *terms, Application application);
Term term_power_of_two(Terms *terms, uint32_t exponent);

#endif
