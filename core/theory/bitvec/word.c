/* Words of signals, and their values. */
#include "theory/bitvec/internal.h"

uint32_t word_new(BitvecTheory *bitvec, uint32_t width) {
  const uint32_t position = bitvec->bits.size;
  vec_cover(bitvec->bits, (size_t)position + width);
  circuit_fill(word_at(bitvec, position), SIGNAL_FALSE, width);
  return position;
}

uint32_t word_of_inputs(BitvecTheory *bitvec, uint32_t width) {
  const uint32_t position = word_new(bitvec, width);
  for (uint32_t i = 0; i < width && !budget_spend(bitvec->gates->budget, 1); i++)
    word_at(bitvec, position)[i] = gate_input(bitvec->gates);
  return position;
}

uint32_t word_of_value(BitvecTheory *bitvec, Term value) {
  const uint32_t width = term_width(bitvec->terms, value);
  const uint32_t position = word_new(bitvec, width);
  for (uint32_t i = 0; i < width; i++)
    if (term_bitvec_bit(bitvec->terms, value, i))
      word_at(bitvec, position)[i] = SIGNAL_TRUE;
  return position;
}

Term word_value(BitvecTheory *bitvec, uint32_t position, uint32_t width) {
  const Signal *bits = word_at(bitvec, position);
  if (width <= 64) {
    uint64_t number = 0;
    for (uint32_t i = 0; i < width; i++)
      number |= (uint64_t)gate_value(bitvec->gates, bits[i]) << i;
    return term_bitvec_from_uint(bitvec->terms, width, number);
  }
  mpz_t number;
  mpz_init(number);
  for (uint32_t i = width; i--;)
    if (gate_value(bitvec->gates, bits[i]))
      mpz_setbit(number, i);
  const Term value = term_bitvec_from_mpz(bitvec->terms, width, number);
  mpz_clear(number);
  return value;
}
