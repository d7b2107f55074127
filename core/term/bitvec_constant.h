/* Bit-vector values as terms.
 *
 * A value keeps its 32-bit words, least significant first and without leading zero words, so a
 * small number costs the same at any width and zero has no words at all.
 */
#ifndef DECORUM_TERM_BITVEC_CONSTANT_H
#define DECORUM_TERM_BITVEC_CONSTANT_H

#include "term/term.h"

#include <gmp.h>

/* Both take the number modulo 2^width; it may be negative. */
Term term_bitvec_from_mpz(Terms *terms, uint32_t width, const mpz_t number);
Term term_bitvec_from_uint(Terms *terms, uint32_t width, uint64_t number);

/* Sets an initialised number to the unsigned value. */
void term_bitvec_to_mpz(const Terms *terms, Term value, mpz_t number);

/* The lowest 64 bits. */
static inline uint64_t term_bitvec_to_uint(const Terms *terms, Term value) {
  const uint32_t count = term_payload(terms, value);
  const uint32_t *words = term_words(terms, value);
  return (count ? words[0] : 0) | (count > 1 ? (uint64_t)words[1] << 32 : 0);
}

static inline bool term_bitvec_bit(const Terms *terms, Term value, uint32_t position) {
  return position / 32 < term_payload(terms, value) &&
         (term_words(terms, value)[position / 32] >> position % 32 & 1);
}

#endif
