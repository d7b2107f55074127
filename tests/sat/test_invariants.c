/* The invariant checker accepts a sound engine, and names what is wrong with a corrupted one. */
#include "sat/internal.h"
#include "unit.h"

#ifndef NDEBUG

static void expect_noticed(const Sat *sat, uint32_t *field, uint32_t wrong, const char *words) {
  const uint32_t right = *field;
  *field = wrong;
  const char *broken = sat_broken_invariant(sat);
  assert_true(broken && strstr(broken, words));
  *field = right;
  assert_null(sat_broken_invariant(sat));
}

static void corruption_is_noticed(void **state) {
  (void)state;
  Budget budget = {0};
  Sat *sat = sat_new((SatHooks){0}, &budget, &default_options);
  const Lit a = lit_of(sat_new_var(sat));
  const Lit b = lit_of(sat_new_var(sat));
  const Lit c = lit_of(sat_new_var(sat));
  const Var open = sat_new_var(sat);
  const Var eliminated = sat_new_var(sat);
  sat_add_clause(sat, (Lit[]){lit_not(a), b}, 2);
  sat_add_clause(sat, (Lit[]){lit_not(a), lit_not(b), c}, 3);
  sat_remove_variable(sat, lit_of(eliminated));
  assert_true(sat_fix_units(sat));
  sat_open_level(sat);
  sat_assign(sat, a, REASON_DECISION, 0);
  assert_true(sat_propagate_clauses(sat));
  assert_null(sat_broken_invariant(sat));

  expect_noticed(sat, &sat->assignment.levels[lit_var(b)], 0, "position and level");
  expect_noticed(sat, &sat->assignment.trail.size, 3, "on the trail have values");
  expect_noticed(sat, &sat->causes[lit_var(b)].detail, lit_not(c), "its reason");
  expect_noticed(sat, &sat->causes[lit_var(b)].reason, FIRST_CLAUSE, "its reason");
  expect_noticed(sat, &sat->causes[lit_var(c)].reason, REASON_DECISION, "its reason");
  expect_noticed(sat, &sat->watches[b].size, 0, "is watched");
  expect_noticed(sat, &sat->watches[c].size, 0, "is watched");
  expect_noticed(sat, &sat->removed.data[0], NO_LIT, "the record");
  expect_noticed(sat, &sat->eliminated_count, 0, "are counted");
  expect_noticed(sat, &sat->queue.cursor, lit_var(a), "cursor");
  expect_noticed(sat, &sat->queue.links[open].stamp, 0, "stamps");
  sat_decide_by_scores(sat);
  expect_noticed(sat, &sat->unscored, 0, "is in the heap");
  sat_raise_activity(sat, open, 1);
  expect_noticed(sat, &sat->heap.positions[open], 2, "position and score");
  sat_store_clause(sat, (Lit[]){lit_of(open), lit_not(c)}, 2, false, 1);
  assert_non_null(strstr(sat_broken_invariant(sat), "two that are unassigned"));
  sat_free(sat);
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
