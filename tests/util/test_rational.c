/* Every operation against GMP, on operands around the edges of the machine word. */
#include "unit.h"

#include "term/numeral.h"

static const char *const MAGNITUDES[] = {
    "1",
    "2",
    "6",
    "2147483648",
    "3037000499",
    "3037000500",
    "4294967296",
    "4611686018427387904",
    "9223372036854775806",
    "9223372036854775807",
    "9223372036854775808",
    "18446744073709551616",
    "85070591730234615847396907784232501249",
};

enum { PARTS = COUNT_OF(MAGNITUDES), OPERANDS = 2 * PARTS * PARTS + 1 };

static void operand(mpq_t value, uint32_t index) {
  mpq_set_ui(value, 0, 1);
  if (index == OPERANDS - 1)
    return;
  mpz_set_str(mpq_numref(value), MAGNITUDES[index / 2 % PARTS], 10);
  mpz_set_str(mpq_denref(value), MAGNITUDES[index / 2 / PARTS], 10);
  mpq_canonicalize(value);
  if (index % 2)
    mpq_neg(value, value);
}

static bool fits(mpz_srcptr part) {
  return mpz_sizeinbase(part, 2) <= 63;
}

static void expect(const Rational *actual, mpq_srcptr expected) {
  RationalView view;
  assert_true(mpq_equal(rational_view(actual, &view), expected));
  assert_int_equal(rational_is_big(actual),
                   !fits(mpq_numref(expected)) || !fits(mpq_denref(expected)));
}

typedef void (*Operation)(Rational *, const Rational *, const Rational *);

/* Into a third number, and over either operand. */
static void expect_result(Operation operation, const Rational *a, const Rational *b,
                          mpq_srcptr expected) {
  Rational results[] = {RATIONAL_ONE, rational_copy(a), rational_copy(b)};
  operation(&results[0], a, b);
  operation(&results[1], &results[1], b);
  operation(&results[2], a, &results[2]);
  for (size_t i = 0; i < COUNT_OF(results); i++) {
    expect(&results[i], expected);
    rational_free(&results[i]);
  }
}

static void check_ring(const Rational *a, const Rational *b, mpq_srcptr x, mpq_srcptr y, mpq_t z) {
  const int order = mpq_cmp(x, y);
  assert_int_equal(rational_compare(a, b), (order > 0) - (order < 0));
  assert_int_equal(rational_equal(a, b), !order);
  mpq_add(z, x, y);
  expect_result(rational_add, a, b, z);
  mpq_sub(z, x, y);
  expect_result(rational_sub, a, b, z);
  mpq_mul(z, x, y);
  expect_result(rational_mul, a, b, z);
  Rational sum = rational_copy(a);
  rational_add_product(&sum, a, b);
  mpq_add(z, z, x);
  expect(&sum, z);
  rational_free(&sum);
}

static void check_division(const Rational *a, const Rational *b, mpq_srcptr x, mpq_srcptr y,
                           mpq_t z) {
  mpq_div(z, x, y);
  expect_result(rational_div, a, b, z);
  (mpq_sgn(y) > 0 ? mpz_fdiv_q : mpz_cdiv_q)(mpq_numref(z), mpq_numref(z), mpq_denref(z));
  mpz_set_ui(mpq_denref(z), 1);
  expect_result(rational_euclidean_div, a, b, z);
  mpq_mul(z, z, y);
  mpq_sub(z, x, z);
  expect_result(rational_euclidean_mod, a, b, z);

  mpz_gcd(mpq_numref(z), mpq_numref(x), mpq_numref(y));
  mpz_lcm(mpq_denref(z), mpq_denref(x), mpq_denref(y));
  expect_result(rational_gcd, a, b, z);
  if (!mpq_sgn(x))
    return;
  mpq_div(z, x, z);
  mpq_mul(z, z, y);
  mpq_abs(z, z);
  expect_result(rational_lcm, a, b, z);
  if (rational_is_integer(a) && rational_is_integer(b)) {
    Rational product = RATIONAL_ZERO;
    rational_mul(&product, a, b);
    rational_divide_exactly(&product, b);
    expect(&product, x);
    rational_free(&product);
  }
}

static void test_pairs(void **state) {
  (void)state;
  mpq_t x, y, z;
  mpq_inits(x, y, z, NULL);
  Rational a = RATIONAL_ZERO;
  Rational b = RATIONAL_ZERO;
  for (uint32_t i = 0; i < OPERANDS; i++) {
    operand(x, i);
    rational_set_mpq(&a, x);
    for (uint32_t j = 0; j < OPERANDS; j++) {
      operand(y, j);
      rational_set_mpq(&b, y);
      check_ring(&a, &b, x, y, z);
      if (mpq_sgn(y))
        check_division(&a, &b, x, y, z);
    }
  }
  rational_free(&a);
  rational_free(&b);
  mpq_clears(x, y, z, NULL);
}

static void test_conversions(void **state) {
  (void)state;
  mpq_t x;
  mpq_init(x);
  Rational a = RATIONAL_ZERO;
  const int64_t words[] = {INT64_MIN, INT64_MIN + 1, -1, 0, INT64_MAX};
  for (size_t i = 0; i < COUNT_OF(words); i++) {
    rational_set_int(&a, words[i]);
    mpq_set_si(x, words[i], 1);
    expect(&a, x);
  }
  const double reals[] = {-0x1p63, -0x1p62, -3, 0.375, 0x1p62, 0x1p63, 1e300};
  for (size_t i = 0; i < COUNT_OF(reals); i++) {
    rational_set_double(&a, reals[i]);
    mpq_set_d(x, reals[i]);
    expect(&a, x);
  }
  rational_free(&a);
  mpq_clear(x);
}

static void test_numerals(void **state) {
  (void)state;
  Terms *terms = terms_new();
  mpq_t x, y;
  mpq_inits(x, y, NULL);
  Rational a = RATIONAL_ZERO;
  for (uint32_t i = 0; i < OPERANDS; i++) {
    operand(x, i);
    const Term numeral = term_numeral_from_mpq(terms, SORT_REAL, x);
    term_numeral_to_mpq(terms, numeral, y);
    assert_true(mpq_equal(x, y));
    term_numeral_value(terms, numeral, &a);
    expect(&a, x);
    assert_int_equal(term_numeral(terms, SORT_REAL, &a), numeral);
    assert_int_equal(term_numeral_sign(terms, numeral), mpq_sgn(x));
  }
  rational_free(&a);
  mpq_clears(x, y, NULL);
  terms_free(terms);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_pairs),
      cmocka_unit_test(test_conversions),
      cmocka_unit_test(test_numerals),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
