/* The seed of the simplex, and that each check of its invariants notices a corruption. */
#include "unit.h"

#include "theory/arith/simplex.h"

static uint32_t first_number(uint32_t seed) {
  Options options = default_options;
  options.random_seed = seed;
  Simplex simplex;
  simplex_init(&simplex, NULL, &options);
  const uint32_t number = simplex_random(&simplex, UINT32_MAX);
  simplex_free(&simplex);
  return number;
}

static void test_seed_picks_the_numbers(void **state) {
  (void)state;
  assert_int_equal(first_number(1), first_number(1));
  assert_int_not_equal(first_number(0), first_number(1));
  assert_int_not_equal(first_number(1), first_number(2));
}

#ifndef NDEBUG

enum { X = 1, Y, SUM, DIFFERENCE };

static void add_slack(Simplex *simplex, int64_t of_x, int64_t of_y) {
  Monomial monomials[] = {{X, rational_small(of_x)}, {Y, rational_small(of_y)}};
  simplex_add_slack(simplex, &(Linear){.monomials = {monomials, 2, 2}});
}

static void assert_at_least(Simplex *simplex, ArithVar var, int64_t value) {
  assert_true(simplex_assert(simplex, var, LOWER, &(Delta){.real = rational_small(value)}, 0));
}

/* x + 2y >= 3 and then 7, and x - y >= 20. Both originals end up basic. */
static int set_up(void **state) {
  static Budget budget;
  Simplex *simplex = NEW(Simplex);
  simplex_init(simplex, &budget, &default_options);
  simplex_add_original(simplex, false);
  simplex_add_original(simplex, false);
  add_slack(simplex, 1, 2);
  add_slack(simplex, 1, -1);
  assert_at_least(simplex, SUM, 3);
  assert_at_least(simplex, SUM, 7);
  assert_int_equal(simplex_check(simplex), FEASIBLE);
  assert_at_least(simplex, DIFFERENCE, 20);
  assert_int_equal(simplex_check(simplex), FEASIBLE);
  assert_true(simplex_is_basic(simplex, X) && simplex_is_basic(simplex, Y));
  simplex_check_invariants(simplex);
  *state = simplex;
  return 0;
}

static int tear_down(void **state) {
  simplex_free(*state);
  free(*state);
  return 0;
}

static void test_bound_that_is_no_tighter(void **state) {
  Simplex *simplex = *state;
  simplex->bounds.data[2].value.real = rational_small(3);
  assert_false(simplex_bounds_are_stacked(simplex));
}

static void test_variable_with_an_old_bound(void **state) {
  simplex_variable(*state, SUM)->bounds[LOWER] = 1;
  assert_false(simplex_bounds_are_stacked(*state));
}

static void test_cell_of_another_entry(void **state) {
  simplex_variable(*state, SUM)->column.data[0].position ^= 1;
  assert_false(simplex_columns_match_rows(*state));
}

static void test_cell_without_an_entry(void **state) {
  vec_push(simplex_variable(*state, SUM)->column, (ColumnEntry){X, 0});
  assert_false(simplex_columns_match_rows(*state));
}

static void test_wrong_coefficient(void **state) {
  rational_negate(&simplex_variable(*state, X)->row.entries.data[0].coefficient);
  assert_true(simplex_columns_match_rows(*state));
  assert_false(simplex_rows_solve_definitions(*state));
}

static void test_slack_off_its_definition(void **state) {
  simplex_refresh(*state, SUM);
  simplex_variable(*state, SUM)->value.real = rational_small(1000);
  assert_false(simplex_assignment_is_tracked(*state));
}

static void test_nonbasic_variable_outside_its_bounds(void **state) {
  Simplex *simplex = *state;
  assert_at_least(simplex, SUM, 1000);
  assert_true(simplex_assignment_is_tracked(simplex));
  simplex->states.data[SUM] ^= STATE_SUSPECT | STATE_VIOLATED;
  SWAP(IdVec, simplex->suspects, simplex->violated);
  assert_false(simplex_assignment_is_tracked(simplex));
}

#endif

#define CORRUPTION(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_seed_picks_the_numbers),
#ifndef NDEBUG
      CORRUPTION(test_bound_that_is_no_tighter),
      CORRUPTION(test_variable_with_an_old_bound),
      CORRUPTION(test_cell_of_another_entry),
      CORRUPTION(test_cell_without_an_entry),
      CORRUPTION(test_wrong_coefficient),
      CORRUPTION(test_slack_off_its_definition),
      CORRUPTION(test_nonbasic_variable_outside_its_bounds),
#endif
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
