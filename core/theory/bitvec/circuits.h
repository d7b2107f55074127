/* Circuits over words: arrays of `width` signals, least significant first.
 *
 * Results go to `out`, which overlaps no operand. Those that take more than linear time stop early
 * when the budget runs out, and then leave valid signals of no meaning.
 */
#ifndef DECORUM_THEORY_BITVEC_CIRCUITS_H
#define DECORUM_THEORY_BITVEC_CIRCUITS_H

#include "circuit/gates.h"
#include "term/operator.h"

void circuit_fill(Signal *out, Signal signal, uint32_t width);
Signal circuit_equal(Gates *gates, const Signal *a, const Signal *b, uint32_t width);

/* Whether a + offset = b, with no chain of carries. */
Signal circuit_offset_equal(Gates *gates, const Signal *a, const Signal *offset, const Signal *b,
                            uint32_t width);

Signal circuit_less(Gates *gates, const Signal *a, const Signal *b, uint32_t width, bool is_signed);

/* Both change their first word in place. The subtraction returns whether it needed no borrow. */
void circuit_add(Gates *gates, Signal *sum, const Signal *addend, uint32_t width);
Signal circuit_subtract(Gates *gates, Signal *difference, const Signal *subtrahend, uint32_t width);

/* How many of the signals are not constant. */
uint32_t circuit_unknown_bits(const Gates *gates, const Signal *a, uint32_t width);

/* For bvmul, bvudiv, bvurem, bvshl, bvlshr and bvashr. */
void circuit_binary(Gates *gates, Op op, Signal *out, const Signal *a, const Signal *b,
                    uint32_t width);

#endif
