/* The operators on a few bits, written after the definitions of the SMT-LIB logic QF_BV. */
#ifndef DECORUM_TESTS_BITVEC_REFERENCE_H
#define DECORUM_TESTS_BITVEC_REFERENCE_H

#include "term/operator.h"

#include <stdlib.h>

static inline int wrap(int number, int width) {
  const int size = 1 << width;
  return (number % size + size) % size;
}

static inline int as_signed(int number, int width) {
  return 2 * number < 1 << width ? number : number - (1 << width);
}

static inline int too_big_signed(int number, int width) {
  return as_signed(wrap(number, width), width) != number;
}

static inline int reference_signed_division(Op op, int s, int t, int width) {
  const int s_negative = as_signed(s, width) < 0;
  const int t_negative = as_signed(t, width) < 0;
  const int abs_s = abs(as_signed(s, width));
  const int abs_t = abs(as_signed(t, width));
  const int quotient = abs_t ? abs_s / abs_t : (1 << width) - 1;
  const int u = abs_t ? abs_s % abs_t : abs_s;
  if (op == OP_BV_SDIV)
    return s_negative == t_negative ? quotient : -quotient;
  if (op == OP_BV_SREM || !u || s_negative == t_negative)
    return s_negative ? -u : u;
  return s_negative ? t - u : t + u;
}

/* The caller wraps the result to its width. A formula gives 0 or 1. */
static inline int reference(Op op, int index, int s, int t, int width) {
  const int size = 1 << width;
  const int signed_s = as_signed(s, width);
  const int signed_t = as_signed(t, width);
  int result = s;
  switch (op) {
  case OP_CONCAT:
    return s * size + t;
  case OP_EXTRACT:
    return s / (1 << index);
  case OP_REPEAT:
    while (--index)
      result = result * size + s;
    return result;
  case OP_ZERO_EXTEND:
    return s;
  case OP_SIGN_EXTEND:
    return signed_s;
  case OP_ROTATE_LEFT:
    while (index--)
      result = result * 2 % size + result * 2 / size;
    return result;
  case OP_ROTATE_RIGHT:
    while (index--)
      result = result / 2 + result % 2 * (size / 2);
    return result;
  case OP_BV_NOT:
    return size - 1 - s;
  case OP_BV_AND:
    return s & t;
  case OP_BV_OR:
    return s | t;
  case OP_BV_XOR:
    return (s | t) - (s & t);
  case OP_BV_NAND:
    return size - 1 - (s & t);
  case OP_BV_NOR:
    return size - 1 - (s | t);
  case OP_BV_XNOR:
    return size - 1 - (s | t) + (s & t);
  case OP_EQ:
  case OP_BV_COMP:
    return s == t;
  case OP_BV_REDAND:
    return s == size - 1;
  case OP_BV_REDOR:
    return s != 0;
  case OP_BV_NEG:
    return size - s;
  case OP_BV_ADD:
    return s + t;
  case OP_BV_SUB:
    return s - t;
  case OP_BV_MUL:
    return s * t;
  case OP_BV_UDIV:
    return t ? s / t : size - 1;
  case OP_BV_UREM:
    return t ? s % t : s;
  case OP_BV_SDIV:
  case OP_BV_SREM:
  case OP_BV_SMOD:
    return reference_signed_division(op, s, t, width);
  case OP_BV_SHL:
    return s * (1 << t);
  case OP_BV_LSHR:
    return s / (1 << t);
  case OP_BV_ASHR:
    return signed_s < 0 ? size - 1 - (size - 1 - s) / (1 << t) : s / (1 << t);
  case OP_BV_ULT:
    return s < t;
  case OP_BV_ULE:
    return s <= t;
  case OP_BV_UGT:
    return s > t;
  case OP_BV_UGE:
    return s >= t;
  case OP_BV_SLT:
    return signed_s < signed_t;
  case OP_BV_SLE:
    return signed_s <= signed_t;
  case OP_BV_SGT:
    return signed_s > signed_t;
  case OP_BV_SGE:
    return signed_s >= signed_t;
  case OP_BV_NEGO:
    return 2 * s == size;
  case OP_BV_UADDO:
    return s + t >= size;
  case OP_BV_SADDO:
    return too_big_signed(signed_s + signed_t, width);
  case OP_BV_USUBO:
    return s - t < 0;
  case OP_BV_SSUBO:
    return too_big_signed(signed_s - signed_t, width);
  case OP_BV_UMULO:
    return s * t >= size;
  case OP_BV_SMULO:
    return too_big_signed(signed_s * signed_t, width);
  case OP_BV_SDIVO:
    return 2 * s == size && t == size - 1;
  default:
    abort();
  }
}

#endif
