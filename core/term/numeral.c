/* A small value is stored as the four words of its Rational. A big one takes more: a header with
 * the sign and the length of the numerator, then the words of numerator and denominator. */
#include "term/numeral.h"

enum { SMALL_WORDS = sizeof(Rational) / sizeof(uint32_t), HEADER_WORDS = 3 };

/* Models are mostly made of integers up to this size, which are found without hashing. */
enum { LISTED_LIMIT = 255 };

static uint32_t word_count(mpz_srcptr value) {
  return (uint32_t)((mpz_sizeinbase(value, 2) + 31) / 32);
}

static Term big_numeral(Terms *terms, Sort sort, mpq_srcptr value) {
  const uint32_t top = word_count(mpq_numref(value));
  const uint32_t bottom = word_count(mpq_denref(value));
  const uint32_t count = HEADER_WORDS + top + bottom;
  assert(count > SMALL_WORDS);
  uint32_t *words = memory_allocate(count, sizeof *words);
  words[0] = mpq_sgn(value) < 0;
  words[1] = top;
  words[2] = bottom;
  mpz_export(words + HEADER_WORDS, NULL, -1, sizeof *words, 0, 0, mpq_numref(value));
  mpz_export(words + HEADER_WORDS + top, NULL, -1, sizeof *words, 0, 0, mpq_denref(value));
  const Term numeral = term_make_words(terms, OP_NUMERAL, sort, count, words);
  free(words);
  return numeral;
}

static Term small_numeral(Terms *terms, Sort sort, const Rational *value) {
  uint32_t words[SMALL_WORDS];
  memcpy(words, value, sizeof words);
  return term_make_words(terms, OP_NUMERAL, sort, SMALL_WORDS, words);
}

static bool is_small(const Terms *terms, Term numeral) {
  assert(term_is_numeral(terms, numeral));
  return term_payload(terms, numeral) == SMALL_WORDS;
}

static Rational small_value(const Terms *terms, Term numeral) {
  Rational value;
  memcpy(&value, term_words(terms, numeral), sizeof value);
  return value;
}

Term term_numeral(Terms *terms, Sort sort, const Rational *value) {
  assert(sort == SORT_REAL || (sort == SORT_INT && rational_is_integer(value)));
  if (rational_is_big(value))
    return big_numeral(terms, sort, value->big);
  if (value->excess || value->numerator < -LISTED_LIMIT || value->numerator > LISTED_LIMIT)
    return small_numeral(terms, sort, value);
  const uint32_t size = (uint32_t)labs(value->numerator);
  const uint32_t place = size << 2 | (uint32_t)(value->numerator < 0) << 1 | (sort == SORT_REAL);
  if (!ids_get(&terms->small_integers, place))
    ids_set(&terms->small_integers, place, small_numeral(terms, sort, value));
  return terms->small_integers.data[place];
}

Term term_integer(Terms *terms, Sort sort, int64_t value) {
  Rational number = RATIONAL_ZERO;
  rational_set_int(&number, value);
  const Term numeral = term_numeral(terms, sort, &number);
  rational_free(&number);
  return numeral;
}

Term term_numeral_from_mpq(Terms *terms, Sort sort, const mpq_t value) {
  Rational number = RATIONAL_ZERO;
  rational_set_mpq(&number, value);
  const Term numeral = term_numeral(terms, sort, &number);
  rational_free(&number);
  return numeral;
}

void term_numeral_value(const Terms *terms, Term numeral, Rational *value) {
  if (is_small(terms, numeral)) {
    rational_move(value, small_value(terms, numeral));
    return;
  }
  mpq_t big;
  mpq_init(big);
  term_numeral_to_mpq(terms, numeral, big);
  rational_set_mpq(value, big);
  mpq_clear(big);
}

void term_numeral_to_mpq(const Terms *terms, Term numeral, mpq_t value) {
  if (is_small(terms, numeral)) {
    const Rational small = small_value(terms, numeral);
    RationalView view;
    mpq_set(value, rational_view(&small, &view));
    return;
  }
  const uint32_t *words = term_words(terms, numeral);
  mpz_import(mpq_numref(value), words[1], -1, sizeof *words, 0, 0, words + HEADER_WORDS);
  mpz_import(mpq_denref(value), words[2], -1, sizeof *words, 0, 0, words + HEADER_WORDS + words[1]);
  if (words[0])
    mpq_neg(value, value);
}

int term_numeral_sign(const Terms *terms, Term numeral) {
  if (!is_small(terms, numeral))
    return term_words(terms, numeral)[0] ? -1 : 1;
  const Rational value = small_value(terms, numeral);
  return rational_sign(&value);
}
