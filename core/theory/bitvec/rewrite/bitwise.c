/* Operators that treat each bit alone, and single bits as formulas. */
#include "theory/bitvec/rewrite/build.h"

Term bv_from_formula(Terms *terms, Term formula) {
  if (term_is_value(terms, formula))
    return term_bitvec_from_uint(terms, 1, formula == TERM_TRUE);
  const Term one = bv_one(terms, 1);
  if (term_op(terms, formula) == OP_EQ)
    for (uint32_t side = 0; side < 2; side++)
      if (term_arg(terms, formula, side) == one)
        return term_arg(terms, formula, 1 - side);
  Term args[] = {formula, one, bv_zero(terms, 1)};
  if (term_op(terms, formula) == OP_NOT) {
    args[0] = term_arg(terms, formula, 0);
    SWAP(Term, args[1], args[2]);
  }
  return term_make(terms, OP_ITE, term_sort(terms, one), 0, 3, args);
}

Term bv_to_formula(Terms *terms, Term bit) {
  assert(term_width(terms, bit) == 1);
  if (term_is_value(terms, bit))
    return term_bool(bv_is_one(terms, bit));
  if (term_op(terms, bit) == OP_ITE) {
    const Term *args = term_args(terms, bit);
    if (bv_is_one(terms, args[1]) && bv_is_zero(terms, args[2]))
      return args[0];
    if (bv_is_zero(terms, args[1]) && bv_is_one(terms, args[2]))
      return term_not(terms, args[0]);
  }
  return term_plain_eq(terms, bit, bv_one(terms, 1));
}

/* Two multiplexers with an input in common are one. NO_TERM if `inner` is no such `ite`. */
static Term merge_ites(Terms *terms, Term condition, Term inner, Term common) {
  if (term_op(terms, inner) != OP_ITE || !terms->options->bitvec_merge_ites)
    return NO_TERM;
  const Term *args = term_args(terms, inner);
  if (args[1] != common && args[2] != common)
    return NO_TERM;
  const bool swapped = args[1] == common;
  Term merged[] = {term_and(terms, condition, swapped ? term_not(terms, args[0]) : args[0]),
                   args[1 + swapped], common};
  if (term_op(terms, merged[0]) != OP_AND)
    return NO_TERM;
  return rewritten(terms, REWRITE_BV_MERGE_ITES,
                   term_make(terms, OP_ITE, term_sort(terms, inner), 0, 3, merged));
}

Term rewrite_bitvec_ite(Terms *terms, Term condition, Term then, Term otherwise) {
  if (term_width(terms, then) > 1) {
    const Term merged = merge_ites(terms, condition, then, otherwise);
    if (merged || term_op(terms, otherwise) != OP_ITE)
      return merged;
    return merge_ites(terms, term_not(terms, condition), otherwise, then);
  }
  const Term if_true = bv_to_formula(terms, then);
  const Term if_false = bv_to_formula(terms, otherwise);
  return rewritten(terms, REWRITE_BV_BIT,
                   bv_from_formula(terms, term_ite(terms, condition, if_true, if_false)));
}

Term bv_is_negative(Terms *terms, Term term) {
  return bv_to_formula(terms, bv_extract(terms, term, term_width(terms, term) - 1, 1));
}

Term bv_not(Terms *terms, Term term) {
  const uint32_t width = term_width(terms, term);
  if (term_is_value(terms, term))
    return bv_fold(terms, OP_BV_XOR, term, bv_ones(terms, width));
  if (width == 1)
    return bv_from_formula(terms, term_not(terms, bv_to_formula(terms, term)));
  if (term_op(terms, term) == OP_BV_NOT)
    return term_arg(terms, term, 0);
  return term_make(terms, OP_BV_NOT, term_sort(terms, term), 0, 1, &term);
}

static Term connective(Terms *terms, Op op, const Term *bits, uint32_t count) {
  IdVec formulas = {0};
  for (uint32_t i = 0; i < count; i++)
    vec_push(formulas, bv_to_formula(terms, bits[i]));
  Term result = TERM_FALSE;
  if (op == OP_BV_AND)
    result = term_and_all(terms, formulas.data, count);
  else if (op == OP_BV_OR)
    result = term_or_all(terms, formulas.data, count);
  else
    vec_each (formula, formulas)
      result = term_not(terms, term_eq(terms, result, *formula));
  vec_free(formulas);
  return bv_from_formula(terms, result);
}

typedef struct Operands {
  Op op;
  Term value; /* all the values, folded */
  uint32_t value_count;
  IdVec others;
} Operands;

static void add_operand(Terms *terms, Operands *operands, Term term, bool flatten) {
  const TermInfo info = *term_info(terms, term);
  if (info.op == OP_BV_CONSTANT) {
    operands->value = bv_fold(terms, operands->op, operands->value, term);
    operands->value_count++;
  } else if (info.op == OP_BV_NOT && operands->op == OP_BV_XOR) {
    operands->value = bv_not(terms, operands->value);
    add_operand(terms, operands, info.args[0], flatten);
  } else if (flatten && info.op == operands->op && info.arity <= BV_FLATTEN_LIMIT) {
    for (uint32_t i = 0; i < info.arity; i++)
      add_operand(terms, operands, info.args[i], false);
  } else {
    vec_push(operands->others, term);
  }
}

static void cancel_pairs(IdVec *args) {
  ids_sort(args->data, args->size);
  uint32_t kept = 0;
  for (uint32_t i = 0; i < args->size; i++) {
    if (kept && args->data[kept - 1] == args->data[i])
      kept--;
    else
      args->data[kept++] = args->data[i];
  }
  args->size = kept;
}

static bool has_complements(const Terms *terms, const IdVec *sorted) {
  vec_each (arg, *sorted)
    if (term_op(terms, *arg) == OP_BV_NOT &&
        ids_contain(sorted->data, sorted->size, term_arg(terms, *arg, 0)))
      return true;
  return false;
}

/* True if some operands merged or cancelled. */
static bool gather(Terms *terms, Operands *operands, const Term *args, uint32_t count,
                   bool flatten) {
  const uint32_t width = term_width(terms, args[0]);
  const Term neutral = operands->op == OP_BV_AND ? bv_ones(terms, width) : bv_zero(terms, width);
  IdVec *others = &operands->others;
  operands->value = neutral;
  operands->value_count = 0;
  vec_clear(*others);
  for (uint32_t i = 0; i < count; i++)
    add_operand(terms, operands, args[i], flatten);
  const uint32_t before = others->size;
  if (operands->op == OP_BV_XOR) {
    cancel_pairs(others);
  } else {
    others->size = ids_sort_unique(others->data, others->size);
    if (has_complements(terms, others))
      operands->value = bv_not(terms, neutral);
    if (operands->op == OP_BV_AND ? bv_is_zero(terms, operands->value)
                                  : bv_is_ones(terms, operands->value))
      vec_clear(*others);
  }
  return others->size < before || operands->value_count > 1;
}

static Term combine(Terms *terms, Operands *operands) {
  const Term value = operands->value;
  IdVec *args = &operands->others;
  if (!args->size)
    return value;
  const bool ones = bv_is_ones(terms, value);
  if (!ones && !bv_is_zero(terms, value))
    vec_push(*args, value);
  const Term result = bv_keep_all(terms, operands->op, term_sort(terms, value), args);
  return ones && operands->op == OP_BV_XOR ? bv_not(terms, result) : result;
}

/* Flattening unshares gates, so it is kept only where it removes an operand. */
Term bv_bitwise(Terms *terms, Op op, const Term *args, uint32_t count) {
  if (term_width(terms, args[0]) == 1)
    return connective(terms, op, args, count);
  Operands operands = {.op = op};
  if (!gather(terms, &operands, args, count, true))
    gather(terms, &operands, args, count, false);
  const Term result = combine(terms, &operands);
  vec_free(operands.others);
  return result;
}
