/* Solving an equality for a constant, through invertible operators. */
#include "theory/bitvec/rewrite/polynomial.h"

enum { SOLVING_DEPTH = 3 };

typedef struct Solving {
  Terms *terms;
  bool (*eligible)(void *context, Term constant);
  void *context;
  Term constant;
  Term definition;
} Solving;

static bool is_unknown(const Solving *solving, Term term) {
  return (term_is_constant(solving->terms, term) || term_op(solving->terms, term) == OP_VARIABLE) &&
         solving->eligible(solving->context, term);
}

static bool define(Solving *solving, Term constant, Term definition) {
  solving->constant = constant;
  solving->definition = rewritten(solving->terms, REWRITE_BV_SOLVE, definition);
  return true;
}

/* Stands for bits of `whole` that the equality does not mention. */
static Term slice_witness(Terms *terms, Term whole, uint32_t low, uint32_t width) {
  const Term slice = bv_extract(terms, whole, low, width);
  return term_witness(terms, slice, WITNESS_OF_SLICE, term_sort(terms, slice));
}

/* Only for a value: a slice that equals another term gains nothing from being cut out. */
static bool solve_slice(Solving *solving, Term slice, Term value) {
  Terms *terms = solving->terms;
  const Term whole = term_arg(terms, slice, 0);
  if (!term_is_value(terms, value) || !is_unknown(solving, whole))
    return false;
  const uint32_t low = term_payload(terms, slice);
  const uint32_t end = low + term_width(terms, slice);
  const uint32_t width = term_width(terms, whole);
  if (low)
    value = bv_concat(terms, value, slice_witness(terms, whole, 0, low));
  if (end < width)
    value = bv_concat(terms, slice_witness(terms, whole, end, width - end), value);
  return define(solving, whole, value);
}

static bool solve_xor(Solving *solving, Term term, Term target) {
  Terms *terms = solving->terms;
  for (uint32_t i = term_arity(terms, term); i--;) {
    const Term unknown = term_arg(terms, term, i);
    if (!is_unknown(solving, unknown))
      continue;
    IdVec others = {0};
    ids_append(&others, term_args(terms, term), term_arity(terms, term));
    ids_set(&others, i, target);
    const Term definition = bv_bitwise(terms, OP_BV_XOR, others.data, others.size);
    vec_free(others);
    return define(solving, unknown, definition);
  }
  return false;
}

static bool isolate(Solving *solving, Term term, Term target) {
  Terms *terms = solving->terms;
  if (term_op(terms, term) == OP_BV_NOT) {
    term = term_arg(terms, term, 0);
    target = bv_not(terms, target);
  }
  if (term_op(terms, term) == OP_BV_XOR)
    return solve_xor(solving, term, target);
  if (term_op(terms, term) == OP_EXTRACT)
    return solve_slice(solving, term, target);
  return is_unknown(solving, term) && define(solving, term, target);
}

/* Only for a coefficient of 1 or -1: any other would multiply the rest by a dense inverse. */
static bool solve_sum(Solving *solving, Term a, Term b) {
  Terms *terms = solving->terms;
  BvPolynomial difference = bv_polynomial_difference(terms, a, b);
  bv_polynomial_collect(&difference);
  for (uint32_t i = difference.monomials.size; i--;) {
    const BvMonomial monomial = difference.monomials.data[i];
    const bool positive = bv_is_one(terms, monomial.coefficient);
    if (!(positive || bv_is_ones(terms, monomial.coefficient)) ||
        !is_unknown(solving, monomial.product))
      continue;
    difference.monomials.data[i].coefficient = bv_zero(terms, term_width(terms, a));
    const Term rest = bv_polynomial_finish(&difference);
    return define(solving, monomial.product, positive ? bv_negate(terms, rest) : rest);
  }
  vec_free(difference.monomials);
  return false;
}

static bool solve_words(Solving *solving, Term a, Term b) {
  const Terms *terms = solving->terms;
  if (is_unknown(solving, b))
    return define(solving, b, a);
  if (isolate(solving, a, b) || isolate(solving, b, a))
    return true;
  return (bv_is_arithmetic(terms, a) || bv_is_arithmetic(terms, b)) && solve_sum(solving, a, b);
}

/* Solves formula = target for a constant of one bit. */
static bool solve_bit(Solving *solving, Term formula, Term target, unsigned depth) {
  Terms *terms = solving->terms;
  if (term_op(terms, formula) == OP_NOT) {
    formula = term_arg(terms, formula, 0);
    target = term_not(terms, target);
  }
  if (!depth || term_op(terms, formula) != OP_EQ)
    return false;
  const Term *sides = term_args(terms, formula);
  if (term_sort(terms, sides[0]) == SORT_BOOL)
    return solve_bit(solving, sides[1], term_eq(terms, sides[0], target), depth - 1) ||
           solve_bit(solving, sides[0], term_eq(terms, sides[1], target), depth - 1);
  if (sort_kind(terms, term_sort(terms, sides[0])) != KIND_BITVEC ||
      term_width(terms, sides[0]) != 1)
    return false;
  const uint32_t one = bv_is_one(terms, sides[1]);
  return bv_is_one(terms, sides[one]) && is_unknown(solving, sides[!one]) &&
         define(solving, sides[!one], bv_from_formula(terms, target));
}

bool solve_bitvec_eq(Terms *terms, Term equality, bool (*eligible)(void *context, Term constant),
                     void *context, Term *constant, Term *definition) {
  if (!terms->options->bitvec_solve)
    return false;
  Solving solving = {terms, eligible, context, NO_TERM, NO_TERM};
  const Term *sides = term_args(terms, equality);
  const bool of_words = term_op(terms, equality) == OP_EQ &&
                        sort_kind(terms, term_sort(terms, sides[0])) == KIND_BITVEC &&
                        term_width(terms, sides[0]) > 1;
  const bool solved = of_words ? solve_words(&solving, sides[0], sides[1])
                               : solve_bit(&solving, equality, TERM_TRUE, SOLVING_DEPTH);
  *constant = solving.constant;
  *definition = solving.definition;
  return solved;
}
