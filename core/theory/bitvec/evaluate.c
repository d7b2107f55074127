/* Bit-vectors of any width, as integers. Results are reduced to their width when they become terms.
 */
#include "theory/bitvec/evaluate.h"

#include "term/bitvec_constant.h"

static void make_signed(mpz_t number, uint32_t width) {
  if (mpz_tstbit(number, width - 1))
    mpz_cdiv_r_2exp(number, number, width);
}

static bool reads_signed(Op op) {
  switch (op) {
  case OP_SIGN_EXTEND:
  case OP_BV_REDAND:
  case OP_BV_SDIV:
  case OP_BV_SREM:
  case OP_BV_SMOD:
  case OP_BV_SLT:
  case OP_BV_SLE:
  case OP_BV_SGT:
  case OP_BV_SGE:
  case OP_BV_NEGO:
  case OP_BV_SADDO:
  case OP_BV_SSUBO:
  case OP_BV_SMULO:
  case OP_BV_SDIVO:
    return true;
  default:
    return false;
  }
}

static void read_argument(const Terms *terms, Op op, Term value, mpz_t number) {
  term_bitvec_to_mpz(terms, value, number);
  if (reads_signed(op))
    make_signed(number, term_width(terms, value));
}

/* Whether the exact result needs more than `width` bits. */
static bool overflows(Op op, mpz_t a, const mpz_t b, uint32_t width) {
  if (op == OP_BV_NEGO)
    mpz_neg(a, a);
  else if (op == OP_BV_UADDO || op == OP_BV_SADDO)
    mpz_add(a, a, b);
  else if (op == OP_BV_USUBO || op == OP_BV_SSUBO)
    mpz_sub(a, a, b);
  else if (op == OP_BV_UMULO || op == OP_BV_SMULO)
    mpz_mul(a, a, b);
  else if (mpz_sgn(b))
    mpz_tdiv_q(a, a, b);
  if (!reads_signed(op))
    return mpz_sgn(a) < 0 || mpz_sizeinbase(a, 2) > width;
  mpz_fdiv_q_2exp(a, a, width - 1);
  return mpz_sgn(a) && mpz_cmp_si(a, -1);
}

static bool holds(Op op, mpz_t a, const mpz_t b, uint32_t width) {
  switch (op) {
  case OP_BV_ULT:
  case OP_BV_SLT:
    return mpz_cmp(a, b) < 0;
  case OP_BV_ULE:
  case OP_BV_SLE:
    return mpz_cmp(a, b) <= 0;
  case OP_BV_UGT:
  case OP_BV_SGT:
    return mpz_cmp(a, b) > 0;
  case OP_BV_UGE:
  case OP_BV_SGE:
    return mpz_cmp(a, b) >= 0;
  default:
    return overflows(op, a, b, width);
  }
}

static void repeat(mpz_t a, mpz_t scratch, uint32_t width, uint32_t total_width) {
  for (uint64_t filled = width; filled < total_width; filled *= 2) {
    mpz_mul_2exp(scratch, a, filled);
    mpz_ior(a, a, scratch);
  }
}

static void rotate_left(mpz_t a, mpz_t scratch, uint32_t amount, uint32_t width) {
  mpz_fdiv_q_2exp(scratch, a, width - amount);
  mpz_mul_2exp(a, a, amount);
  mpz_ior(a, a, scratch);
}

static void unary(Op op, uint32_t index, mpz_t a, mpz_t scratch, uint32_t width) {
  switch (op) {
  case OP_EXTRACT:
    mpz_fdiv_q_2exp(a, a, index);
    break;
  case OP_REPEAT:
    repeat(a, scratch, width, width * index);
    break;
  case OP_ROTATE_LEFT:
    rotate_left(a, scratch, index % width, width);
    break;
  case OP_ROTATE_RIGHT:
    rotate_left(a, scratch, width - index % width, width);
    break;
  case OP_BV_NOT:
    mpz_com(a, a);
    break;
  case OP_BV_NEG:
    mpz_neg(a, a);
    break;
  case OP_BV_REDAND:
    mpz_set_ui(a, mpz_cmp_si(a, -1) == 0);
    break;
  case OP_BV_REDOR:
    mpz_set_ui(a, mpz_sgn(a) != 0);
    break;
  default: /* an extension, or an associative operator over one argument */
    break;
  }
}

static void divide(Op op, mpz_t a, const mpz_t b) {
  const bool quotient = op == OP_BV_UDIV || op == OP_BV_SDIV;
  if (!mpz_sgn(b)) {
    if (quotient)
      mpz_set_si(a, mpz_sgn(a) < 0 ? 1 : -1);
  } else if (quotient) {
    mpz_tdiv_q(a, a, b);
  } else if (op == OP_BV_SMOD) {
    mpz_fdiv_r(a, a, b);
  } else {
    mpz_tdiv_r(a, a, b);
  }
}

static void shift(Op op, mpz_t a, const mpz_t b, uint32_t width) {
  const mp_bitcnt_t amount = mpz_cmp_ui(b, width) < 0 ? mpz_get_ui(b) : width;
  if (op == OP_BV_ASHR)
    make_signed(a, width);
  if (op == OP_BV_SHL)
    mpz_mul_2exp(a, a, amount);
  else
    mpz_fdiv_q_2exp(a, a, amount);
}

/* `width` is that of b. */
static void binary(Op op, mpz_t a, const mpz_t b, uint32_t width) {
  switch (op) {
  case OP_CONCAT:
    mpz_mul_2exp(a, a, width);
    mpz_ior(a, a, b);
    break;
  case OP_BV_AND:
  case OP_BV_NAND:
    mpz_and(a, a, b);
    break;
  case OP_BV_OR:
  case OP_BV_NOR:
    mpz_ior(a, a, b);
    break;
  case OP_BV_XOR:
  case OP_BV_XNOR:
    mpz_xor(a, a, b);
    break;
  case OP_BV_COMP:
    mpz_set_ui(a, mpz_cmp(a, b) == 0);
    break;
  case OP_BV_ADD:
    mpz_add(a, a, b);
    break;
  case OP_BV_SUB:
    mpz_sub(a, a, b);
    break;
  case OP_BV_MUL:
    mpz_mul(a, a, b);
    mpz_fdiv_r_2exp(a, a, width);
    break;
  case OP_BV_SHL:
  case OP_BV_LSHR:
  case OP_BV_ASHR:
    shift(op, a, b, width);
    break;
  default:
    divide(op, a, b);
  }
  if (op == OP_BV_NAND || op == OP_BV_NOR || op == OP_BV_XNOR)
    mpz_com(a, a);
}

static Term evaluate_numbers(Terms *terms, Application application, mpz_t a, mpz_t b) {
  const Op op = application.op;
  const Term *args = application.args;
  const uint32_t width = term_width(terms, args[0]);
  read_argument(terms, op, args[0], a);
  if (application.sort == SORT_BOOL) {
    read_argument(terms, op, args[application.arity - 1], b);
    return term_bool(holds(op, a, b, width));
  }
  if (application.arity == 1)
    unary(op, application.payload, a, b, width);
  for (uint32_t i = 1; i < application.arity; i++) {
    read_argument(terms, op, args[i], b);
    binary(op, a, b, term_width(terms, args[i]));
  }
  return term_bitvec_from_mpz(terms, sort_info(terms, application.sort)->width, a);
}

Term evaluate_bitvec(Terms *terms, Application application) {
  Term value = evaluate_bitvec_word(terms, application);
  if (value)
    return value;
  mpz_t a;
  mpz_t b;
  mpz_inits(a, b, NULL);
  value = evaluate_numbers(terms, application, a, b);
  mpz_clears(a, b, NULL);
  return value;
}

static Term evaluate_in_model(Model *model, Application application) {
  return evaluate_bitvec(model->terms, application);
}

const Semantics bitvec_semantics = {.evaluate = evaluate_in_model};
