/* What callers rely on besides right answers: order of decisions, cost of lemmas, limits. */
#include "sat/input.h"
#include "sat/sat.h"
#include "unit.h"

enum { VARS = 100 };

typedef struct Fixture {
  Sat *sat;
  Budget budget;
  Lit lits[VARS];
  uint32_t final_checks;
  uint32_t backtracks;
} Fixture;

static void start(Fixture *fixture, SatHooks hooks) {
  *fixture = (Fixture){0};
  hooks.context = fixture;
  fixture->sat = sat_new(hooks, &fixture->budget, &default_options);
  for (uint32_t i = 0; i < VARS; i++)
    fixture->lits[i] = lit_of(sat_new_var(fixture->sat));
}

static void add_pigeonhole(Fixture *fixture, uint32_t holes) {
  for (uint32_t pigeon = 0; pigeon <= holes; pigeon++) {
    const Lit *places = fixture->lits + pigeon * holes;
    sat_add_clause(fixture->sat, places, holes);
    for (uint32_t other = 0; other < pigeon * holes; other++)
      sat_add_clause(fixture->sat,
                     (Lit[]){lit_not(fixture->lits[other]), lit_not(places[other % holes])}, 2);
  }
}

static void conflict_limit_counts_from_each_solve(void **state) {
  (void)state;
  Fixture fixture;
  start(&fixture, (SatHooks){0});
  add_pigeonhole(&fixture, 8);
  for (uint32_t round = 1; round <= 2; round++) {
    fixture.budget = (Budget){.max_conflicts = 50};
    assert_int_equal(sat_solve(fixture.sat, NULL, 0), SAT_UNKNOWN);
    assert_int_equal(fixture.budget.stopped, STOP_CONFLICTS);
    assert_int_equal(sat_statistics(fixture.sat)->conflicts, 50 * round);
  }
  fixture.budget = (Budget){0};
  assert_int_equal(sat_solve(fixture.sat, NULL, 0), SAT_UNSATISFIABLE);
  sat_free(fixture.sat);
}

static void latest_preference_is_decided_first(void **state) {
  (void)state;
  Fixture fixture;
  start(&fixture, (SatHooks){0});
  sat_prefer(fixture.sat, fixture.lits[40]);
  sat_prefer(fixture.sat, lit_not(fixture.lits[7]));
  sat_set_phase(fixture.sat, fixture.lits[9]);
  sat_save_phase(fixture.sat, fixture.lits[11]);
  assert_true(sat_phase(fixture.sat, fixture.lits[9]) && sat_phase(fixture.sat, fixture.lits[11]));
  assert_false(sat_phase(fixture.sat, fixture.lits[7]));
  assert_int_equal(sat_solve(fixture.sat, NULL, 0), SAT_SATISFIABLE);
  assert_int_equal(sat_value(fixture.sat, fixture.lits[11]), 1);
  assert_int_equal(sat_trail(fixture.sat)->data[1], lit_not(fixture.lits[7]));
  assert_int_equal(sat_trail(fixture.sat)->data[2], fixture.lits[40]);
  assert_int_equal(sat_value(fixture.sat, fixture.lits[9]), 1);
  sat_free(fixture.sat);
}

static void a_seed_keeps_the_phases_and_preferences_of_the_caller(void **state) {
  (void)state;
  Budget budget = {0};
  Options options = default_options;
  for (options.random_seed = 1; options.random_seed <= 4; options.random_seed++) {
    Sat *sat = sat_new((SatHooks){0}, &budget, &options);
    if (options.random_seed % 2)
      sat_decide_by_scores(sat);
    Lit lits[VARS];
    for (uint32_t i = 0; i < VARS; i++) {
      lits[i] = lit_of(sat_new_var(sat)) + (i % 3 != 0);
      (i % 2 ? sat_set_phase : sat_save_phase)(sat, lits[i]);
    }
    sat_prefer(sat, lits[40]);
    assert_int_equal(sat_solve(sat, NULL, 0), SAT_SATISFIABLE);
    assert_int_equal(sat_trail(sat)->data[1], lits[40]);
    uint32_t ascents = 0;
    for (uint32_t i = 3; i <= VARS; i++)
      ascents += sat_trail(sat)->data[i] > sat_trail(sat)->data[i - 1];
    assert_in_range(ascents, 1, VARS);
    for (uint32_t i = 0; i < VARS; i++)
      assert_int_equal(sat_value(sat, lits[i]), 1);
    sat_free(sat);
  }
}

static void count_backtrack(void *context, uint32_t level) {
  (void)level;
  ((Fixture *)context)->backtracks++;
}

/* Adds a unit, and a lemma that propagates at the first level. */
static SatFinal add_lemmas_once(void *context) {
  Fixture *fixture = context;
  if (fixture->final_checks++)
    return SAT_FINAL_ACCEPT;
  const Lit first = sat_trail(fixture->sat)->data[1];
  sat_add_clause(fixture->sat, (Lit[]){lit_of(sat_new_var(fixture->sat))}, 1);
  sat_add_clause(fixture->sat, (Lit[]){lit_not(first), lit_of(sat_new_var(fixture->sat))}, 2);
  return SAT_FINAL_CONTINUE;
}

static void lemmas_of_a_final_check_cost_no_backtrack(void **state) {
  (void)state;
  Fixture fixture;
  start(&fixture, (SatHooks){.backtrack = count_backtrack, .final_check = add_lemmas_once});
  const Lit unit = lit_of(sat_var_count(fixture.sat));
  assert_int_equal(sat_solve(fixture.sat, NULL, 0), SAT_SATISFIABLE);
  assert_int_equal(fixture.backtracks, 0);
  assert_int_equal(sat_statistics(fixture.sat)->decisions, VARS);
  assert_int_equal(sat_solve(fixture.sat, NULL, 0), SAT_SATISFIABLE);
  assert_int_equal(sat_fixed_value(fixture.sat, unit), 1);
  sat_free(fixture.sat);
}

static void an_empty_clause_blames_no_assumption(void **state) {
  (void)state;
  Fixture fixture;
  start(&fixture, (SatHooks){0});
  assert_int_equal(sat_solve(fixture.sat, NULL, 0), SAT_SATISFIABLE);
  sat_add_clause(fixture.sat, NULL, 0);
  assert_int_equal(sat_solve(fixture.sat, fixture.lits, 1), SAT_UNSATISFIABLE);
  assert_int_equal(sat_failed_assumptions(fixture.sat)->size, 0);
  sat_free(fixture.sat);
}

static void only_needed_assumptions_fail(void **state) {
  (void)state;
  Fixture fixture;
  start(&fixture, (SatHooks){0});
  const Lit *lits = fixture.lits;
  sat_add_clause(fixture.sat, (Lit[]){lit_not(lits[3]), lits[VARS - 1]}, 2);
  sat_add_clause(fixture.sat, (Lit[]){lit_not(lits[60]), lit_not(lits[VARS - 1])}, 2);
  assert_int_equal(sat_solve(fixture.sat, lits, VARS - 1), SAT_UNSATISFIABLE);
  const IdVec *failed = sat_failed_assumptions(fixture.sat);
  assert_int_equal(failed->size, 2);
  assert_int_equal(MIN(failed->data[0], failed->data[1]), lits[3]);
  assert_int_equal(MAX(failed->data[0], failed->data[1]), lits[60]);
  assert_int_equal(sat_solve(fixture.sat, lits, 60), SAT_SATISFIABLE);
  sat_free(fixture.sat);
}

static void units_are_fixed_before_a_solve(void **state) {
  (void)state;
  Fixture fixture;
  start(&fixture, (SatHooks){0});
  const Lit *lits = fixture.lits;
  sat_add_clause(fixture.sat, (Lit[]){lit_not(lits[0]), lits[1]}, 2);
  sat_add_clause(fixture.sat, (Lit[]){lit_not(lits[2]), lits[3]}, 2);
  sat_add_clause(fixture.sat, (Lit[]){lit_not(lits[2]), lit_not(lits[3])}, 2);
  sat_add_clause(fixture.sat, &lits[0], 1);
  assert_true(sat_fix_units(fixture.sat));
  assert_int_equal(sat_fixed_value(fixture.sat, lits[1]), 1);
  sat_add_clause(fixture.sat, &lits[2], 1);
  assert_false(sat_fix_units(fixture.sat));
  assert_int_equal(sat_solve(fixture.sat, NULL, 0), SAT_UNSATISFIABLE);
  sat_free(fixture.sat);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(conflict_limit_counts_from_each_solve),
      cmocka_unit_test(latest_preference_is_decided_first),
      cmocka_unit_test(a_seed_keeps_the_phases_and_preferences_of_the_caller),
      cmocka_unit_test(lemmas_of_a_final_check_cost_no_backtrack),
      cmocka_unit_test(an_empty_clause_blames_no_assumption),
      cmocka_unit_test(only_needed_assumptions_fail),
      cmocka_unit_test(units_are_fixed_before_a_solve),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
