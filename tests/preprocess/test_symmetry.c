/* Symmetry breaking on random formulas about two functions over four constants. */
#include "dice.h"
#include "preprocess/symmetry.h"
#include "solver/solver.h"
#include "term/rewrite.h"
#include "unit.h"

enum { POINTS = 4, PERMUTATIONS = 24, SUBJECTS = 3 * POINTS + 2 };

static int permutations[PERMUTATIONS][POINTS];

/* The first is the identity. */
static void list_permutations(void) {
  for (int number = 0; number < PERMUTATIONS; number++) {
    int *permutation = permutations[number];
    for (int i = 0, rest = number; i < POINTS; rest /= ++i) {
      permutation[i] = i;
      SWAP(int, permutation[i], permutation[i - rest % (i + 1)]);
    }
  }
}

typedef struct Problem {
  Terms *terms;
  Term points[POINTS];
  Term loose[2];
  Symbol functions[2];
  IdVec formulas;
} Problem;

/* Points, each function at each point, and the loose constants. */
static Term subject(Problem *problem, uint32_t number, const int *permutation) {
  if (number >= 3 * POINTS)
    return problem->loose[number - 3 * POINTS];
  const Term point = problem->points[permutation[number % POINTS]];
  return number < POINTS
             ? point
             : term_apply(problem->terms, problem->functions[number / POINTS - 1], &point);
}

static void add_clause_and_images(Problem *problem, Dice *dice, size_t images) {
  const Dice start = *dice;
  for (size_t image = 0; image < images; image++) {
    *dice = start;
    Term clause = TERM_FALSE;
    for (int i = 0; i < 2; i++) {
      const Term left =
          subject(problem, POINTS + roll(dice, SUBJECTS - POINTS), permutations[image]);
      const Term equal = term_eq(problem->terms, left,
                                 subject(problem, roll(dice, SUBJECTS), permutations[image]));
      clause =
          term_or(problem->terms, clause, roll(dice, 3) ? term_not(problem->terms, equal) : equal);
    }
    vec_push(problem->formulas, clause);
  }
}

static Problem new_problem(bool distinct) {
  Problem problem = {.terms = terms_new()};
  Terms *terms = problem.terms;
  const Sort sort = sort_declare(terms, "U");
  for (int i = 0; i < POINTS; i++)
    problem.points[i] =
        term_apply(terms, symbol_new(terms, SYMBOL_DECLARED, "c", 0, NULL, sort), NULL);
  for (int i = 0; i < 2; i++) {
    problem.loose[i] =
        term_apply(terms, symbol_new(terms, SYMBOL_DECLARED, "x", 0, NULL, sort), NULL);
    problem.functions[i] = symbol_new(terms, SYMBOL_DECLARED, "f", 1, &sort, sort);
  }
  if (distinct)
    vec_push(problem.formulas, term_distinct(terms, problem.points, POINTS));
  for (uint32_t number = POINTS; number < SUBJECTS; number++) {
    Term cases[POINTS];
    for (int i = 0; i < POINTS; i++)
      cases[i] = term_eq(terms, subject(&problem, number, permutations[0]), problem.points[i]);
    vec_push(problem.formulas, term_or_all(terms, cases, POINTS));
  }
  return problem;
}

/* The formulas are tracked, so that the solver breaks no symmetry of its own. */
static Verdict verdict_of(Problem *problem, const IdVec *extra) {
  Budget budget = {0};
  Solver *solver = solver_new(problem->terms, &budget);
  vec_each (formula, problem->formulas)
    solver_assert(solver, *formula, true);
  const Verdict verdict = solver_check(solver, extra->data, extra->size);
  solver_free(solver);
  return verdict;
}

/* Returns how many satisfiable problems got clauses. */
static int try_problems(bool symmetric) {
  int restricted = 0;
  for (uint64_t seed = 0; seed < 300; seed++) {
    Dice dice = {seed};
    Problem problem = new_problem(seed % 4);
    for (uint32_t count = 1 + roll(&dice, 6); count; count--)
      add_clause_and_images(&problem, &dice, COUNT_OF(permutations));
    if (!symmetric)
      vec_push(problem.formulas, term_not(problem.terms, term_eq(problem.terms, problem.loose[0],
                                                                 problem.points[0])));
    IdVec clauses = {0};
    break_symmetries(problem.terms, &(Budget){0}, &problem.formulas, terms_count(problem.terms),
                     &clauses);
    const Verdict verdict = verdict_of(&problem, &(IdVec){0});
    assert_int_equal(verdict_of(&problem, &clauses), verdict);
    restricted += verdict == VERDICT_SAT && clauses.size;
    vec_free(clauses);
    vec_free(problem.formulas);
    terms_free(problem.terms);
  }
  return restricted;
}

static void symmetric_formulas_are_restricted_and_keep_their_answer(void **state) {
  (void)state;
  assert_true(try_problems(true) > 50);
}

static void one_formula_that_singles_a_constant_out_prevents_it(void **state) {
  (void)state;
  assert_int_equal(try_problems(false), 0);
}

int main(void) {
  list_permutations();
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(symmetric_formulas_are_restricted_and_keep_their_answer),
      cmocka_unit_test(one_formula_that_singles_a_constant_out_prevents_it),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
