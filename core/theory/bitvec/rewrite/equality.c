/* Equalities: split along concatenations, stripped of invertible operators, and cancelled. */
#include "theory/bitvec/rewrite/polynomial.h"

/* `steps` is how many smaller equalities it may still be simplified through. */
static Term equal(Terms *terms, Term a, Term b, unsigned *steps);

/* Appends the position where each piece of a term ends. */
static void append_boundaries(const Terms *terms, Term term, IdVec *boundaries) {
  uint32_t end = term_width(terms, term);
  for (uint32_t i = 0; i < term_arity(terms, term); i++) {
    vec_push(*boundaries, end);
    end -= term_width(terms, term_arg(terms, term, i));
  }
}

/* Each side is a concatenation or a value. */
static Term equal_pieces(Terms *terms, Term a, Term b, unsigned *steps) {
  if (term_arity(terms, a) + term_arity(terms, b) > *steps)
    return NO_TERM;
  IdVec parts = {0};
  append_boundaries(terms, a, &parts);
  append_boundaries(terms, b, &parts);
  parts.size = ids_sort_unique(parts.data, parts.size);
  uint32_t low = 0;
  vec_each (part, parts) {
    const uint32_t end = *part;
    const Term left = bv_extract(terms, a, low, end - low);
    *part = equal(terms, left, bv_extract(terms, b, low, end - low), steps);
    low = end;
  }
  const Term result = term_and_all(terms, parts.data, parts.size);
  vec_free(parts);
  return rewritten(terms, REWRITE_BV_EQUAL_PIECES, result);
}

static Term equal_by_branches(Terms *terms, const Term *args, Term other, unsigned *steps) {
  const Term then = equal(terms, args[1], other, steps);
  const Term otherwise = equal(terms, args[2], other, steps);
  return rewritten(terms, REWRITE_BV_EQUAL_ITE, term_ite(terms, args[0], then, otherwise));
}

/* For what is left after applying the inverse of an operator to both sides. */
static Term equal_inverted(Terms *terms, Term a, Term b, unsigned *steps) {
  return rewritten(terms, REWRITE_BV_EQUAL_INVERT, equal(terms, a, b, steps));
}

static Term ite_equals_value(Terms *terms, const Term *args, Term value, unsigned *steps) {
  if (!term_is_value(terms, args[1]) && !term_is_value(terms, args[2]))
    return NO_TERM;
  *steps /= 2;
  return equal_by_branches(terms, args, value, steps);
}

static Term equals_value(Terms *terms, Term term, Term value, unsigned *steps) {
  const TermInfo info = *term_info(terms, term);
  switch (info.op) {
  case OP_CONCAT:
    return equal_pieces(terms, term, value, steps);
  case OP_ITE:
    return ite_equals_value(terms, info.args, value, steps);
  case OP_BV_NOT:
    return equal_inverted(terms, info.args[0], bv_not(terms, value), steps);
  case OP_BV_XOR: {
    if (info.arity != 2 || !(bv_is_zero(terms, value) || term_is_value(terms, info.args[1])))
      return NO_TERM;
    const Term other = bv_bitwise(terms, OP_BV_XOR, (Term[]){info.args[1], value}, 2);
    return equal_inverted(terms, info.args[0], other, steps);
  }
  case OP_SIGN_EXTEND: {
    const Term low = bv_extract(terms, value, 0, term_width(terms, info.args[0]));
    const bool fits = bv_sign_extend(terms, low, info.payload) == value;
    return fits ? equal_inverted(terms, info.args[0], low, steps)
                : rewritten(terms, REWRITE_BV_EQUAL_INVERT, TERM_FALSE);
  }
  default:
    return NO_TERM;
  }
}

static Term equal_alike(Terms *terms, Term a, Term b, unsigned *steps) {
  const TermInfo left = *term_info(terms, a);
  const TermInfo right = *term_info(terms, b);
  if (left.op == OP_CONCAT)
    return equal_pieces(terms, a, b, steps);
  if (left.op == OP_BV_NOT || (left.op == OP_SIGN_EXTEND && left.payload == right.payload))
    return equal_inverted(terms, left.args[0], right.args[0], steps);
  return NO_TERM;
}

/* The term without a value that is added to it. */
static Term base_of(const Terms *terms, Term term) {
  return bv_is_offset(terms, term) ? term_arg(terms, term, 0) : term;
}

/* Where one branch decides the equality, only the other needs a comparator. */
static Term ite_equals(Terms *terms, Term ite, Term other, unsigned *steps) {
  if (term_op(terms, ite) != OP_ITE)
    return NO_TERM;
  const Term *args = term_args(terms, ite);
  const Term base = base_of(terms, other);
  if (base_of(terms, args[1]) != base && base_of(terms, args[2]) != base)
    return NO_TERM;
  return equal_by_branches(terms, args, other, steps);
}

static Term either_ite_equals(Terms *terms, Term a, Term b, unsigned *steps) {
  const Term lifted = ite_equals(terms, a, b, steps);
  return lifted ? lifted : ite_equals(terms, b, a, steps);
}

/* For sides in which nothing more cancels. They must not be read as polynomials again. */
static Term equal_unknowns(Terms *terms, Term a, Term b, unsigned *steps) {
  if (!bv_is_arithmetic(terms, a) && !bv_is_arithmetic(terms, b))
    return equal(terms, a, b, steps);
  const Term lifted = either_ite_equals(terms, a, b, steps);
  return lifted ? lifted : term_plain_eq(terms, a, b);
}

/* Whether the coefficients leave the constant's lowest set bit out of reach. */
static bool has_wrong_parity(const BvPolynomial *difference) {
  const Terms *terms = difference->terms;
  const uint64_t constant = term_bitvec_to_uint(terms, difference->constant);
  uint64_t coefficients = 0;
  vec_each (monomial, difference->monomials)
    coefficients |= term_bitvec_to_uint(terms, monomial->coefficient);
  return constant && !(coefficients & (constant ^ (constant - 1)));
}

/* difference = 0, with the negative monomials moved to the right. */
static Term balance(const BvPolynomial *difference, unsigned *steps) {
  Terms *terms = difference->terms;
  const uint32_t width = term_width(terms, difference->constant);
  BvPolynomial sides[] = {bv_polynomial_new(terms, width), bv_polynomial_new(terms, width)};
  vec_each (monomial, difference->monomials) {
    BvMonomial moved = *monomial;
    const bool negative = term_bitvec_bit(terms, moved.coefficient, width - 1);
    if (negative)
      moved.coefficient = bv_negate(terms, moved.coefficient);
    vec_push(sides[negative].monomials, moved);
  }
  if (sides[0].monomials.size <= sides[1].monomials.size)
    sides[0].constant = difference->constant;
  else
    sides[1].constant = bv_negate(terms, difference->constant);
  const Term left = bv_polynomial_finish(&sides[0]);
  const Term right = bv_polynomial_finish(&sides[1]);
  return left == right ? TERM_TRUE : equal_unknowns(terms, left, right, steps);
}

/* Where nothing cancels, the sides stay as they are: their adders are likely to be shared. */
static Term equal_to_zero(BvPolynomial *difference, bool constants_merged, unsigned *steps) {
  Terms *terms = difference->terms;
  const uint32_t before = difference->monomials.size;
  bv_polynomial_collect(difference);
  Term value = difference->monomials.size ? NO_TERM : difference->constant;
  if (!value && terms->options->bitvec_expand)
    value = rewritten(terms, REWRITE_BV_EXPAND, bv_polynomial_expand_to_value(difference));
  if (value)
    return term_bool(bv_is_zero(terms, value));
  if (has_wrong_parity(difference))
    return TERM_FALSE;
  const uint32_t count = difference->monomials.size;
  const BvMonomial *monomials = difference->monomials.data;
  const bool first_is_odd = term_bitvec_bit(terms, monomials[0].coefficient, 0);
  if (count == 1 && first_is_odd && !bv_is_arithmetic(terms, monomials[0].product)) {
    const Term inverse = bv_fold_inverse(terms, monomials[0].coefficient);
    const Term root = bv_fold(terms, OP_BV_MUL, inverse, bv_negate(terms, difference->constant));
    return equal(terms, monomials[0].product, root, steps);
  }
  if (count == 2 && first_is_odd && bv_is_zero(terms, difference->constant) &&
      monomials[0].coefficient == bv_negate(terms, monomials[1].coefficient))
    return equal_unknowns(terms, monomials[0].product, monomials[1].product, steps);
  return count < before || (constants_merged && count <= 2) ? balance(difference, steps) : NO_TERM;
}

static Term equal_polynomials(Terms *terms, Term a, Term b, unsigned *steps) {
  BvPolynomial difference = bv_polynomial_difference(terms, a, b);
  const Term result =
      equal_to_zero(&difference, base_of(terms, a) != a && base_of(terms, b) != b, steps);
  vec_free(difference.monomials);
  return rewritten(terms, REWRITE_BV_EQUAL_POLYNOMIALS, result);
}

static bool is_complement(const Terms *terms, Term a, Term b) {
  return term_op(terms, a) == OP_BV_NOT && term_arg(terms, a, 0) == b;
}

static Term simplify(Terms *terms, Term a, Term b, unsigned *steps) {
  const Term lifted = either_ite_equals(terms, a, b, steps);
  if (lifted)
    return lifted;
  if (bv_is_arithmetic(terms, a) || bv_is_arithmetic(terms, b))
    return equal_polynomials(terms, a, b, steps);
  if (term_is_value(terms, a))
    return equals_value(terms, b, a, steps);
  if (term_is_value(terms, b))
    return equals_value(terms, a, b, steps);
  if (term_op(terms, a) == term_op(terms, b))
    return equal_alike(terms, a, b, steps);
  const bool opposite = is_complement(terms, a, b) || is_complement(terms, b, a);
  return rewritten(terms, REWRITE_BV_BITWISE, opposite ? TERM_FALSE : NO_TERM);
}

static Term equal(Terms *terms, Term a, Term b, unsigned *steps) {
  if (a == b || (term_is_value(terms, a) && term_is_value(terms, b)))
    return rewritten(terms, REWRITE_BV_EQUAL_VALUES, term_bool(a == b));
  if (term_width(terms, a) == 1) {
    const Term left = bv_to_formula(terms, a);
    return rewritten(terms, REWRITE_BV_BIT, term_eq(terms, left, bv_to_formula(terms, b)));
  }
  Term simpler = NO_TERM;
  if (*steps) {
    --*steps;
    simpler = simplify(terms, MIN(a, b), MAX(a, b), steps);
  }
  return simpler ? simpler : term_plain_eq(terms, a, b);
}

Term rewrite_bitvec_eq(Terms *terms, Term a, Term b) {
  unsigned steps = terms->options->bitvec_equality_steps;
  return equal(terms, a, b, &steps);
}

Term bv_equals_zero(Terms *terms, Term term) {
  return rewrite_bitvec_eq(terms, term, bv_zero(terms, term_width(terms, term)));
}
