/* Interval analysis for counters. An adder may carry one bit further than its operands, so a chain
 * of conditional increments soon fills its word with gates for bits that are always zero. */
#include "theory/bitvec/internal.h"

/* Sums and products of two bounds within this stay inside 64 bits. */
enum { RANGE_BITS = 30 };

static const Range unbounded = {1, 0};

static bool is_bounded(Range range) {
  return range.low <= range.high;
}

static Range checked(Range range) {
  const int64_t limit = (int64_t)1 << RANGE_BITS;
  return range.low < -limit || range.high > limit ? unbounded : range;
}

/* What the constant bits say, if all the high ones are the same constant. */
static Range range_of_bits(const Signal *bits, uint32_t width) {
  const Signal sign = bits[width - 1];
  while (signal_is_constant(sign) && width && bits[width - 1] == sign)
    width--;
  if (width > RANGE_BITS)
    return unbounded;
  const int64_t base = sign == SIGNAL_TRUE ? -((int64_t)1 << width) : 0;
  Range range = {base, base};
  for (uint32_t i = 0; i < width; i++) {
    range.low += (int64_t)(bits[i] == SIGNAL_TRUE) << i;
    range.high += (int64_t)(bits[i] != SIGNAL_FALSE) << i;
  }
  return range;
}

static Range range_of(const BitvecTheory *bitvec, Term term) {
  const uint32_t known = ids_get(&bitvec->range_of, term);
  if (known)
    return bitvec->ranges.data[known - 1];
  return is_blasted(bitvec, term)
             ? range_of_bits(bits_of(bitvec, term), term_width(bitvec->terms, term))
             : unbounded;
}

static Range range_of_sum(const BitvecTheory *bitvec, const TermInfo *sum) {
  Range total = {0, 0};
  for (uint32_t i = 0; i < sum->arity && is_bounded(total); i++) {
    const Term subtrahend = subtrahend_of(bitvec->terms, sum->args[i]);
    const Range part = range_of(bitvec, subtrahend ? subtrahend : sum->args[i]);
    if (!is_bounded(part))
      return unbounded;
    total.low += subtrahend ? -part.high : part.low;
    total.high += subtrahend ? -part.low : part.high;
    total = checked(total);
  }
  return total;
}

/* A branch that the condition rules out for good may have no bits. */
static Range range_of_ite(const BitvecTheory *bitvec, const Term *args) {
  const Range then = range_of(bitvec, args[1]);
  const Range otherwise = is_bounded(then) ? range_of(bitvec, args[2]) : unbounded;
  if (!is_bounded(otherwise))
    return unbounded;
  return (Range){MIN(then.low, otherwise.low), MAX(then.high, otherwise.high)};
}

static uint32_t significant_bits(int64_t number) {
  const uint64_t magnitude = (uint64_t)(number < 0 ? ~number : number);
  return magnitude ? 64 - (uint32_t)__builtin_clzll(magnitude) : 0;
}

void narrow_to_range(BitvecTheory *bitvec, Term term) {
  const TermInfo info = *term_info(bitvec->terms, term);
  if ((info.op != OP_BV_ADD && info.op != OP_ITE) || !bitvec->terms->options->bitvec_ranges)
    return;
  const Range range =
      info.op == OP_ITE ? range_of_ite(bitvec, info.args) : range_of_sum(bitvec, &info);
  const uint32_t width = term_width(bitvec->terms, term);
  const uint32_t used = MAX(significant_bits(range.low), significant_bits(range.high));
  if (!is_bounded(range) || used >= width)
    return;
  vec_push(bitvec->ranges, range);
  ids_set(&bitvec->range_of, term, bitvec->ranges.size);
  Signal *bits = bits_of(bitvec, term);
  Signal sign = bits[used];
  if (range.low >= 0 || range.high < 0)
    sign = range.high < 0 ? SIGNAL_TRUE : SIGNAL_FALSE;
  circuit_fill(bits + used, sign, width - used);
}
