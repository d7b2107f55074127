/* Gomory's mixed-integer cuts.
 *
 * Let each nonbasic variable of a row be at a distance y >= 0 from the bound that it rests on, so
 * that basic + sum of a * y is the fractional value that the basic variable has now. For that to be
 * an integer, the distances must add up to at least one, with weights that `cut_weight` gives.
 */
#include "theory/arith/internal.h"

static Rational fraction_of(const Rational *value) {
  Rational fraction = RATIONAL_ZERO;
  rational_euclidean_mod(&fraction, value, &RATIONAL_ONE);
  return fraction;
}

/* `a` is the coefficient of the distance, and `fraction` that of the basic variable's value. */
static Rational cut_weight(const Rational *a, bool integer, const Rational *fraction) {
  Rational weight = integer ? fraction_of(a) : rational_copy(a);
  if (integer && rational_compare(&weight, fraction) > 0)
    rational_sub(&weight, &weight, &RATIONAL_ONE);
  Rational scale = rational_copy(fraction);
  if (rational_sign(&weight) < 0)
    rational_sub(&scale, &scale, &RATIONAL_ONE);
  rational_div(&weight, &weight, &scale);
  rational_free(&scale);
  return weight;
}

static bool rests_on(Simplex *simplex, ArithVar var, Side side) {
  const Delta *bound = simplex_bound(simplex, var, side);
  return bound && delta_equal(bound, simplex_value(simplex, var));
}

/* Subtracts the weighted distance from the cut, and notes its bound. False if it has none. */
static bool add_distance(Arith *arith, const RowEntry *entry, const Rational *denominator,
                         const Rational *fraction, Linear *cut) {
  Simplex *simplex = &arith->simplex;
  const Variable *variable = simplex_variable(simplex, entry->var);
  const Delta *value = simplex_value(simplex, entry->var);
  if (!rational_is_zero(&value->infinitesimal))
    return false;
  const Side side = rests_on(simplex, entry->var, LOWER) ? LOWER : UPPER;
  Rational a = RATIONAL_ZERO;
  rational_div(&a, &entry->coefficient, denominator);
  if (side == LOWER)
    rational_negate(&a);
  Rational weight = cut_weight(&a, variable->integer && delta_is_integer(value), fraction);
  const bool usable = rational_is_zero(&weight) || rests_on(simplex, entry->var, side);
  if (usable && !rational_is_zero(&weight)) {
    arith_explain_bound(arith, variable->bounds[side], &arith->reasons);
    if (side == UPPER)
      rational_negate(&weight);
    rational_add_product(&cut->constant, &weight, &value->real);
    rational_negate(&weight);
    simplex_add_expanded(simplex, cut, entry->var, &weight);
  }
  rational_free(&weight);
  rational_free(&a);
  return usable;
}

/* Long cuts, or ones with large numbers, slow the simplex down by more than they help. */
static bool is_small(const Options *options, const Linear *cut) {
  vec_each (monomial, cut->monomials)
    if (rational_bits(&monomial->coefficient) > options->arith_cut_bits)
      return false;
  return cut->monomials.size <= options->arith_cut_length;
}

/* Leaves the reasons, and an inequality cut <= 0 that they imply. */
static bool derive_cut(Arith *arith, ArithVar basic, Linear *cut) {
  Simplex *simplex = &arith->simplex;
  const Delta *value = simplex_value(simplex, basic);
  const Row *row = tableau_row(simplex, basic);
  bool usable = rational_is_zero(&value->infinitesimal) &&
                row->entries.size <= arith->options->arith_cut_length;
  Rational fraction = fraction_of(&value->real);
  vec_clear(arith->reasons);
  rational_set(&cut->constant, &RATIONAL_ONE);
  for (uint32_t i = 0; usable && i < row->entries.size; i++)
    usable = add_distance(arith, &row->entries.data[i], &row->denominator, &fraction, cut);
  rational_free(&fraction);
  if (usable && cut->monomials.size && linear_make_primitive(cut))
    linear_scale(cut, &RATIONAL_MINUS_ONE);
  return usable && is_small(arith->options, cut);
}

bool arith_cut(Arith *arith, ArithVar basic) {
  Linear cut = {0};
  if (!simplex_is_basic(&arith->simplex, basic) || !derive_cut(arith, basic, &cut)) {
    linear_free(&cut);
    return false;
  }
  Affine affine = arith_affine_of_sum(arith, &cut);
  add_implication(arith->combiner, RULE_ARITH_CUT, &arith->reasons,
                  arith_at_most_zero(arith, &affine));
  affine_free(&affine);
  return true;
}
