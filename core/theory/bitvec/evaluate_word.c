/* Bit-vectors of up to 64 bits. Results are reduced to their width when they become terms. */
#include "theory/bitvec/evaluate.h"

#include "term/bitvec_constant.h"

__extension__ typedef __int128 Wide;

static uint64_t mask(uint32_t width) {
  return UINT64_MAX >> (64 - width);
}

static Wide to_signed(uint64_t word, uint32_t width) {
  return word >> (width - 1) ? (Wide)word - ((Wide)1 << width) : (Wide)word;
}

static bool outside_signed(Wide number, uint32_t width) {
  const Wide half = (Wide)1 << (width - 1);
  return number < -half || number >= half;
}

static bool holds(Op op, uint64_t a, uint64_t b, uint32_t width) {
  const Wide signed_a = to_signed(a, width);
  const Wide signed_b = to_signed(b, width);
  switch (op) {
  case OP_BV_ULT:
  case OP_BV_USUBO:
    return a < b;
  case OP_BV_ULE:
    return a <= b;
  case OP_BV_UGT:
    return a > b;
  case OP_BV_UGE:
    return a >= b;
  case OP_BV_SLT:
    return signed_a < signed_b;
  case OP_BV_SLE:
    return signed_a <= signed_b;
  case OP_BV_SGT:
    return signed_a > signed_b;
  case OP_BV_SGE:
    return signed_a >= signed_b;
  case OP_BV_NEGO:
    return outside_signed(-signed_a, width);
  case OP_BV_UADDO:
    return a > mask(width) - b;
  case OP_BV_SADDO:
    return outside_signed(signed_a + signed_b, width);
  case OP_BV_SSUBO:
    return outside_signed(signed_a - signed_b, width);
  case OP_BV_UMULO:
    return b && a > mask(width) / b;
  case OP_BV_SMULO:
    return outside_signed(signed_a * signed_b, width);
  default:
    assert(op == OP_BV_SDIVO);
    return signed_b && outside_signed(signed_a / signed_b, width);
  }
}

static uint64_t rotate_left(uint64_t a, uint32_t amount, uint32_t width) {
  amount %= width;
  return amount ? a << amount | a >> (width - amount) : a;
}

static uint64_t unary(Op op, uint32_t index, uint64_t a, uint32_t width) {
  switch (op) {
  case OP_EXTRACT:
    return a >> index;
  case OP_REPEAT:
    return a * (mask(width * index) / mask(width));
  case OP_SIGN_EXTEND:
    return (uint64_t)to_signed(a, width);
  case OP_ROTATE_LEFT:
    return rotate_left(a, index, width);
  case OP_ROTATE_RIGHT:
    return rotate_left(a, width - index % width, width);
  case OP_BV_NOT:
    return ~a;
  case OP_BV_NEG:
    return 0 - a;
  case OP_BV_REDAND:
    return a == mask(width);
  case OP_BV_REDOR:
    return a != 0;
  default: /* zero_extend, or an associative operator over one argument */
    return a;
  }
}

static Wide signed_division(Op op, Wide a, Wide b) {
  if (op == OP_BV_SDIV) {
    if (!b)
      return a < 0 ? 1 : -1;
    return a / b;
  }
  if (!b)
    return a;
  const Wide remainder = a % b;
  return op == OP_BV_SMOD && remainder && (remainder < 0) != (b < 0) ? remainder + b : remainder;
}

/* `width` is that of b. */
static uint64_t binary(Op op, uint64_t a, uint64_t b, uint32_t width) {
  switch (op) {
  case OP_CONCAT:
    return a << width | b;
  case OP_BV_AND:
    return a & b;
  case OP_BV_OR:
    return a | b;
  case OP_BV_XOR:
    return a ^ b;
  case OP_BV_NAND:
    return ~(a & b);
  case OP_BV_NOR:
    return ~(a | b);
  case OP_BV_XNOR:
    return ~(a ^ b);
  case OP_BV_COMP:
    return a == b;
  case OP_BV_ADD:
    return a + b;
  case OP_BV_SUB:
    return a - b;
  case OP_BV_MUL:
    return a * b;
  case OP_BV_UDIV:
    return b ? a / b : UINT64_MAX;
  case OP_BV_UREM:
    return b ? a % b : a;
  case OP_BV_SHL:
    return b < width ? a << b : 0;
  case OP_BV_LSHR:
    return b < width ? a >> b : 0;
  case OP_BV_ASHR:
    return (uint64_t)(to_signed(a, width) >> MIN(b, width));
  default:
    assert(op == OP_BV_SDIV || op == OP_BV_SREM || op == OP_BV_SMOD);
    return (uint64_t)signed_division(op, to_signed(a, width), to_signed(b, width));
  }
}

Term evaluate_bitvec_word(Terms *terms, Application application) {
  const Term *args = application.args;
  const uint32_t width = term_width(terms, args[0]);
  const uint32_t result_width = sort_info(terms, application.sort)->width;
  if (width > 64 || result_width > 64)
    return NO_TERM;
  uint64_t word = term_bitvec_to_uint(terms, args[0]);
  if (application.sort == SORT_BOOL) {
    const uint64_t last = term_bitvec_to_uint(terms, args[application.arity - 1]);
    return term_bool(holds(application.op, word, last, width));
  }
  if (application.arity == 1)
    word = unary(application.op, application.payload, word, width);
  for (uint32_t i = 1; i < application.arity; i++)
    word = binary(application.op, word, term_bitvec_to_uint(terms, args[i]),
                  term_width(terms, args[i]));
  return term_bitvec_from_uint(terms, result_width, word);
}
