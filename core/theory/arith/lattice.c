#include "theory/arith/lattice.h"

static void reach(Simplex *simplex, IdVec *found, ArithVar var) {
  if (!simplex->positions.data[var]) {
    simplex->positions.data[var] = 1;
    vec_push(*found, var);
  }
}

/* Fixed originals are mere numbers, and connect nothing. */
static IdVec connected_variables(Simplex *simplex, const IdVec *integers) {
  IdVec found = {0};
  vec_each (var, *integers)
    if (simplex_is_fractional(simplex, *var))
      reach(simplex, &found, *var);
  for (uint32_t i = 0; i < found.size; i++) {
    const Variable *variable = simplex_variable(simplex, found.data[i]);
    vec_each (slack, variable->slacks)
      if (simplex_is_bounded(simplex, *slack))
        reach(simplex, &found, *slack);
    vec_each (monomial, variable->definition.monomials)
      if (!simplex_is_fixed(simplex, monomial->leaf))
        reach(simplex, &found, monomial->leaf);
  }
  vec_each (var, found)
    simplex->positions.data[*var] = 0;
  ids_sort(found.data, found.size);
  return found;
}

static void collect_rows(Lattice *lattice, const IdVec *integers) {
  IdVec found = connected_variables(lattice->simplex, integers);
  vec_each (var, found)
    if (simplex_is_fixed(lattice->simplex, *var))
      vec_push(lattice->rows, *var);
  lattice->bounded_rows = lattice->fixed_rows = lattice->rows.size;
  vec_each (var, found)
    if (!simplex_is_fixed(lattice->simplex, *var))
      vec_push(lattice->rows, *var);
  vec_free(found);
}

static void start_axes(Lattice *lattice) {
  Simplex *simplex = lattice->simplex;
  uint32_t *axis_of = simplex->positions.data;
  vec_each (var, lattice->rows) {
    if (simplex_is_slack(simplex, *var))
      continue;
    Axis axis = {.integer = simplex_variable(simplex, *var)->integer};
    linear_push(&axis.coordinate, *var, &RATIONAL_ONE);
    vec_push(lattice->axes, axis);
    axis_of[*var] = lattice->axes.size;
  }
  for (uint32_t row = 0; row < lattice->rows.size; row++) {
    const ArithVar var = lattice->rows.data[row];
    if (axis_of[var])
      linear_push(&lattice->axes.data[axis_of[var] - 1].step, row, &RATIONAL_ONE);
    vec_each (monomial, simplex_variable(simplex, var)->definition.monomials)
      if (axis_of[monomial->leaf])
        linear_push(&lattice->axes.data[axis_of[monomial->leaf] - 1].step, row,
                    &monomial->coefficient);
  }
  vec_each (var, lattice->rows)
    axis_of[*var] = 0;
}

static void add_multiple(Lattice *lattice, Linear *sum, const Linear *addend,
                         const Rational *factor) {
  linear_merge(sum, addend, factor);
  uint32_t cost = 1 + sum->monomials.size;
  if (sum->monomials.size)
    cost *= 1 + (uint32_t)(rational_bits(&vec_top(sum->monomials).coefficient) / 16);
  lattice->work = budget_spend(lattice->simplex->budget, cost) ? -1 : lattice->work - cost;
}

void lattice_subtract(Lattice *lattice, Axis *target, Axis *source, const Rational *multiple) {
  assert(!source->integer || (target->integer && rational_is_integer(multiple)));
  Rational negated = rational_copy(multiple);
  rational_negate(&negated);
  add_multiple(lattice, &target->step, &source->step, &negated);
  rational_free(&negated);
  if (source->integer)
    add_multiple(lattice, &source->coordinate, &target->coordinate, multiple);
}

static const Monomial *leading(const Axis *axis) {
  return axis->step.monomials.data;
}

/* A real axis clears a row at once. Otherwise the smallest goes next, as in Euclid's algorithm. */
static bool is_better_pivot(const Axis *a, const Axis *b) {
  if (a->integer != b->integer)
    return b->integer;
  int order = 0;
  if (a->integer) {
    Rational sizes[] = {rational_copy(&leading(a)->coefficient),
                        rational_copy(&leading(b)->coefficient)};
    rational_abs(&sizes[0]);
    rational_abs(&sizes[1]);
    order = rational_compare(&sizes[0], &sizes[1]);
    rational_free(&sizes[0]);
    rational_free(&sizes[1]);
  }
  return order ? order < 0 : a->step.monomials.size < b->step.monomials.size;
}

/* `starts` has, by row, the axes that begin there. This leaves one at `row`, work allowing. */
static void clear_row(Lattice *lattice, IdVec *starts, uint32_t row, uint32_t rows) {
  IdVec *here = &starts[row];
  Axis *axes = lattice->axes.data;
  Delta multiple = DELTA_ZERO;
  while (here->size > 1 && lattice->work > 0) {
    for (uint32_t i = 1; i < here->size; i++)
      if (is_better_pivot(&axes[here->data[i]], &axes[here->data[0]]))
        SWAP(uint32_t, here->data[0], here->data[i]);
    Axis *pivot = &axes[here->data[0]];
    for (uint32_t i = here->size; --i && lattice->work > 0;) {
      const uint32_t id = here->data[i];
      rational_div(&multiple.real, &leading(&axes[id])->coefficient, &leading(pivot)->coefficient);
      if (pivot->integer)
        delta_round(&multiple);
      lattice_subtract(lattice, &axes[id], pivot, &multiple.real);
      const uint32_t start = leading(&axes[id])->leaf;
      if (start == row)
        continue;
      here->data[i] = vec_pop(*here);
      vec_push(starts[MIN(start, rows)], id);
    }
  }
  delta_free(&multiple);
}

uint32_t lattice_echelon(Lattice *lattice, uint32_t first, uint32_t rows) {
  IdVec *starts = memory_zeroed((size_t)rows + 1, sizeof *starts);
  for (uint32_t id = first; id < lattice->axes.size; id++) {
    IdVec *start = &starts[MIN(leading(&lattice->axes.data[id])->leaf, rows)];
    vec_push(*start, id);
  }
  for (uint32_t row = 0; row < rows; row++)
    clear_row(lattice, starts, row, rows);
  const uint32_t end = lattice->axes.size - starts[rows].size;
  Axis *old = memory_allocate(lattice->axes.size, sizeof *old);
  memcpy(old, lattice->axes.data, lattice->axes.size * sizeof *old);
  for (uint32_t row = 0; row <= rows; row++) {
    vec_each (id, starts[row])
      lattice->axes.data[first++] = old[*id];
    vec_free(starts[row]);
  }
  free(old);
  free(starts);
  return end;
}

bool axis_is_unbounded(const Lattice *lattice, const Axis *axis) {
  return leading(axis)->leaf >= lattice->bounded_rows;
}

bool lattice_init(Lattice *lattice, Simplex *simplex, const IdVec *integers, int64_t work) {
  *lattice = (Lattice){.simplex = simplex, .work = work};
  collect_rows(lattice, integers);
  start_axes(lattice);
  lattice->pinned_axes = lattice_echelon(lattice, 0, lattice->fixed_rows);
  return lattice->work > 0;
}

void lattice_free(Lattice *lattice) {
  vec_each (axis, lattice->axes) {
    linear_free(&axis->step);
    linear_free(&axis->coordinate);
  }
  vec_free(lattice->axes);
  vec_free(lattice->rows);
}
