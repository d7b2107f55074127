#include "theory/arith/freedom.h"

void freedom_free(Freedom *freedom) {
  linear_free(&freedom->rates);
  rational_free(&freedom->step);
  for (Side side = LOWER; side <= UPPER; side++) {
    delta_free(&freedom->limits[side]);
    freedom->limited[side] = false;
  }
}

static void add_rate(Freedom *freedom, Simplex *simplex, ArithVar var, const Rational *a,
                     const Rational *b) {
  uint32_t *position = &simplex->positions.data[var];
  if (!*position) {
    linear_push(&freedom->rates, var, &RATIONAL_ZERO);
    *position = freedom->rates.monomials.size;
  }
  rational_add_product(&freedom->rates.monomials.data[*position - 1].coefficient, a, b);
}

static void add_original(Freedom *freedom, Simplex *simplex, ArithVar var, const Rational *rate) {
  const Variable *original = simplex_variable(simplex, var);
  linear_push(&freedom->rates, var, rate);
  vec_each (slack, original->slacks) {
    const Linear *definition = &simplex_variable(simplex, *slack)->definition;
    add_rate(freedom, simplex, *slack, linear_coefficient(definition, var), rate);
  }
}

static void limit(Freedom *freedom, Simplex *simplex, const Monomial *mover, Side side) {
  const Side own = side_through(side, &mover->coefficient);
  if (!simplex_bound(simplex, mover->leaf, own))
    return;
  Delta room = simplex_gap(simplex, mover->leaf, own);
  delta_div(&room, &room, &mover->coefficient);
  if (!freedom->limited[side] || side_exceeds(side, &freedom->limits[side], &room))
    delta_set(&freedom->limits[side], &room);
  freedom->limited[side] = true;
  delta_free(&room);
}

void freedom_measure(Freedom *freedom, Simplex *simplex, ArithVar var) {
  assert(!simplex_is_basic(simplex, var));
  freedom_free(freedom);
  if (!simplex_is_slack(simplex, var))
    add_original(freedom, simplex, var, &RATIONAL_ONE);
  Rational rate = RATIONAL_ZERO;
  vec_each (cell, simplex_variable(simplex, var)->column) {
    const Row *row = &simplex_variable(simplex, cell->basic)->row;
    rational_div(&rate, &row->entries.data[cell->position].coefficient, &row->denominator);
    add_original(freedom, simplex, cell->basic, &rate);
  }
  rational_free(&rate);
  budget_spend(simplex->budget, freedom->rates.monomials.size);
  uint32_t kept = 0;
  vec_each (mover, freedom->rates.monomials) {
    simplex->positions.data[mover->leaf] = 0;
    if (rational_is_zero(&mover->coefficient))
      continue;
    freedom->rates.monomials.data[kept++] = *mover;
    limit(freedom, simplex, mover, LOWER);
    limit(freedom, simplex, mover, UPPER);
    if (simplex_variable(simplex, mover->leaf)->integer)
      rational_gcd(&freedom->step, &freedom->step, &mover->coefficient);
  }
  freedom->rates.monomials.size = kept;
  if (!rational_is_zero(&freedom->step))
    rational_div(&freedom->step, &RATIONAL_ONE, &freedom->step);
}
