#include "theory/arith/integer.h"

#include "theory/arith/lattice.h"

/* The fixed variables of a row add up to a number that the others must make up in whole multiples
 * of their greatest common divisor. */
static bool fails_gcd_test(Simplex *simplex, ArithVar basic) {
  const Row *row = tableau_row(simplex, basic);
  Rational divisor = rational_copy(&row->denominator);
  Delta rest = DELTA_ZERO;
  delta_mul(&rest, simplex_value(simplex, basic), &row->denominator);
  delta_negate(&rest);
  vec_clear(simplex->conflict);
  bool integral = true;
  vec_each (entry, row->entries) {
    const Variable *variable = simplex_variable(simplex, entry->var);
    if (simplex_is_fixed(simplex, entry->var)) {
      ids_append(&simplex->conflict, variable->bounds, 2);
      continue;
    }
    integral &= variable->integer;
    rational_gcd(&divisor, &divisor, &entry->coefficient);
    delta_add_product(&rest, simplex_value(simplex, entry->var), &entry->coefficient);
  }
  delta_div(&rest, &rest, &divisor);
  const bool fails = integral && !delta_is_integer(&rest);
  delta_free(&rest);
  rational_free(&divisor);
  return fails;
}

static bool some_row_fails_gcd_test(const Integers *integers, Simplex *simplex) {
  vec_each (var, integers->originals)
    if (simplex_is_basic(simplex, *var) && simplex_is_fractional(simplex, *var) &&
        fails_gcd_test(simplex, *var))
      return true;
  return false;
}

/* A slack for each coordinate of a range of axes that is bounded, until simplex_drop_slacks. */
static void add_directions(Lattice *lattice, uint32_t from, uint32_t to, IdVec *directions) {
  for (uint32_t id = from; id < to; id++) {
    const Axis *axis = &lattice->axes.data[id];
    if (!axis->integer || axis_is_unbounded(lattice, axis))
      continue;
    const Linear *coordinate = &axis->coordinate;
    const ArithVar var = coordinate->monomials.size == 1
                             ? coordinate->monomials.data[0].leaf
                             : simplex_add_slack(lattice->simplex, coordinate);
    vec_push(*directions, var);
  }
}

static void round_unbounded_axes(Lattice *lattice, const IdVec *directions) {
  Simplex *simplex = lattice->simplex;
  const uint32_t base = simplex->bounds.size;
  vec_each (var, *directions)
    for (Side side = LOWER; side <= UPPER; side++)
      simplex_assert(simplex, *var, side, simplex_value(simplex, *var), 0);
  if (simplex_check(simplex) == FEASIBLE)
    lattice_round(lattice, true);
  simplex_backtrack(simplex, base);
}

static Feasibility search_lattice(Lattice *lattice, Linear *direction) {
  Simplex *simplex = lattice->simplex;
  const uint32_t nodes = simplex->options->arith_lattice_nodes;
  TRACE(simplex->options, ARITH, "lattice of %u axes and %u rows", lattice->axes.size,
        lattice->rows.size);
  const ArithVar first_slack = simplex->variables.size;
  IdVec directions = {0};
  add_directions(lattice, 0, lattice->pinned_axes, &directions);
  Feasibility result = branch_and_bound(simplex, &directions, nodes);
  if (result == FEASIBLE && !lattice_round(lattice, false)) {
    lattice_find_bounded_rows(lattice);
    lattice_reduce(lattice);
    if (!lattice_round(lattice, false)) {
      add_directions(lattice, lattice->pinned_axes, lattice->axes.size, &directions);
      result = branch_and_bound(simplex, &directions, nodes);
      if (result == FEASIBLE)
        round_unbounded_axes(lattice, &directions);
    }
  }
  const ArithVar fractional = result == UNDECIDED ? first_fractional(simplex, &directions) : 0;
  if (fractional)
    simplex_add_expanded(simplex, direction, fractional, &RATIONAL_ONE);
  vec_free(directions);
  simplex_drop_slacks(simplex, first_slack);
  return result;
}

static Feasibility search(Integers *integers, Simplex *simplex, Linear *direction) {
  const uint64_t start = simplex->pivots;
  Feasibility result =
      branch_and_bound(simplex, &integers->originals, simplex->options->arith_branch_nodes);
  if (result != UNDECIDED || simplex->budget->stopped)
    return result;
  Lattice lattice = {0};
  if (simplex->options->arith_lattice &&
      lattice_init(&lattice, simplex, &integers->originals, simplex->options->arith_lattice_work))
    result = search_lattice(&lattice, direction);
  lattice_free(&lattice);
  if (result == UNDECIDED)
    integers->resume_at = simplex->pivots + (simplex->pivots - start);
  return result;
}

Feasibility integers_check(Integers *integers, Simplex *simplex, Linear *direction) {
  if (!first_fractional(simplex, &integers->originals))
    return FEASIBLE;
  if (simplex->options->arith_gcd_test && some_row_fails_gcd_test(integers, simplex))
    return INFEASIBLE;
  const Feasibility result =
      simplex->pivots < integers->resume_at ? UNDECIDED : search(integers, simplex, direction);
  if (simplex->budget->stopped)
    return UNDECIDED;
  if (result == INFEASIBLE)
    return result;
  const ArithVar fractional = first_fractional(simplex, &integers->originals);
  if (!fractional)
    return FEASIBLE;
  if (!direction->monomials.size)
    simplex_add_expanded(simplex, direction, fractional, &RATIONAL_ONE);
  return UNDECIDED;
}
