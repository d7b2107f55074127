/* Random assignments of tasks to places, with guards, against a search that does not count. */
#include "dice.h"
#include "sat/internal.h"
#include "unit.h"

enum { TASKS = 6, PLACES = 6, GUARDS = 4, PROBLEMS = 3000 };

typedef struct Problem {
  Sat *sat;
  Budget budget;
  Options options;
  Lit guards[GUARDS];
  uint32_t shortages;
} Problem;

static void match(void *context) {
  Problem *problem = context;
  sat_match_demands(problem->sat);
  problem->shortages += sat_in_conflict(problem->sat);
}

/* A few clauses are missing, and some hold only under a guard. */
static void add_guarded(Problem *problem, Dice *dice, Lit *lits, uint32_t size) {
  lits[size] = lit_not(problem->guards[roll(dice, GUARDS)]);
  if (roll(dice, 60))
    sat_add_clause(problem->sat, lits, size + !roll(dice, 15));
}

static void add_task(Problem *problem, Dice *dice, Lit choices[TASKS][PLACES], uint32_t task) {
  Lit some[PLACES + 1];
  uint32_t size = 0;
  for (uint32_t place = 0; place < PLACES; place++) {
    const Lit lit = choices[task][place] = lit_of(sat_new_var(problem->sat)) + roll(dice, 2);
    if (roll(dice, 10) < (place + 1 < PLACES ? 9 : 1))
      some[size++] = lit;
    for (uint32_t other = 0; other < task; other++)
      for (uint32_t copies = 1 + !roll(dice, 5); copies; copies--)
        add_guarded(problem, dice, (Lit[]){lit_not(lit), lit_not(choices[other][place]), 0}, 2);
  }
  add_guarded(problem, dice, some, size);
}

static void build(Problem *problem, uint64_t seed, bool counts) {
  Dice dice = {seed};
  *problem = (Problem){.options = default_options};
  problem->options.sat_ticks_per_word = 0;
  problem->sat = sat_new((SatHooks){.context = problem, .inspect = counts ? match : NULL},
                         &problem->budget, &problem->options);
  for (uint32_t i = 0; i < GUARDS; i++)
    problem->guards[i] = lit_of(sat_new_var(problem->sat));
  Lit choices[TASKS][PLACES];
  for (uint32_t task = 0; task < TASKS; task++)
    add_task(problem, &dice, choices, task);
}

static void answers_and_failed_assumptions_are_right(void **state) {
  (void)state;
  uint32_t shortages = 0;
  uint32_t satisfiable = 0;
  for (uint64_t seed = 0; seed < PROBLEMS; seed++) {
    Problem counting;
    Problem plain;
    build(&counting, seed, true);
    build(&plain, seed, false);
    for (uint32_t count = GUARDS + 1; count--;) {
      const SatResult result = sat_solve(counting.sat, counting.guards, count);
      assert_int_equal(result, sat_solve(plain.sat, plain.guards, count));
      const IdVec *failed = sat_failed_assumptions(counting.sat);
      if (result == SAT_UNSATISFIABLE)
        assert_int_equal(sat_solve(plain.sat, failed->data, failed->size), SAT_UNSATISFIABLE);
      satisfiable += result == SAT_SATISFIABLE;
    }
    shortages += counting.shortages;
    sat_free(counting.sat);
    sat_free(plain.sat);
  }
  assert_true(shortages > PROBLEMS / 20 && satisfiable > PROBLEMS);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(answers_and_failed_assumptions_are_right)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
