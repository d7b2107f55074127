/* The simplex and the integer search against enumeration.
 *
 * A problem is a few constraints on a small box. It is then disguised: variables are added that it
 * does not mention, and all are mixed by a unimodular map. That keeps the answer, but makes the
 * polyhedron thin, slanted and unbounded. */
#include "unit.h"

#include "theory/arith/integer.h"

enum { BOXED = 3, SIZE = 5, RADIUS = 3, EXTRA_ROWS = 4, ROWS = BOXED + EXTRA_ROWS, ROUNDS = 1500 };

typedef struct Problem {
  Simplex simplex;
  Integers integers;
  int64_t rows[ROWS][BOXED];
  int64_t limits[ROWS][2];
  ArithVar slacks[ROWS];
} Problem;

static int64_t between(Simplex *simplex, int64_t low, int64_t high) {
  return low + simplex_random(simplex, (uint32_t)(high - low + 1));
}

/* Whether a point of the box meets the limits that `used` has a bit for. */
static bool has_point(const Problem *problem, uint32_t used) {
  const int side = 2 * RADIUS + 1;
  for (int code = 0; code < side * side * side; code++) {
    const int64_t point[] = {code % side, code / side % side, code / side / side};
    bool inside = true;
    for (uint32_t row = 0; row < ROWS; row++) {
      int64_t sum = 0;
      for (int i = 0; i < BOXED; i++)
        sum += problem->rows[row][i] * (point[i] - RADIUS);
      inside &= !(used >> 2 * row & 1) || sum >= problem->limits[row][LOWER];
      inside &= !(used >> 2 * row & 2) || sum <= problem->limits[row][UPPER];
    }
    if (inside)
      return true;
  }
  return false;
}

static void add_slacks(Problem *problem, uint32_t shears) {
  Simplex *simplex = &problem->simplex;
  int64_t map[SIZE][SIZE] = {{0}};
  for (int i = 0; i < SIZE; i++) {
    map[i][i] = 1;
    vec_push(problem->integers.originals, simplex_add_original(simplex, true));
  }
  for (uint32_t k = 0; k < shears; k++) {
    const int64_t from = between(simplex, 0, SIZE - 1);
    const int64_t to = (from + between(simplex, 1, SIZE - 1)) % SIZE;
    const int64_t factor = between(simplex, -4, 4);
    for (int j = 0; j < SIZE; j++)
      map[to][j] += factor * map[from][j];
  }
  for (int row = 0; row < ROWS; row++) {
    Linear sum = {0};
    for (int i = 0; i < BOXED; i++)
      for (uint32_t j = 0; j < SIZE; j++)
        linear_push(&sum, j + 1, &(Rational){.numerator = problem->rows[row][i] * map[i][j]});
    linear_tidy(&sum);
    problem->slacks[row] = simplex_add_slack(simplex, &sum);
    linear_free(&sum);
  }
}

static void generate(Problem *problem, Budget *budget, uint32_t seed) {
  *problem = (Problem){0};
  Simplex *simplex = &problem->simplex;
  simplex_init(simplex, budget, &default_options);
  simplex->random = seed;
  for (int row = 0; row < ROWS; row++) {
    for (int i = 0; i < BOXED; i++)
      problem->rows[row][i] = row < BOXED ? row == i : between(simplex, -9, 9);
    if (row >= BOXED)
      problem->rows[row][row % BOXED] = between(simplex, 1, 9);
    const int64_t low = row < BOXED ? -RADIUS : between(simplex, -12, 6);
    problem->limits[row][LOWER] = low;
    problem->limits[row][UPPER] = row < BOXED ? RADIUS : low + between(simplex, 0, 1 << row % 5);
  }
  add_slacks(problem, seed % 24);
}

static bool assert_row(Problem *problem, uint32_t row) {
  for (Side side = LOWER; side <= UPPER; side++) {
    const Delta limit = {rational_small(problem->limits[row][side]), RATIONAL_ZERO};
    if (!simplex_assert(&problem->simplex, problem->slacks[row], side, &limit, 2 * row + side))
      return false;
  }
  return true;
}

static void check_solution(Problem *problem, uint32_t rows) {
  assert_false(first_fractional(&problem->simplex, &problem->integers.originals));
  for (uint32_t row = 0; row < rows; row++) {
    simplex_refresh(&problem->simplex, problem->slacks[row]);
    const Delta *value = simplex_value(&problem->simplex, problem->slacks[row]);
    assert_true(value->real.numerator >= problem->limits[row][LOWER]);
    assert_true(value->real.numerator <= problem->limits[row][UPPER]);
  }
}

static bool solve(Problem *problem, uint32_t rows) {
  Simplex *simplex = &problem->simplex;
  Linear direction = {0};
  Feasibility result = simplex_check(simplex);
  if (result == FEASIBLE)
    result = integers_check(&problem->integers, simplex, &direction);
  assert_int_not_equal(result, UNDECIDED);
  if (result == FEASIBLE) {
    check_solution(problem, rows);
    return true;
  }
  uint32_t used = 0;
  vec_each (bound, simplex->conflict)
    used |= 1U << simplex->bounds.data[*bound].reason;
  assert_false(has_point(problem, used));
  return false;
}

static void test_disguised_boxes(void **state) {
  (void)state;
  uint32_t refuted = 0;
  for (uint32_t seed = 0; seed < ROUNDS; seed++) {
    Budget budget = {0};
    Problem problem;
    generate(&problem, &budget, seed);
    uint32_t marks[ROWS];
    uint32_t row = 0;
    bool feasible = true;
    for (; feasible && row < ROWS; row++) {
      marks[row] = problem.simplex.bounds.size;
      assert_true(assert_row(&problem, row));
      feasible = solve(&problem, row + 1);
    }
    refuted += !feasible;
    while (row--) {
      simplex_backtrack(&problem.simplex, marks[row]);
      assert_true(solve(&problem, row));
    }
    simplex_free(&problem.simplex);
    vec_free(problem.integers.originals);
  }
  assert_in_range(refuted, ROUNDS / 4, ROUNDS - 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(test_disguised_boxes)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
