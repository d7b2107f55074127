#include "term/bitvec_constant.h"

Term term_bitvec_from_uint(Terms *terms, uint32_t width, uint64_t number) {
  if (width < 64)
    number &= ((uint64_t)1 << width) - 1;
  const uint32_t words[] = {(uint32_t)number, (uint32_t)(number >> 32)};
  const uint32_t count = words[1] ? 2 : words[0] != 0;
  return term_make_words(terms, OP_BV_CONSTANT, sort_bitvec(terms, width), count, words);
}

static Term from_reduced(Terms *terms, uint32_t width, const mpz_t number) {
  if (mpz_fits_ulong_p(number))
    return term_bitvec_from_uint(terms, width, mpz_get_ui(number));
  size_t count = (mpz_sizeinbase(number, 2) + 31) / 32;
  uint32_t *words = memory_allocate(count, sizeof *words);
  mpz_export(words, &count, -1, sizeof *words, 0, 0, number);
  const Sort sort = sort_bitvec(terms, width);
  const Term value = term_make_words(terms, OP_BV_CONSTANT, sort, (uint32_t)count, words);
  free(words);
  return value;
}

Term term_bitvec_from_mpz(Terms *terms, uint32_t width, const mpz_t number) {
  if (mpz_sgn(number) >= 0 && mpz_sizeinbase(number, 2) <= width)
    return from_reduced(terms, width, number);
  mpz_t reduced;
  mpz_init(reduced);
  mpz_fdiv_r_2exp(reduced, number, width);
  const Term value = from_reduced(terms, width, reduced);
  mpz_clear(reduced);
  return value;
}

void term_bitvec_to_mpz(const Terms *terms, Term value, mpz_t number) {
  const uint32_t count = term_payload(terms, value);
  if (count <= 1)
    mpz_set_ui(number, count ? term_words(terms, value)[0] : 0);
  else
    mpz_import(number, count, -1, sizeof(uint32_t), 0, 0, term_words(terms, value));
}
