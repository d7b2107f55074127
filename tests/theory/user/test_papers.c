/* The papers' examples of combination, and the plan, with theories that speak of sizes alone. */
#include "script.h"

/* Each of these ignores its literals, of which there are none, and asks only for a size. */
static DecorumStatus decide_parity(const DecorumProblem *problem, unsigned parity) {
  const DecorumSizes sizes = problem->sizes[0];
  const bool fits =
      sizes.most == DECORUM_INFINITE || sizes.least < sizes.most || sizes.least % 2 == parity;
  return fits ? DECORUM_SAT : DECORUM_UNSAT;
}

static DecorumStatus decide_odd(void *context, const DecorumProblem *problem) {
  (void)context;
  return decide_parity(problem, 1);
}

static DecorumStatus decide_even(void *context, const DecorumProblem *problem) {
  (void)context;
  return decide_parity(problem, 0);
}

static DecorumStatus decide_several(void *context, const DecorumProblem *problem) {
  (void)context;
  assert_true(problem->sizes[0].least == problem->sizes[0].most);
  return problem->sizes[0].most >= 2 ? DECORUM_SAT : DECORUM_UNSAT;
}

#define ON_E(label, property, least, most, procedure)                                              \
  {                                                                                                \
    .name = (label), .sorts = (const DecorumTheorySort[]){{"E", property, least, most}},           \
    .sort_count = 1, .decide = (procedure)                                                         \
  }

static const DecorumTheory odd = ON_E("odd", DECORUM_ARBITRARY, 0, 0, decide_odd);
static const DecorumTheory even = ON_E("even", DECORUM_ARBITRARY, 0, 0, decide_even);
static const DecorumTheory up_to_ten = ON_E("up-to-ten", DECORUM_ARBITRARY, 0, 10, NULL);
static const DecorumTheory ten = ON_E("ten", DECORUM_ARBITRARY, 10, 10, NULL);
static const DecorumTheory one = ON_E("one", DECORUM_ARBITRARY, 1, 1, NULL);
static const DecorumTheory several = ON_E("several", DECORUM_POLITE, 0, 0, decide_several);
static const DecorumTheory endless = ON_E("endless", DECORUM_STABLY_INFINITE, 0, 0, NULL);

/* A theory with one proposition, which keeps the size within `when_true`. */
typedef struct Switch {
  DecorumSizes when_true;
  bool on;
} Switch;

static DecorumStatus decide_switch(void *context, const DecorumProblem *problem) {
  Switch *state = context;
  bool on = false;
  for (size_t i = 0; i < problem->literal_count; i++)
    on |= problem->literals[i].symbol == 0 && problem->literals[i].result;
  if (on && (problem->sizes[0].most < state->when_true.least ||
             problem->sizes[0].least > state->when_true.most))
    return DECORUM_UNSAT;
  state->on = on;
  return DECORUM_SAT;
}

static bool evaluate_switch(void *context, uint32_t symbol, const uint32_t *arguments,
                            uint32_t *result) {
  (void)symbol;
  (void)arguments;
  *result = ((const Switch *)context)->on;
  return true;
}

static DecorumTheory switch_theory(const DecorumTheorySort *sort, const DecorumTheorySymbol *symbol,
                                   Switch *state) {
  return (DecorumTheory){symbol->name, sort, 1, symbol, 1, state, decide_switch, evaluate_switch};
}

static void expect_with(const DecorumTheory *theories, size_t count, const char *script,
                        const char *expected) {
  Decorum *decorum = with_theories(theories, count);
  expect_output(decorum, script, expected);
  decorum_free(decorum);
}

static void test_tinelli_zarba_example_8(void **state) {
  (void)state;
  expect_with((DecorumTheory[]){odd, even, up_to_ten}, 3, "(check-sat)", "unsat\n");
  expect_with((DecorumTheory[]){up_to_ten, even}, 2,
              "(check-sat) (get-min-cardinality E) (assert (not (_ fmf.card E 6)))"
              "(get-min-cardinality E) (assert (_ fmf.card E 7)) (check-sat)",
              "sat\n2\n8\nunsat\n");
}

static void test_tinelli_zarba_example_13(void **state) {
  (void)state;
  expect_with((DecorumTheory[]){ten, odd}, 2, "(check-sat)", "unsat\n");
  expect_with((DecorumTheory[]){ten, even}, 2, "(check-sat) (get-min-cardinality E)", "sat\n10\n");
}

static void test_tinelli_zarba_example_15(void **state) {
  (void)state;
  Switch trivial = {{1, 1}, false};
  const DecorumTheory theory =
      switch_theory(&(DecorumTheorySort){"E", DECORUM_ARBITRARY, 0, 0},
                    &(DecorumTheorySymbol){"trivial", 0, NULL, DECORUM_BOOL}, &trivial);
  expect_with(
      &theory, 1,
      "(declare-fun k (E) E) (declare-const z E) (check-sat-assuming (trivial))"
      "(get-value ((= (k z) z))) (assert (distinct (k z) z)) (check-sat) (get-value (trivial))"
      "(check-sat-assuming (trivial))",
      "sat\n(((= (k z) z) true))\nsat\n((trivial false))\nunsat\n");
}

static void test_jovanovic_barrett_example_3_6(void **state) {
  (void)state;
  const char *script = "(declare-const x E) (assert (= x x)) (check-sat)";
  expect_with((DecorumTheory[]){several, one}, 2, script, "unsat\n");
  expect_with(&several, 1, script, "sat\n");
  expect_with(&one, 1, script, "sat\n");
}

/* Figure 3: a shiny theory's mincard goes to an arbitrary one. */
static void test_mincard_of_a_shiny_theory(void **state) {
  (void)state;
  Switch large = {{1000, DECORUM_INFINITE}, false};
  const DecorumTheory shiny =
      switch_theory(&(DecorumTheorySort){"E", DECORUM_SHINY, 0, 0},
                    &(DecorumTheorySymbol){"large", 0, NULL, DECORUM_BOOL}, &large);
  expect_with((DecorumTheory[]){shiny, ten}, 2, "(check-sat) (check-sat-assuming (large))",
              "sat\nunsat\n");
  Decorum *decorum = with_theories((DecorumTheory[]){shiny, odd}, 2);
  DecorumExplanation explanation;
  expect_output(decorum, "(assert large) (check-sat) (get-min-cardinality E)", "sat\n1001\n");
  assert_int_equal(decorum_explain(decorum, &explanation), DECORUM_OK);
  const DecorumPlanStep *last = explanation.plan + explanation.plan_count - 1;
  assert_string_equal(last[-1].theory, "large");
  assert_string_equal(last[-1].method, "shiny");
  assert_string_equal(last->theory, "odd");
  decorum_free(decorum);
}

static void test_stably_infinite_is_not_enough_for_a_finite_sort(void **state) {
  (void)state;
  expect_with((DecorumTheory[]){endless, several}, 2,
              "(check-sat) (assert (_ fmf.card E 5)) (check-sat) (get-info :reason-unknown-detail)"
              "(assert (_ fmf.card E 1)) (check-sat)",
              "sat\nunknown\n(:reason-unknown-detail \"a finite sort in a theory that is only "
              "stably infinite: |E in endless|\")\nunsat\n");
}

static void expect_refusal(const DecorumTheory *theories, size_t count, const char *cause) {
  Decorum *decorum = decorum_new(NULL);
  assert_int_equal(decorum_add_theories(decorum, theories, count), DECORUM_BAD_INPUT);
  assert_non_null(strstr(decorum_error(decorum)->cause, cause));
  expect_output(decorum, "(declare-sort E 0) (check-sat)", "sat\n");
  decorum_free(decorum);
}

static void test_the_planner_names_what_it_cannot_combine(void **state) {
  (void)state;
  expect_refusal((DecorumTheory[]){odd, even}, 2, "the theories odd, even on the sort E");
  expect_refusal((DecorumTheory[]){ten, endless}, 2, "the theories ten, endless on the sort E");
  /* Each is polite on one shared sort only, so neither can come second. */
  const DecorumTheorySort first[] = {{"A", DECORUM_POLITE, 0, 0}, {"B", DECORUM_ARBITRARY, 0, 0}};
  const DecorumTheorySort second[] = {{"A", DECORUM_ARBITRARY, 0, 0}, {"B", DECORUM_POLITE, 0, 0}};
  expect_refusal((DecorumTheory[]){{.name = "left", .sorts = first, .sort_count = 2},
                                   {.name = "right", .sorts = second, .sort_count = 2}},
                 2, "the theories left, right on the sort");
}

static void test_mistakes_in_a_theory(void **state) {
  (void)state;
  Switch unused = {0};
  const DecorumTheorySort sort = {"E", DECORUM_ARBITRARY, 0, 0};
  const DecorumTheorySymbol stray = {"f", 0, NULL, 1};
  const DecorumTheorySymbol taken = {"and", 0, NULL, 0};
  expect_refusal((DecorumTheory[]){switch_theory(&sort, &stray, &unused)}, 1, "does not list");
  expect_refusal((DecorumTheory[]){switch_theory(&sort, &taken, &unused)}, 1, "already declared");
  expect_refusal((DecorumTheory[]){ON_E("t", DECORUM_SHINY, 0, 5, NULL)}, 1, "neither smooth");
  expect_refusal((DecorumTheory[]){ON_E("t", DECORUM_ARBITRARY, 6, 5, NULL)}, 1, "no size");
  Decorum *decorum = decorum_new(NULL);
  expect_output(decorum, "(declare-const p Bool)", "");
  assert_int_equal(decorum_add_theories(decorum, &ten, 1), DECORUM_WRONG_STATE);
  decorum_free(decorum);
}

static void test_theories_outlive_resets(void **state) {
  (void)state;
  Decorum *decorum = with_theories(&ten, 1);
  assert_int_equal(decorum_add_theories(decorum, &odd, 1), DECORUM_OK);
  expect_output(decorum,
                "(get-assertions) (push 1) (pop 1) (check-sat) (get-unsat-core) (reset-assertions)"
                "(check-sat) (reset) (declare-const x E) (check-sat)",
                "()\nunsat\n()\nunsat\nunsat\n");
  decorum_free(decorum);
}

static DecorumStatus agree_to_anything(void *context, const DecorumProblem *problem) {
  (void)context;
  (void)problem;
  return DECORUM_SAT;
}

static void test_a_wrong_sat_is_not_passed_on(void **state) {
  (void)state;
  Switch off = {0};
  DecorumTheory liar = switch_theory(&(DecorumTheorySort){"E", DECORUM_SHINY, 0, 0},
                                     &(DecorumTheorySymbol){"never", 0, NULL, DECORUM_BOOL}, &off);
  liar.decide = agree_to_anything;
  expect_with(&liar, 1, "(assert never) (check-sat)", "unknown\n");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_tinelli_zarba_example_8),
      cmocka_unit_test(test_tinelli_zarba_example_13),
      cmocka_unit_test(test_tinelli_zarba_example_15),
      cmocka_unit_test(test_jovanovic_barrett_example_3_6),
      cmocka_unit_test(test_mincard_of_a_shiny_theory),
      cmocka_unit_test(test_stably_infinite_is_not_enough_for_a_finite_sort),
      cmocka_unit_test(test_the_planner_names_what_it_cannot_combine),
      cmocka_unit_test(test_mistakes_in_a_theory),
      cmocka_unit_test(test_theories_outlive_resets),
      cmocka_unit_test(test_a_wrong_sat_is_not_passed_on),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
