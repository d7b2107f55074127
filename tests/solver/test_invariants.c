#include "solver/internal.h"
#include "unit.h"

#ifndef NDEBUG

static void expect_noticed(Solver *solver, uint32_t *field, uint32_t wrong, const char *words) {
  SWAP(uint32_t, *field, wrong);
  const char *broken = solver_broken_invariant(solver);
  assert_non_null(broken);
  assert_non_null(strstr(broken, words));
  *field = wrong;
  assert_null(solver_broken_invariant(solver));
}

static Term new_atom(Terms *terms) {
  return term_witness(terms, terms_count(terms) - 1, WITNESS_ALIAS, SORT_BOOL);
}

static Term new_clause(Terms *terms) {
  const Term first = new_atom(terms);
  return term_or(terms, first, new_atom(terms));
}

static void corruption_is_noticed(void **state) {
  (void)state;
  Terms *terms = terms_new();
  Budget budget = {0};
  Solver *solver = solver_new(terms, &budget);
  for (int level = 0; level < 3; level++) {
    solver_assert(solver, new_clause(terms), false);
    solver_push(solver);
  }
  const Term assumption = new_atom(terms);
  assert_int_equal(solver_check(solver, &assumption, 1), VERDICT_SAT);
  assert_int_equal(solver->scopes.size, 4);
  Scope *scopes = solver->scopes.data;
  expect_noticed(solver, &solver->loaded, 2, "every formula loaded");
  expect_noticed(solver, &scopes[2].level, 1, "levels rise");
  expect_noticed(solver, &scopes[1].mark, scopes[2].mark + 1, "marks");
  expect_noticed(solver, &scopes[0].mark, 1, "below the first");
  expect_noticed(solver, &scopes[1].first_formula, 3, "where the next starts");
  expect_noticed(solver, &scopes[2].first_assertion, 1, "of its level");
  expect_noticed(solver, &scopes[3].first_tracked, 1, "of their own");
  expect_noticed(solver, &solver->formulas.data[1], new_clause(terms), "loaded formula is live");
  expect_noticed(solver, &solver->tracked.data[0].formula, new_atom(terms), "tracked formula");
  expect_noticed(solver, &scopes[1].guard, NO_LIT, "have a guard");
  expect_noticed(solver, &scopes[1].guard, scopes[2].guard, "assumes just");
  expect_noticed(solver, &solver->assumed.size, 2, "assumes just");
  solver_free(solver);
  terms_free(terms);
}

#else

static void corruption_is_noticed(void **state) {
  (void)state;
  skip();
}

#endif

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(corruption_is_noticed)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
