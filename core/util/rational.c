#include "util/rational.h"

#include "util/hash.h"
#include "util/memory.h"

#include <math.h>

_Static_assert(sizeof(mp_limb_t) == sizeof(uint64_t), "a small value must fit one limb");

typedef void (*BigOperation)(mpq_ptr, mpq_srcptr, mpq_srcptr);

static int64_t denominator(const Rational *a) {
  return a->excess + 1;
}

static int64_t magnitude(int64_t word) {
  return word < 0 ? -word : word;
}

/* Stein's algorithm, after one division, which is often all that it takes. The zeros of a
 * difference are counted while its size is still being found. */
static int64_t word_gcd(int64_t first, int64_t second) {
  int64_t a = MIN(first, second);
  int64_t b = MAX(first, second);
  if (a <= 1)
    return a ? 1 : b;
  b %= a;
  if (!b)
    return a;
  const int twos = __builtin_ctzll((uint64_t)(a | b));
  a >>= __builtin_ctzll((uint64_t)a);
  b >>= __builtin_ctzll((uint64_t)b);
  for (int64_t gap = a - b; gap; gap = a - b) {
    b = MIN(a, b);
    a = magnitude(gap) >> __builtin_ctzll((uint64_t)gap);
  }
  return a << twos;
}

static void set_fraction(Rational *result, int64_t top, int64_t bottom) {
  rational_move(result, (Rational){.numerator = top, .excess = top ? bottom - 1 : 0});
}

static bool fits(mpz_srcptr value) {
  return mpz_size(value) <= 1 && mpz_getlimbn(value, 0) <= INT64_MAX;
}

static int64_t to_word(mpz_srcptr value) {
  return mpz_sgn(value) * (int64_t)mpz_getlimbn(value, 0);
}

/* Storage for a result, whose old value is lost unless it was big. */
static mpq_ptr make_big(Rational *result) {
  if (!rational_is_big(result)) {
    result->big = memory_allocate(1, sizeof(mpq_t));
    result->excess = -1;
    mpq_init(result->big);
  }
  return result->big;
}

static void shrink(Rational *result) {
  mpq_srcptr value = result->big;
  if (fits(mpq_numref(value)) && fits(mpq_denref(value)))
    set_fraction(result, to_word(mpq_numref(value)), to_word(mpq_denref(value)));
}

static void apply_big(BigOperation operation, Rational *result, const Rational *a,
                      const Rational *b) {
  RationalView views[2];
  mpq_srcptr left = rational_view(a, &views[0]);
  mpq_srcptr right = rational_view(b, &views[1]);
  operation(make_big(result), left, right);
  shrink(result);
}

void rational_free_big(Rational *a) {
  mpq_clear(a->big);
  free(a->big);
  *a = RATIONAL_ZERO;
}

mpq_srcptr rational_view(const Rational *a, RationalView *view) {
  if (rational_is_big(a))
    return a->big;
  view->limbs[0] = (mp_limb_t)magnitude(a->numerator);
  view->limbs[1] = (mp_limb_t)denominator(a);
  const mpz_t top = MPZ_ROINIT_N(&view->limbs[0], rational_sign(a));
  const mpz_t bottom = MPZ_ROINIT_N(&view->limbs[1], 1);
  *mpq_numref(view->value) = *top;
  *mpq_denref(view->value) = *bottom;
  return view->value;
}

void rational_set_mpq(Rational *result, mpq_srcptr value) {
  if (fits(mpq_numref(value)) && fits(mpq_denref(value)))
    set_fraction(result, to_word(mpq_numref(value)), to_word(mpq_denref(value)));
  else
    mpq_set(make_big(result), value);
}

void rational_set_mpz(Rational *result, mpz_srcptr value) {
  if (fits(value))
    set_fraction(result, to_word(value), 1);
  else
    mpq_set_z(make_big(result), value);
}

void rational_set_int(Rational *result, int64_t value) {
  if (value == INT64_MIN)
    mpq_set_si(make_big(result), value, 1);
  else
    set_fraction(result, value, 1);
}

void rational_set_double(Rational *result, double value) {
  if (value > -0x1p62 && value < 0x1p62 && (double)(int64_t)value == value) {
    set_fraction(result, (int64_t)value, 1);
    return;
  }
  mpq_set_d(make_big(result), value);
  shrink(result);
}

/* Knuth's addition: only a common factor of the denominators can cancel. */
static bool add_small(Rational *result, Rational a, Rational b) {
  const int64_t common =
      a.excess == b.excess ? denominator(&a) : word_gcd(denominator(&a), denominator(&b));
  assert(common > 0);
  const int64_t a_rest = common == 1 ? denominator(&a) : denominator(&a) / common;
  int64_t b_rest = common == 1 ? denominator(&b) : denominator(&b) / common;
  int64_t left = 0;
  int64_t right = 0;
  int64_t top = 0;
  int64_t bottom = 0;
  if (__builtin_mul_overflow(a.numerator, b_rest, &left) ||
      __builtin_mul_overflow(b.numerator, a_rest, &right) ||
      __builtin_add_overflow(left, right, &top) || top == INT64_MIN)
    return false;
  const int64_t cancelled = word_gcd(magnitude(top), common);
  b_rest = denominator(&b);
  if (cancelled > 1) {
    top /= cancelled;
    b_rest /= cancelled;
  }
  if (__builtin_mul_overflow(a_rest, b_rest, &bottom))
    return false;
  set_fraction(result, top, bottom);
  return true;
}

static void cancel(int64_t *top, int64_t *bottom) {
  const int64_t common = word_gcd(magnitude(*top), *bottom);
  if (common > 1) {
    *top /= common;
    *bottom /= common;
  }
}

static bool mul_small(Rational *result, Rational a, int64_t top, int64_t bottom) {
  int64_t a_bottom = denominator(&a);
  cancel(&a.numerator, &bottom);
  cancel(&top, &a_bottom);
  if (__builtin_mul_overflow(a.numerator, top, &top) || top == INT64_MIN ||
      __builtin_mul_overflow(a_bottom, bottom, &bottom))
    return false;
  set_fraction(result, top, bottom);
  return true;
}

static bool both_small(const Rational *a, const Rational *b) {
  return (a->excess | b->excess) >= 0;
}

/* Integers need none of the cancelling that GMP tries on fractions. */
static void apply_integer(void (*operation)(mpz_ptr, mpz_srcptr, mpz_srcptr), Rational *result,
                          const Rational *a, const Rational *b) {
  RationalView views[3];
  mpq_srcptr left = rational_view(a, &views[0]);
  mpq_srcptr right = rational_view(b, &views[1]);
  mpq_srcptr old = rational_view(result, &views[2]);
  mpq_ptr value = make_big(result);
  if (operation == mpz_addmul && old != value)
    mpz_set(mpq_numref(value), mpq_numref(old));
  operation(mpq_numref(value), mpq_numref(left), mpq_numref(right));
  mpz_set_ui(mpq_denref(value), 1);
  shrink(result);
}

static bool both_integers(const Rational *a, const Rational *b) {
  return rational_is_integer(a) && rational_is_integer(b);
}

void rational_divide_exactly_general(Rational *a, const Rational *b) {
  assert(both_integers(a, b));
  apply_integer(mpz_divexact, a, a, b);
}

void rational_add_general(Rational *result, const Rational *a, const Rational *b) {
  if (!both_small(a, b) || !add_small(result, *a, *b))
    apply_big(mpq_add, result, a, b);
}

void rational_sub_general(Rational *result, const Rational *a, const Rational *b) {
  if (!both_small(a, b) ||
      !add_small(result, *a, (Rational){.numerator = -b->numerator, .excess = b->excess}))
    apply_big(mpq_sub, result, a, b);
}

void rational_mul_general(Rational *result, const Rational *a, const Rational *b) {
  if (both_integers(a, b))
    apply_integer(mpz_mul, result, a, b);
  else if (!both_small(a, b) || !mul_small(result, *a, b->numerator, denominator(b)))
    apply_big(mpq_mul, result, a, b);
}

void rational_div_general(Rational *result, const Rational *a, const Rational *b) {
  assert(!rational_is_zero(b));
  if (!both_small(a, b) ||
      !mul_small(result, *a, rational_sign(b) * denominator(b), magnitude(b->numerator)))
    apply_big(mpq_div, result, a, b);
}

void rational_add_product_general(Rational *sum, const Rational *a, const Rational *b) {
  if (rational_is_zero(a) || rational_is_zero(b))
    return;
  if (rational_is(a, 1) || rational_is(a, -1)) {
    (a->numerator > 0 ? rational_add_general : rational_sub_general)(sum, sum, b);
    return;
  }
  if (both_integers(a, b) && rational_is_integer(sum)) {
    apply_integer(mpz_addmul, sum, a, b);
    return;
  }
  Rational product = RATIONAL_ZERO;
  rational_mul(&product, a, b);
  rational_add(sum, sum, &product);
  rational_free(&product);
}

int rational_compare_general(const Rational *a, const Rational *b) {
  if (both_small(a, b)) {
    __extension__ const __int128 left = (__int128)a->numerator * denominator(b);
    __extension__ const __int128 right = (__int128)b->numerator * denominator(a);
    return COMPARE(left, right);
  }
  RationalView views[2];
  const int order = mpq_cmp(rational_view(a, &views[0]), rational_view(b, &views[1]));
  return COMPARE(order, 0);
}

static void round_big(void (*divide)(mpz_ptr, mpz_srcptr, mpz_srcptr), Rational *result,
                      mpq_srcptr value) {
  mpq_ptr rounded = make_big(result);
  divide(mpq_numref(rounded), mpq_numref(value), mpq_denref(value));
  mpz_set_ui(mpq_denref(rounded), 1);
  shrink(result);
}

void rational_floor(Rational *result, const Rational *a) {
  if (rational_is_big(a))
    round_big(mpz_fdiv_q, result, a->big);
  else
    set_fraction(result, a->numerator / denominator(a) - (a->excess && a->numerator < 0), 1);
}

void rational_ceil(Rational *result, const Rational *a) {
  if (rational_is_big(a))
    round_big(mpz_cdiv_q, result, a->big);
  else
    set_fraction(result, a->numerator / denominator(a) + (a->excess && a->numerator > 0), 1);
}

void rational_denominator(Rational *result, const Rational *a) {
  RationalView view;
  rational_set_mpz(result, mpq_denref(rational_view(a, &view)));
}

static void big_gcd(mpq_ptr result, mpq_srcptr a, mpq_srcptr b) {
  mpz_gcd(mpq_numref(result), mpq_numref(a), mpq_numref(b));
  mpz_lcm(mpq_denref(result), mpq_denref(a), mpq_denref(b));
}

static void big_lcm(mpq_ptr result, mpq_srcptr a, mpq_srcptr b) {
  mpz_lcm(mpq_numref(result), mpq_numref(a), mpq_numref(b));
  mpz_gcd(mpq_denref(result), mpq_denref(a), mpq_denref(b));
}

void rational_gcd(Rational *result, const Rational *a, const Rational *b) {
  if (!(a->excess | b->excess))
    set_fraction(result, word_gcd(magnitude(a->numerator), magnitude(b->numerator)), 1);
  else if (both_integers(a, b))
    apply_integer(mpz_gcd, result, a, b);
  else
    apply_big(big_gcd, result, a, b);
}

void rational_lcm(Rational *result, const Rational *a, const Rational *b) {
  assert(!rational_is_zero(a) && !rational_is_zero(b));
  if (a->excess | b->excess) {
    apply_big(big_lcm, result, a, b);
    return;
  }
  const Rational whole = rational_small(magnitude(a->numerator));
  const int64_t common = word_gcd(whole.numerator, magnitude(b->numerator));
  assert(common > 0);
  const Rational rest = rational_small(magnitude(b->numerator) / common);
  rational_mul(result, &whole, &rest);
}

void rational_euclidean_div(Rational *result, const Rational *a, const Rational *b) {
  const bool positive = rational_sign(b) > 0;
  rational_div(result, a, b);
  (positive ? rational_floor : rational_ceil)(result, result);
}

void rational_euclidean_mod(Rational *result, const Rational *a, const Rational *b) {
  if (!(a->excess | b->excess)) {
    const int64_t rest = a->numerator % b->numerator;
    set_fraction(result, rest < 0 ? rest + magnitude(b->numerator) : rest, 1);
    return;
  }
  Rational multiple = RATIONAL_ZERO;
  rational_euclidean_div(&multiple, a, b);
  rational_mul(&multiple, &multiple, b);
  rational_sub(result, a, &multiple);
  rational_free(&multiple);
}

uint64_t rational_bits(const Rational *a) {
  if (rational_is_big(a))
    return mpz_sizeinbase(mpq_numref(a->big), 2) + mpz_sizeinbase(mpq_denref(a->big), 2);
  const int top = 64 - __builtin_clzll((uint64_t)magnitude(a->numerator) | 1);
  return (uint64_t)(top + 64 - __builtin_clzll((uint64_t)denominator(a)));
}

double rational_approximate_big(const Rational *a) {
  const int64_t exponent = (int64_t)mpz_sizeinbase(mpq_numref(a->big), 2) -
                           (int64_t)mpz_sizeinbase(mpq_denref(a->big), 2);
  return magnitude(exponent) < 1000 ? mpq_get_d(a->big) : NAN;
}

uint32_t rational_hash(const Rational *a) {
  if (!rational_is_big(a))
    return hash_finish(hash_step(hash_step(1, (uint64_t)a->numerator), (uint64_t)a->excess));
  const unsigned long prime = 4294967291UL;
  return hash_word(mpz_fdiv_ui(mpq_numref(a->big), prime) << 32 |
                   mpz_fdiv_ui(mpq_denref(a->big), prime));
}
