#include "theory/bitvec/circuits.h"

void circuit_fill(Signal *out, Signal signal, uint32_t width) {
  for (uint32_t i = 0; i < width; i++)
    out[i] = signal;
}

static Signal is_zero(Gates *gates, const Signal *a, uint32_t width) {
  Signal zero = SIGNAL_TRUE;
  for (uint32_t i = width; i--;)
    zero = gate_and(gates, zero, signal_not(a[i]));
  return zero;
}

Signal circuit_equal(Gates *gates, const Signal *a, const Signal *b, uint32_t width) {
  Signal equal = SIGNAL_TRUE;
  for (uint32_t i = width; i-- && equal != SIGNAL_FALSE && !budget_spend(gates->budget, 2);)
    equal = gate_and(gates, equal, signal_not(gate_xor(gates, a[i], b[i])));
  return equal;
}

/* If the sum is right up to some bit, that bit alone gives its carry (Cortadella and Llaberia). So
 * the comparisons of two words at different small offsets share most of their gates. */
Signal circuit_offset_equal(Gates *gates, const Signal *a, const Signal *offset, const Signal *b,
                            uint32_t width) {
  Signal equal = SIGNAL_TRUE;
  for (uint32_t i = width; i-- && equal != SIGNAL_FALSE && !budget_spend(gates->budget, 2);) {
    const Signal needed = gate_xor(gates, gate_xor(gates, a[i], b[i]), offset[i]);
    const Signal carry =
        i ? gate_majority(gates, a[i - 1], offset[i - 1], signal_not(b[i - 1])) : SIGNAL_FALSE;
    equal = gate_and(gates, equal, signal_not(gate_xor(gates, needed, carry)));
  }
  return equal;
}

/* These are the borrows of a - b, which a subtractor shares. */
Signal circuit_less(Gates *gates, const Signal *a, const Signal *b, uint32_t width,
                    bool is_signed) {
  Signal less = SIGNAL_FALSE;
  for (uint32_t i = 0; i < width && !budget_spend(gates->budget, 1); i++) {
    const Signal flip = is_signed && i == width - 1;
    less = gate_majority(gates, signal_not(a[i]) ^ flip, b[i] ^ flip, less);
  }
  return less;
}

static Signal ripple(Gates *gates, Signal *sum, const Signal *addend, uint32_t width, bool negate) {
  Signal carry = negate ? SIGNAL_TRUE : SIGNAL_FALSE;
  for (uint32_t i = 0; i < width && !budget_spend(gates->budget, 2); i++) {
    const Signal a = sum[i];
    const Signal b = addend[i] ^ negate;
    sum[i] = gate_xor(gates, gate_xor(gates, a, b), carry);
    carry = gate_majority(gates, a, b, carry);
  }
  return carry;
}

void circuit_add(Gates *gates, Signal *sum, const Signal *addend, uint32_t width) {
  ripple(gates, sum, addend, width, false);
}

Signal circuit_subtract(Gates *gates, Signal *difference, const Signal *subtrahend,
                        uint32_t width) {
  return ripple(gates, difference, subtrahend, width, true);
}

uint32_t circuit_unknown_bits(const Gates *gates, const Signal *a, uint32_t width) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < width; i++)
    count += !signal_is_constant(gate_resolve(gates, a[i]));
  return count;
}

/* A run of three or more ones in the constant costs one subtraction and one addition. */
static void multiply_by_constant(Gates *gates, Signal *out, const Signal *a, const Signal *constant,
                                 uint32_t width) {
  for (uint32_t start = 0; start < width;) {
    uint32_t end = start;
    while (end < width && gate_resolve(gates, constant[end]) == SIGNAL_TRUE)
      end++;
    if (end > start && budget_spend(gates->budget, width))
      return;
    if (end - start > 2) {
      circuit_add(gates, out + end, a, width - end);
      circuit_subtract(gates, out + start, a, width - start);
    } else {
      for (uint32_t shift = start; shift < end; shift++)
        circuit_add(gates, out + shift, a, width - shift);
    }
    start = end + 1;
  }
}

static void multiply(Gates *gates, Signal *out, const Signal *a, const Signal *b, uint32_t width) {
  const uint32_t unknown_in_a = circuit_unknown_bits(gates, a, width);
  const uint32_t unknown_in_b = circuit_unknown_bits(gates, b, width);
  /* The order depends on the signals alone, so that a * b and b * a are one circuit. */
  if (unknown_in_a == unknown_in_b ? memcmp(a, b, width * sizeof *a) > 0
                                   : unknown_in_a < unknown_in_b)
    SWAP(const Signal *, a, b);
  circuit_fill(out, SIGNAL_FALSE, width);
  if (!unknown_in_a || !unknown_in_b) {
    multiply_by_constant(gates, out, a, b, width);
    return;
  }
  Signal *row = memory_allocate(width, sizeof *row);
  for (uint32_t shift = 0; shift < width; shift++) {
    if (b[shift] == SIGNAL_FALSE)
      continue;
    if (budget_spend(gates->budget, width))
      break;
    for (uint32_t i = 0; i < width - shift; i++)
      row[i] = gate_and(gates, a[i], b[shift]);
    circuit_add(gates, out + shift, row, width - shift);
  }
  free(row);
}

/* Long division. A zero divisor always fits, which gives the standard's results for it. */
static void divide(Gates *gates, Signal *quotient, Signal *remainder, const Signal *a,
                   const Signal *b, uint32_t width) {
  Signal *trial = memory_allocate(width, sizeof *trial);
  /* Until it gets its own value, a quotient bit says that the shifted divisor does not overflow. */
  quotient[0] = SIGNAL_TRUE;
  for (uint32_t shift = 1; shift < width; shift++)
    quotient[shift] = gate_and(gates, quotient[shift - 1], signal_not(b[width - shift]));
  memcpy(remainder, a, width * sizeof *a);
  for (uint32_t shift = width; shift--;) {
    if (quotient[shift] == SIGNAL_FALSE)
      continue;
    if (budget_spend(gates->budget, width))
      break;
    const uint32_t length = width - shift;
    Signal *top = remainder + shift;
    memcpy(trial, top, length * sizeof *top);
    quotient[shift] = gate_and(gates, quotient[shift], circuit_subtract(gates, trial, b, length));
    for (uint32_t i = 0; i < length; i++)
      top[i] = gate_ite(gates, quotient[shift], trial[i], top[i]);
  }
  free(trial);
}

static void barrel_shift(Gates *gates, Op op, Signal *out, const Signal *a, const Signal *amount,
                         uint32_t width) {
  const Signal fill = op == OP_BV_ASHR ? a[width - 1] : SIGNAL_FALSE;
  memcpy(out, a, width * sizeof *a);
  uint32_t stage = 0;
  for (; (uint64_t)1 << stage < width && !budget_spend(gates->budget, width); stage++) {
    const uint32_t distance = 1U << stage;
    for (uint32_t step = 0; step < width; step++) {
      const uint32_t i = op == OP_BV_SHL ? width - 1 - step : step;
      const uint32_t source = op == OP_BV_SHL ? i - distance : i + distance;
      out[i] = gate_ite(gates, amount[stage], step < width - distance ? out[source] : fill, out[i]);
    }
  }
  const Signal in_range = is_zero(gates, amount + stage, width - stage);
  for (uint32_t i = 0; i < width; i++)
    out[i] = gate_ite(gates, in_range, out[i], fill);
}

void circuit_binary(Gates *gates, Op op, Signal *out, const Signal *a, const Signal *b,
                    uint32_t width) {
  if (op == OP_BV_MUL) {
    multiply(gates, out, a, b, width);
  } else if (op == OP_BV_UDIV || op == OP_BV_UREM) {
    Signal *unused = memory_allocate(width, sizeof *unused);
    divide(gates, op == OP_BV_UDIV ? out : unused, op == OP_BV_UDIV ? unused : out, a, b, width);
    free(unused);
  } else {
    barrel_shift(gates, op, out, a, b, width);
  }
}
