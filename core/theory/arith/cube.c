/* The unit cube test. Rounding moves at most half a step along each axis, so a point that is that
 * far from every bound stays inside. */
#include "theory/arith/lattice.h"

static bool is_rounded(const Lattice *lattice, uint32_t id, bool only_unbounded) {
  const Axis *axis = &lattice->axes.data[id];
  return id >= lattice->pinned_axes && axis->integer &&
         (!only_unbounded || axis_is_unbounded(lattice, axis));
}

static bool keep_away(Simplex *simplex, ArithVar var, Side side, const Rational *margin) {
  const Delta *old = simplex_bound(simplex, var, side);
  if (!old)
    return true;
  Delta bound = delta_copy(old);
  (side == LOWER ? rational_add : rational_sub)(&bound.real, &bound.real, margin);
  const bool consistent = simplex_assert(simplex, var, side, &bound, 0);
  delta_free(&bound);
  return consistent;
}

static bool shrink_polyhedron(Lattice *lattice, bool only_unbounded) {
  Rational *margins = memory_zeroed(lattice->rows.size, sizeof *margins);
  for (uint32_t id = 0; id < lattice->axes.size; id++) {
    if (!is_rounded(lattice, id, only_unbounded))
      continue;
    vec_each (change, lattice->axes.data[id].step.monomials) {
      const Rational half = {.numerator = rational_sign(&change->coefficient), .excess = 1};
      rational_add_product(&margins[change->leaf], &change->coefficient, &half);
    }
  }
  bool consistent = true;
  for (uint32_t row = 0; row < lattice->rows.size; row++) {
    const ArithVar var = lattice->rows.data[row];
    /* An integer that ends up less than one beyond its bound is within it. */
    if (simplex_variable(lattice->simplex, var)->integer)
      rational_floor(&margins[row], &margins[row]);
    for (Side side = LOWER; consistent && side <= UPPER; side++)
      consistent = keep_away(lattice->simplex, var, side, &margins[row]);
    rational_free(&margins[row]);
  }
  free(margins);
  return consistent;
}

static void round_coordinate(Lattice *lattice, const Axis *axis) {
  Simplex *simplex = lattice->simplex;
  Delta value = DELTA_ZERO;
  vec_each (monomial, axis->coordinate.monomials)
    delta_add_product(&value, simplex_value(simplex, monomial->leaf), &monomial->coefficient);
  Delta steps = delta_copy(&value);
  delta_round(&steps);
  delta_sub(&steps, &steps, &value);
  vec_each (change, axis->step.monomials) {
    const ArithVar var = lattice->rows.data[change->leaf];
    if (simplex_is_slack(simplex, var) || !delta_sign(&steps))
      continue;
    delta_mul(&value, &steps, &change->coefficient);
    simplex_shift(simplex, var, &value);
  }
  delta_free(&value);
  delta_free(&steps);
}

bool lattice_round(Lattice *lattice, bool only_unbounded) {
  Simplex *simplex = lattice->simplex;
  const uint32_t base = simplex->bounds.size;
  const bool found = simplex->options->arith_cube_test &&
                     shrink_polyhedron(lattice, only_unbounded) &&
                     simplex_check(simplex) == FEASIBLE;
  simplex_backtrack(simplex, base);
  if (!found)
    return false;
  for (uint32_t id = 0; id < lattice->axes.size; id++)
    if (is_rounded(lattice, id, only_unbounded))
      round_coordinate(lattice, &lattice->axes.data[id]);
  return simplex_check(simplex) == FEASIBLE;
}
