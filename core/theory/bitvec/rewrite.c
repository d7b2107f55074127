/* Each bit-vector operator in terms of those that remain in normal form. */
#include "theory/bitvec/rewrite/build.h"

static Term add(Terms *terms, Term a, Term b) {
  return bv_sum(terms, (Term[]){a, b}, 2);
}

static Term is_most_negative(Terms *terms, Term term) {
  const uint32_t width = term_width(terms, term);
  const Term most_negative = bv_shift_by(terms, OP_BV_SHL, bv_one(terms, width), width - 1);
  return rewrite_bitvec_eq(terms, term, most_negative);
}

static Term is_ones(Terms *terms, Term term) {
  return rewrite_bitvec_eq(terms, term, bv_ones(terms, term_width(terms, term)));
}

static Term signs_agree(Terms *terms, Term a, Term b) {
  const Term a_negative = bv_is_negative(terms, a);
  return term_eq(terms, a_negative, bv_is_negative(terms, b));
}

static Term signed_sum_overflows(Terms *terms, Op op, Term a, Term b) {
  const bool adding = op == OP_BV_SADDO;
  const Term alike = signs_agree(terms, a, b);
  const Term result = adding ? add(terms, a, b) : bv_subtract(terms, a, b);
  const Term flipped = term_not(terms, signs_agree(terms, a, result));
  return term_and(terms, adding ? alike : term_not(terms, alike), flipped);
}

static Term product_overflows(Terms *terms, Op op, Term a, Term b) {
  Term (*const extend)(Terms *, Term, uint32_t) =
      op == OP_BV_SMULO ? bv_sign_extend : bv_zero_extend;
  const uint32_t width = term_width(terms, a);
  const Term wide_a = extend(terms, a, width);
  const Term exact = bv_product(terms, (Term[]){wide_a, extend(terms, b, width)}, 2);
  const Term fitting = extend(terms, bv_extract(terms, exact, 0, width), width);
  const Term high = bv_extract(terms, exact, width, width);
  return term_not(terms, rewrite_bitvec_eq(terms, high, bv_extract(terms, fitting, width, width)));
}

static Term rewrite_predicate(Terms *terms, Op op, Term a, Term b) {
  switch (op) {
  case OP_BV_ULT:
  case OP_BV_USUBO:
    return bv_unsigned_less(terms, a, b);
  case OP_BV_UGT:
    return bv_unsigned_less(terms, b, a);
  case OP_BV_ULE:
    return term_not(terms, bv_unsigned_less(terms, b, a));
  case OP_BV_UGE:
    return term_not(terms, bv_unsigned_less(terms, a, b));
  case OP_BV_SLT:
    return bv_signed_less(terms, a, b);
  case OP_BV_SGT:
    return bv_signed_less(terms, b, a);
  case OP_BV_SLE:
    return term_not(terms, bv_signed_less(terms, b, a));
  case OP_BV_SGE:
    return term_not(terms, bv_signed_less(terms, a, b));
  case OP_BV_NEGO:
    return is_most_negative(terms, a);
  case OP_BV_UADDO:
    return bv_unsigned_less(terms, bv_not(terms, a), b);
  case OP_BV_SADDO:
  case OP_BV_SSUBO:
    return signed_sum_overflows(terms, op, a, b);
  case OP_BV_UMULO:
  case OP_BV_SMULO:
    return product_overflows(terms, op, a, b);
  default: {
    assert(op == OP_BV_SDIVO);
    const Term most_negative = is_most_negative(terms, a);
    return term_and(terms, most_negative, is_ones(terms, b));
  }
  }
}

static Term rewrite_unary(Terms *terms, Application application) {
  const Term a = application.args[0];
  const uint32_t index = application.payload;
  const uint32_t width = sort_info(terms, application.sort)->width;
  switch (application.op) {
  case OP_EXTRACT:
    return bv_extract(terms, a, index, width);
  case OP_REPEAT:
    return bv_repeat(terms, a, index);
  case OP_ZERO_EXTEND:
    return bv_zero_extend(terms, a, index);
  case OP_SIGN_EXTEND:
    return bv_sign_extend(terms, a, index);
  case OP_ROTATE_LEFT:
    return bv_rotate_left(terms, a, index);
  case OP_ROTATE_RIGHT:
    return bv_rotate_left(terms, a, width - index % width);
  case OP_BV_NOT:
    return bv_not(terms, a);
  case OP_BV_NEG:
    return bv_negate(terms, a);
  case OP_BV_REDAND:
    return bv_from_formula(terms, is_ones(terms, a));
  case OP_BV_REDOR:
    return bv_from_formula(terms, term_not(terms, bv_equals_zero(terms, a)));
  default: /* an associative operator over one argument */
    return a;
  }
}

static Term normalize(Terms *terms, Application application) {
  const Op op = application.op;
  const Term *args = application.args;
  const uint32_t arity = application.arity;
  if (application.sort == SORT_BOOL)
    return rewrite_predicate(terms, op, args[0], args[arity - 1]);
  if (arity == 1)
    return rewrite_unary(terms, application);
  switch (op) {
  case OP_CONCAT:
    return bv_concat_all(terms, args, arity);
  case OP_BV_AND:
  case OP_BV_OR:
  case OP_BV_XOR:
    return bv_bitwise(terms, op, args, arity);
  case OP_BV_NAND:
    return bv_not(terms, bv_bitwise(terms, OP_BV_AND, args, 2));
  case OP_BV_NOR:
    return bv_not(terms, bv_bitwise(terms, OP_BV_OR, args, 2));
  case OP_BV_XNOR:
    return bv_not(terms, bv_bitwise(terms, OP_BV_XOR, args, 2));
  case OP_BV_COMP:
    return bv_from_formula(terms, rewrite_bitvec_eq(terms, args[0], args[1]));
  case OP_BV_ADD:
    return bv_sum(terms, args, arity);
  case OP_BV_SUB:
    return bv_subtract(terms, args[0], args[1]);
  case OP_BV_MUL:
    return bv_product(terms, args, arity);
  case OP_BV_UDIV:
  case OP_BV_UREM:
    return bv_unsigned_divide(terms, op, args[0], args[1]);
  case OP_BV_SDIV:
  case OP_BV_SREM:
  case OP_BV_SMOD:
    return bv_signed_divide(terms, op, args[0], args[1]);
  default:
    assert(op == OP_BV_SHL || op == OP_BV_LSHR || op == OP_BV_ASHR);
    return bv_shift(terms, op, args[0], args[1]);
  }
}

static Rewrite family_of(Op op) {
  if (op == OP_CONCAT || op == OP_EXTRACT || op == OP_SIGN_EXTEND)
    return REWRITE_BV_SLICE;
  if (op == OP_BV_SHL || op == OP_BV_LSHR || op == OP_BV_ASHR)
    return REWRITE_BV_SHIFT;
  if (op == OP_BV_NOT || op == OP_BV_AND || op == OP_BV_OR || op == OP_BV_XOR)
    return REWRITE_BV_BITWISE;
  if (op == OP_BV_ADD || op == OP_BV_MUL)
    return REWRITE_BV_POLYNOMIAL;
  if (op == OP_BV_UDIV || op == OP_BV_UREM)
    return REWRITE_BV_DIVISION;
  return op == OP_BV_ULT || op == OP_BV_SLT ? REWRITE_BV_ORDER : REWRITE_BV_DEFINITION;
}

Term rewrite_bitvec(Terms *terms, Application application) {
  const Term result = normalize(terms, application);
  const TermInfo *info = term_info(terms, result);
  const bool kept = info->op == application.op && info->arity == application.arity &&
                    !memcmp(info->args, application.args, info->arity * sizeof(Term));
  return kept ? result : rewritten(terms, family_of(application.op), result);
}
