/* Which rows are bounded in the polyhedron, though they may have only one bound of their own.
 *
 * With every bound moved to zero, what is left is the cone of directions in which the polyhedron is
 * unbounded. A row is bounded if it is zero all over that cone. So ask each to be non-zero: those
 * in a conflict cannot be, and are fixed before the next try (Bromberger, on unbounded problems).
 */
#include "theory/arith/lattice.h"

/* The row at position i becomes variable vars[i] of the cone. */
static void copy_rows(const Lattice *lattice, Simplex *cone, ArithVar *vars) {
  const Simplex *simplex = lattice->simplex;
  uint32_t *copies = simplex->positions.data;
  for (uint32_t row = 0; row < lattice->rows.size; row++)
    if (!simplex_is_slack(simplex, lattice->rows.data[row]))
      vars[row] = copies[lattice->rows.data[row]] = simplex_add_original(cone, false);
  for (uint32_t row = 0; row < lattice->rows.size; row++) {
    Linear definition = {0};
    vec_each (monomial, simplex_variable(simplex, lattice->rows.data[row])->definition.monomials)
      if (copies[monomial->leaf])
        linear_push(&definition, copies[monomial->leaf], &monomial->coefficient);
    if (definition.monomials.size)
      vars[row] = simplex_add_slack(cone, &definition);
    linear_free(&definition);
  }
  vec_each (var, lattice->rows)
    copies[*var] = 0;
}

static Feasibility check_nonzero_rows(const Lattice *lattice, Simplex *cone, const ArithVar *vars,
                                      const bool *bounded) {
  simplex_backtrack(cone, cone->permanent);
  for (uint32_t row = 0; row < lattice->rows.size; row++) {
    for (Side side = LOWER; bounded[row] && side <= UPPER; side++)
      simplex_assert(cone, vars[row], side, &DELTA_ZERO, row);
  }
  cone->permanent = cone->bounds.size;
  for (uint32_t row = 0; row < lattice->rows.size; row++) {
    for (Side side = LOWER; !bounded[row] && side <= UPPER; side++) {
      const Delta away = {side == LOWER ? RATIONAL_ONE : RATIONAL_MINUS_ONE, RATIONAL_ZERO};
      if (simplex_bound(lattice->simplex, lattice->rows.data[row], side))
        simplex_assert(cone, vars[row], side, &away, row);
    }
  }
  return simplex_check(cone);
}

static void mark_bounded_rows(const Lattice *lattice, bool *bounded) {
  const uint32_t count = lattice->rows.size;
  for (uint32_t row = 0; row < count; row++) {
    const BoundId *bounds = simplex_variable(lattice->simplex, lattice->rows.data[row])->bounds;
    bounded[row] = bounds[LOWER] && bounds[UPPER];
  }
  Simplex cone;
  simplex_init(&cone, lattice->simplex->budget, lattice->simplex->options);
  ArithVar *vars = memory_zeroed(count, sizeof *vars);
  copy_rows(lattice, &cone, vars);
  while (check_nonzero_rows(lattice, &cone, vars, bounded) == INFEASIBLE)
    vec_each (bound, cone.conflict)
      bounded[cone.bounds.data[*bound].reason] = true;
  free(vars);
  simplex_free(&cone);
}

void lattice_find_bounded_rows(Lattice *lattice) {
  const uint32_t count = lattice->rows.size;
  bool *bounded = memory_zeroed(count, sizeof *bounded);
  mark_bounded_rows(lattice, bounded);
  uint32_t *places = memory_allocate(count, sizeof *places);
  IdVec rows = {0};
  for (int pass = 0; pass < 2; pass++) {
    lattice->bounded_rows = rows.size;
    for (uint32_t row = 0; row < count; row++) {
      if (bounded[row] == !pass) {
        places[row] = rows.size;
        vec_push(rows, lattice->rows.data[row]);
      }
    }
  }
  vec_free(lattice->rows);
  lattice->rows = rows;
  vec_each (axis, lattice->axes) {
    vec_each (change, axis->step.monomials)
      change->leaf = places[change->leaf];
    linear_tidy(&axis->step);
  }
  free(places);
  free(bounded);
}
