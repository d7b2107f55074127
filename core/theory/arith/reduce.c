/* Basis reduction (Lenstra, Lenstra and Lovasz), in a norm that divides each row by its width.
 *
 * An axis that is long in this norm leaves the polyhedron in few steps. Floating point only chooses
 * the operations, which are exact, so rounding errors can cost time and nothing else. */
#include "theory/arith/lattice.h"

#include <math.h>

enum { DIMENSION_LIMIT = 200, CELL_LIMIT = 1 << 18, SIZE_REDUCTION_ROUNDS = 20 };

/* In multiples of a row's largest coefficient: the widths assumed of a row that the polyhedron
 * bounds, and of one that it does not. The gap sorts the unbounded axes to one end. */
static const double GUESSED_WIDTH = 16;
static const double LARGEST_WIDTH = 1e4;
static const double UNBOUNDED_WIDTH = 1e8;
static const double LOVASZ_FACTOR = 0.9;

typedef struct Reduction {
  Lattice *lattice;
  Axis *axes; /* those that are not pinned, the real ones first */
  uint32_t count;
  uint32_t reals;
  uint32_t length;     /* of a vector: the rows that are not fixed */
  double *weights;     /* by such row */
  double *orthogonal;  /* the Gram-Schmidt vectors, one after the other */
  double *norms;       /* their squared lengths */
  double *projections; /* of one axis on each of them */
} Reduction;

static double row_width(const Lattice *lattice, uint32_t row) {
  const ArithVar var = lattice->rows.data[row];
  const Variable *variable = simplex_variable(lattice->simplex, var);
  double scale = 1;
  vec_each (monomial, variable->definition.monomials)
    scale = fmax(scale, fabs(rational_approximate(&monomial->coefficient)));
  if (row >= lattice->bounded_rows)
    return scale * UNBOUNDED_WIDTH * (simplex_is_bounded(lattice->simplex, var) ? 1 : 10);
  const Delta *lower = simplex_bound(lattice->simplex, var, LOWER);
  const Delta *upper = simplex_bound(lattice->simplex, var, UPPER);
  if (!lower || !upper)
    return scale * GUESSED_WIDTH;
  Rational width = RATIONAL_ZERO;
  rational_sub(&width, &upper->real, &lower->real);
  const double result = fmin(rational_approximate(&width), scale * LARGEST_WIDTH);
  rational_free(&width);
  return result;
}

static double dot(const double *a, const double *b, uint32_t length) {
  double sum = 0;
  for (uint32_t i = 0; i < length; i++)
    sum += a[i] * b[i];
  return sum;
}

/* From the exact axis, so that errors do not pile up. */
static void orthogonalize(Reduction *reduction, uint32_t k) {
  const uint32_t length = reduction->length;
  double *vector = reduction->orthogonal + (size_t)k * length;
  memset(vector, 0, length * sizeof *vector);
  vec_each (change, reduction->axes[k].step.monomials) {
    const uint32_t row = change->leaf - reduction->lattice->fixed_rows;
    vector[row] = rational_approximate(&change->coefficient) * reduction->weights[row];
  }
  for (uint32_t j = 0; j < k; j++) {
    const double *earlier = reduction->orthogonal + (size_t)j * length;
    const double projection = dot(vector, earlier, length) / reduction->norms[j];
    reduction->projections[(size_t)k * reduction->count + j] = projection;
    for (uint32_t i = 0; projection != 0 && i < length; i++)
      vector[i] -= projection * earlier[i];
  }
  reduction->norms[k] = dot(vector, vector, length);
  const uint32_t cost = 1 + k * length / 16;
  Lattice *lattice = reduction->lattice;
  lattice->work = budget_spend(lattice->simplex->budget, cost) ? -1 : lattice->work - cost;
}

/* The largest multiple that it took off. */
static double subtract_projections(Reduction *reduction, uint32_t k) {
  double *own = reduction->projections + (size_t)k * reduction->count;
  double largest = 0;
  for (uint32_t j = k; j-- > reduction->reals;) {
    if (!isfinite(own[j]) || fabs(own[j]) < 0.51)
      continue;
    const double multiple = round(own[j]);
    largest = fmax(largest, fabs(multiple));
    const double *other = reduction->projections + (size_t)j * reduction->count;
    for (uint32_t i = 0; i < j; i++)
      own[i] -= multiple * other[i];
    own[j] -= multiple;
    Rational exact = RATIONAL_ZERO;
    rational_set_double(&exact, multiple);
    lattice_subtract(reduction->lattice, &reduction->axes[k], &reduction->axes[j], &exact);
    rational_free(&exact);
  }
  return largest;
}

static void size_reduce(Reduction *reduction, uint32_t k) {
  for (uint32_t round = 0; round < SIZE_REDUCTION_ROUNDS; round++) {
    orthogonalize(reduction, k);
    if (subtract_projections(reduction, k) < 16)
      return;
  }
}

static void reduce(Reduction *reduction) {
  for (uint32_t k = 0; k < reduction->reals; k++)
    orthogonalize(reduction, k);
  for (uint32_t k = reduction->reals; k < reduction->count && reduction->lattice->work > 0;) {
    size_reduce(reduction, k);
    if (k == reduction->reals) {
      k++;
      continue;
    }
    const double projection = reduction->projections[(size_t)k * reduction->count + k - 1];
    if (reduction->norms[k] < (LOVASZ_FACTOR - projection * projection) * reduction->norms[k - 1]) {
      SWAP(Axis, reduction->axes[k], reduction->axes[k - 1]);
      k--;
    } else {
      k++;
    }
  }
}

void lattice_reduce(Lattice *lattice) {
  Reduction reduction = {.lattice = lattice,
                         .axes = lattice->axes.data + lattice->pinned_axes,
                         .count = lattice->axes.size - lattice->pinned_axes,
                         .length = lattice->rows.size - lattice->fixed_rows};
  const size_t count = reduction.count;
  if (count > DIMENSION_LIMIT || count * reduction.length > CELL_LIMIT) {
    lattice_echelon(lattice, lattice->pinned_axes, lattice->bounded_rows);
    return;
  }
  for (uint32_t k = 0; k < count; k++) {
    if (!reduction.axes[k].integer) {
      SWAP(Axis, reduction.axes[k], reduction.axes[reduction.reals]);
      reduction.reals++;
    }
  }
  reduction.weights = memory_allocate(reduction.length, sizeof(double));
  reduction.orthogonal = memory_allocate(count * reduction.length, sizeof(double));
  reduction.norms = memory_allocate(count, sizeof(double));
  reduction.projections = memory_allocate(count * count, sizeof(double));
  for (uint32_t row = 0; row < reduction.length; row++)
    reduction.weights[row] = 1 / row_width(lattice, lattice->fixed_rows + row);
  reduce(&reduction);
  for (uint32_t k = 0; k < count / 2; k++)
    SWAP(Axis, reduction.axes[k], reduction.axes[count - 1 - k]);
  free(reduction.weights);
  free(reduction.orthogonal);
  free(reduction.norms);
  free(reduction.projections);
}
