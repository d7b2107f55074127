/* Rows, columns and pivots. */
#include "theory/arith/simplex.h"

/* A variable that leaves the basis frees a larger row. Otherwise one long row, as each of its
 * variables became basic in turn, would take quadratic memory. */
enum { KEPT_CAPACITY = 256 };

static void clear_row(Row *row) {
  vec_each (entry, row->entries)
    rational_free(&entry->coefficient);
  vec_clear(row->entries);
  rational_move(&row->denominator, RATIONAL_ONE);
}

void row_free(Row *row) {
  clear_row(row);
  vec_free(row->entries);
}

static void scale_row(Row *row, const Rational *factor) {
  if (rational_is(factor, 1))
    return;
  vec_each (entry, row->entries)
    rational_mul(&entry->coefficient, &entry->coefficient, factor);
  rational_mul(&row->denominator, &row->denominator, factor);
}

static void reduce_row(Row *row) {
  if (rational_is(&row->denominator, 1))
    return;
  Rational common = rational_copy(&row->denominator);
  for (uint32_t i = 0; i < row->entries.size && !rational_is(&common, 1); i++)
    rational_gcd(&common, &common, &row->entries.data[i].coefficient);
  if (!rational_is(&common, 1)) {
    vec_each (entry, row->entries)
      rational_divide_exactly(&entry->coefficient, &common);
    rational_divide_exactly(&row->denominator, &common);
  }
  rational_free(&common);
}

static bool is_constant(const Simplex *simplex, ArithVar var) {
  const BoundId *bounds = simplex_variable(simplex, var)->bounds;
  return MAX(bounds[LOWER], bounds[UPPER]) < simplex->permanent && simplex_is_fixed(simplex, var);
}

static void add_to_work(Simplex *simplex, ArithVar var, const Rational *a, const Rational *b) {
  uint32_t *position = &simplex->positions.data[var];
  if (!*position) {
    vec_push(simplex->work.entries, (RowEntry){.var = var});
    *position = simplex->work.entries.size;
  }
  rational_add_product(&simplex->work.entries.data[*position - 1].coefficient, a, b);
}

static void add_original_to_work(Simplex *simplex, ArithVar var, const Rational *coefficient) {
  const Rational *denominator = &simplex->work.denominator;
  if (!simplex_is_basic(simplex, var)) {
    add_to_work(simplex, var, coefficient, denominator);
    return;
  }
  const Row *row = &simplex_variable(simplex, var)->row;
  Rational factor = rational_copy(denominator);
  rational_divide_exactly(&factor, &row->denominator);
  rational_mul(&factor, &factor, coefficient);
  vec_each (entry, row->entries)
    add_to_work(simplex, entry->var, &entry->coefficient, &factor);
  rational_free(&factor);
}

Row *tableau_row(Simplex *simplex, ArithVar basic) {
  assert(simplex_is_basic(simplex, basic));
  Row *work = &simplex->work;
  clear_row(work);
  Monomial itself;
  const Linear sum = simplex_expansion(simplex, basic, &itself);
  vec_each (monomial, sum.monomials) {
    const Rational *denominator = &simplex_variable(simplex, monomial->leaf)->row.denominator;
    if (simplex_is_basic(simplex, monomial->leaf) && !rational_is(denominator, 1))
      rational_lcm(&work->denominator, &work->denominator, denominator);
  }
  vec_each (monomial, sum.monomials)
    add_original_to_work(simplex, monomial->leaf, &monomial->coefficient);
  uint32_t kept = 0;
  vec_each (entry, work->entries) {
    simplex->positions.data[entry->var] = 0;
    if (rational_is_zero(&entry->coefficient) || is_constant(simplex, entry->var))
      rational_free(&entry->coefficient);
    else
      work->entries.data[kept++] = *entry;
  }
  work->entries.size = kept;
  reduce_row(work);
  return work;
}

/* Takes over the coefficient. */
static void link_entry(Simplex *simplex, ArithVar basic, ArithVar var, Rational coefficient) {
  Row *row = &simplex_variable(simplex, basic)->row;
  Variable *variable = simplex_variable(simplex, var);
  vec_push(row->entries, (RowEntry){coefficient, var, variable->column.size});
  vec_push(variable->column, (ColumnEntry){basic, row->entries.size - 1});
}

/* The last entries of the row and of the column take its places. */
static void unlink_entry(Simplex *simplex, Row *row, uint32_t position) {
  RowEntry *entry = &row->entries.data[position];
  Variable *variable = simplex_variable(simplex, entry->var);
  const ColumnEntry last = vec_pop(variable->column);
  variable->column.data[entry->position] = last;
  simplex_variable(simplex, last.basic)->row.entries.data[last.position].position = entry->position;
  rational_free(&entry->coefficient);
  if (position == --row->entries.size)
    return;
  *entry = row->entries.data[row->entries.size];
  simplex_variable(simplex, entry->var)->column.data[entry->position].position = position;
}

/* Replaces one entry of a row by the work row, whose variables have their positions set. */
static void substitute(Simplex *simplex, ColumnEntry cell) {
  const Row *work = &simplex->work;
  Row *row = &simplex_variable(simplex, cell.basic)->row;
  Rational factor = rational_copy(&row->entries.data[cell.position].coefficient);
  unlink_entry(simplex, row, cell.position);
  if (!rational_is(&work->denominator, 1)) {
    Rational common = RATIONAL_ZERO;
    Rational scale = rational_copy(&work->denominator);
    rational_gcd(&common, &scale, &factor);
    rational_divide_exactly(&scale, &common);
    rational_divide_exactly(&factor, &common);
    scale_row(row, &scale);
    rational_free(&common);
    rational_free(&scale);
  }
  uint32_t *matched = simplex->matched.data;
  const uint32_t *positions = simplex->positions.data;
  for (uint32_t i = row->entries.size; i--;) {
    RowEntry *entry = &row->entries.data[i];
    const uint32_t position = positions[entry->var];
    if (!position)
      continue;
    matched[position - 1] = cell.basic;
    rational_add_product(&entry->coefficient, &work->entries.data[position - 1].coefficient,
                         &factor);
    if (rational_is_zero(&entry->coefficient))
      unlink_entry(simplex, row, i);
  }
  for (uint32_t i = 0; i < work->entries.size; i++) {
    if (matched[i] == cell.basic)
      continue;
    Rational coefficient = RATIONAL_ZERO;
    rational_mul(&coefficient, &work->entries.data[i].coefficient, &factor);
    link_entry(simplex, cell.basic, work->entries.data[i].var, coefficient);
  }
  const uint32_t steps = rational_steps(&factor);
  rational_free(&factor);
  reduce_row(row);
  simplex->work_done += row->entries.size;
  budget_spend(simplex->budget, steps * (1 + row->entries.size / 4));
}

/* Turns the work row of `leaving` into that of `entering`. */
static void solve_work(Simplex *simplex, ArithVar leaving, ArithVar entering) {
  Row *work = &simplex->work;
  RowEntry *pivot = work->entries.data;
  while (pivot->var != entering)
    pivot++;
  SWAP(Rational, pivot->coefficient, work->denominator);
  pivot->var = leaving;
  rational_negate(&pivot->coefficient);
  if (is_constant(simplex, leaving)) {
    rational_free(&pivot->coefficient);
    *pivot = vec_pop(work->entries);
  }
  if (rational_sign(&work->denominator) < 0) {
    rational_negate(&work->denominator);
    return;
  }
  vec_each (entry, work->entries)
    rational_negate(&entry->coefficient);
}

void tableau_pivot(Simplex *simplex, ArithVar leaving, ArithVar entering) {
  assert(simplex_is_basic(simplex, leaving) && !simplex_is_basic(simplex, entering));
  const Row *work = &simplex->work;
  solve_work(simplex, leaving, entering);
  Row *old = &simplex_variable(simplex, leaving)->row;
  while (old->entries.size)
    unlink_entry(simplex, old, old->entries.size - 1);
  if (old->entries.capacity > KEPT_CAPACITY)
    vec_free(old->entries);

  vec_clear(simplex->matched);
  vec_cover(simplex->matched, work->entries.size);
  for (uint32_t i = 0; i < work->entries.size; i++)
    simplex->positions.data[work->entries.data[i].var] = i + 1;
  Variable *variable = simplex_variable(simplex, entering);
  while (variable->column.size)
    substitute(simplex, vec_top(variable->column));
  vec_each (entry, work->entries)
    simplex->positions.data[entry->var] = 0;

  if (!simplex_is_slack(simplex, entering)) {
    rational_set(&variable->row.denominator, &work->denominator);
    vec_each (entry, work->entries)
      link_entry(simplex, entering, entry->var, rational_copy(&entry->coefficient));
  }
  simplex->states.data[leaving] &= (uint8_t)~STATE_BASIC;
  simplex->states.data[entering] |= STATE_BASIC;
  simplex->pivots++;
  simplex->work_done += work->entries.size;
}
