/* Equalities and inequalities. */
#include "theory/arith/rewrite.h"

/* Nothing is built on an atom's sides, so they are opened further than the arguments of a sum. */
enum { ATOM_OPEN_LIMIT = 1024 };

static Linear difference(const Terms *terms, Term a, Term b) {
  Linear linear = linear_difference(terms, a, b, ATOM_OPEN_LIMIT);
  linear_tidy(&linear);
  return linear;
}

/* Moves the constant to the other side. */
static Rational take_bound(Linear *linear) {
  Rational bound = linear->constant;
  linear->constant = RATIONAL_ZERO;
  rational_negate(&bound);
  return bound;
}

static Term comparison(Terms *terms, Op op, Sort sort, const Linear *left, const Rational *right) {
  const Term sides[] = {linear_term(left, terms, sort), term_numeral(terms, sort, right)};
  return term_make(terms, op, SORT_BOOL, 0, 2, sides);
}

static Term inequality(Terms *terms, Linear *linear) {
  const bool at_least = linear_make_primitive(linear);
  Rational bound = take_bound(linear);
  Term result = NO_TERM;
  if (!linear_has_only_int_leaves(linear, terms)) {
    result = comparison(terms, at_least ? OP_GE : OP_LE, SORT_REAL, linear, &bound);
  } else if (at_least) {
    rational_ceil(&bound, &bound);
    rational_sub(&bound, &bound, &RATIONAL_ONE);
    result = term_not(terms, comparison(terms, OP_LE, SORT_INT, linear, &bound));
  } else {
    rational_floor(&bound, &bound);
    result = comparison(terms, OP_LE, SORT_INT, linear, &bound);
  }
  rational_free(&bound);
  return result;
}

static Term equation(Terms *terms, Linear *linear) {
  linear_make_primitive(linear);
  const Sort sort = linear_has_only_int_leaves(linear, terms) ? SORT_INT : SORT_REAL;
  if (sort == SORT_INT && !rational_is_integer(&linear->constant))
    return TERM_FALSE;
  const Monomial *parts = linear->monomials.data;
  if (linear->monomials.size == 2 && rational_is_zero(&linear->constant) &&
      rational_is(&parts[0].coefficient, 1) && rational_is(&parts[1].coefficient, -1)) {
    const Term left = leaf_as(terms, parts[0].leaf, sort);
    return term_plain_eq(terms, left, leaf_as(terms, parts[1].leaf, sort));
  }
  Rational bound = take_bound(linear);
  const Term right = term_numeral(terms, sort, &bound);
  rational_free(&bound);
  return term_plain_eq(terms, linear_term(linear, terms, sort), right);
}

Term term_le(Terms *terms, Term a, Term b) {
  Linear linear = difference(terms, a, b);
  const Term result = linear.monomials.size ? inequality(terms, &linear)
                                            : term_bool(rational_sign(&linear.constant) <= 0);
  linear_free(&linear);
  return rewritten(terms, REWRITE_ARITH_INEQUALITY, result);
}

Term term_lt(Terms *terms, Term a, Term b) {
  return term_not(terms, term_le(terms, b, a));
}

static bool is_leaf_or_numeral(const Terms *terms, Term term) {
  return term_is_numeral(terms, term) || !term_is_linear_compound(terms, term);
}

Term rewrite_arith_eq(Terms *terms, Term a, Term b) {
  if (is_leaf_or_numeral(terms, a) && is_leaf_or_numeral(terms, b))
    return term_plain_eq(terms, a, b);
  Linear linear = difference(terms, a, b);
  const Term result = linear.monomials.size ? equation(terms, &linear)
                                            : term_bool(rational_is_zero(&linear.constant));
  linear_free(&linear);
  return rewritten(terms, REWRITE_ARITH_EQUATION, result);
}

bool solve_arith_eq(Terms *terms, Term equality, bool (*eligible)(void *context, Term constant),
                    void *context, Term *constant, Term *definition) {
  Linear linear = difference(terms, term_arg(terms, equality, 0), term_arg(terms, equality, 1));
  const bool integral = linear_has_only_int_leaves(&linear, terms) &&
                        term_sort(terms, term_arg(terms, equality, 0)) == SORT_INT;
  /* The latest constant is the likeliest to be defined by the others. */
  Monomial *solved = NULL;
  for (uint32_t i = linear.monomials.size; i-- && !solved;) {
    Monomial *monomial = &linear.monomials.data[i];
    const bool unit =
        rational_is(&monomial->coefficient, 1) || rational_is(&monomial->coefficient, -1);
    const bool divides = term_sort(terms, monomial->leaf) == SORT_REAL || (integral && unit);
    if (divides && term_is_constant(terms, monomial->leaf) && eligible(context, monomial->leaf))
      solved = monomial;
  }
  if (solved) {
    *constant = solved->leaf;
    Rational factor = RATIONAL_ZERO;
    rational_div(&factor, &RATIONAL_MINUS_ONE, &solved->coefficient);
    rational_free(&solved->coefficient);
    linear_scale(&linear, &factor);
    rational_free(&factor);
    linear_tidy(&linear);
    *definition = linear_term(&linear, terms, term_sort(terms, *constant));
  }
  const bool found = solved != NULL;
  linear_free(&linear);
  return found;
}
