#include "theory/arith/evaluate.h"

#include "term/numeral.h"

static Term compare(Op op, int order) {
  switch (op) {
  case OP_LE:
    return term_bool(order <= 0);
  case OP_LT:
    return term_bool(order < 0);
  case OP_GE:
    return term_bool(order >= 0);
  default:
    assert(op == OP_GT);
    return term_bool(order > 0);
  }
}

/* False if the result is unspecified. */
static bool apply_binary(Op op, Rational *value, const Rational *operand) {
  if (op == OP_ADD)
    rational_add(value, value, operand);
  else if (op == OP_SUB)
    rational_sub(value, value, operand);
  else if (op == OP_MUL)
    rational_mul(value, value, operand);
  else if (rational_is_zero(operand))
    return false;
  else if (op == OP_DIVIDE)
    rational_div(value, value, operand);
  else if (op == OP_DIV)
    rational_euclidean_div(value, value, operand);
  else
    rational_euclidean_mod(value, value, operand);
  return true;
}

static Term apply(Terms *terms, Application a, Rational *value, Rational *operand) {
  if (a.op == OP_IS_INT)
    return term_bool(rational_is_integer(value));
  for (uint32_t i = 1; i < a.arity; i++) {
    term_numeral_value(terms, a.args[i], operand);
    if (a.sort == SORT_BOOL)
      return compare(a.op, rational_compare(value, operand));
    if (!apply_binary(a.op, value, operand))
      return NO_TERM;
  }
  if (a.op == OP_NEG)
    rational_negate(value);
  else if (a.op == OP_ABS)
    rational_abs(value);
  else if (a.op == OP_TO_INT)
    rational_floor(value, value);
  return term_numeral(terms, a.sort, value);
}

enum { PRODUCT_WORD_LIMIT = 1 << 20 };

/* Each squaring doubles the work, and a single product cannot be interrupted. */
static bool is_too_long(const Terms *terms, Application a) {
  uint64_t words = 0;
  for (uint32_t i = 0; (a.op == OP_MUL || a.op == OP_DIVIDE) && i < a.arity; i++)
    words += term_payload(terms, a.args[i]);
  return words > PRODUCT_WORD_LIMIT;
}

/* The model decides a division by zero. */
static Term evaluate(Model *model, Application application) {
  Terms *terms = model->terms;
  if (is_too_long(terms, application))
    return UNDETERMINED;
  Rational value = RATIONAL_ZERO;
  Rational operand = RATIONAL_ZERO;
  term_numeral_value(terms, application.args[0], &value);
  const Term result = apply(terms, application, &value, &operand);
  rational_free(&value);
  rational_free(&operand);
  return result;
}

const Semantics arith_semantics = {.evaluate = evaluate};
