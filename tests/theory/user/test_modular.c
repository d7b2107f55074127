/* The example theory, inside containers and against an enumeration with tables.
 * DECORUM_SCRIPTS in the environment sets the number of random scripts. */
#include "dice.h"
#include "script.h"

#include "../../../examples/theory/modular.c" /* NOLINT(bugprone-suspicious-include) */

static void test_containers_and_values(void **state) {
  (void)state;
  Modular modular;
  modular_init(&modular, 7);
  Decorum *decorum = with_theories(&modular.theory, 1);
  expect_output(
      decorum,
      "(declare-const x Mod) (declare-const a (Array Mod Mod))"
      "(define-const two Mod (mod.add mod.one mod.one))"
      "(assert (= (select a x) (mod.mul x two) mod.one)) (check-sat)"
      "(get-value (x (mod.neg x) (mod.add (as @Mod_6 Mod) x) (select a (mod.mul two two))))"
      "(check-sat-assuming ((forall ((y Mod)) (= (mod.add y (mod.neg y)) mod.zero))))"
      "(check-sat-assuming ((forall ((y Mod)) (distinct (mod.mul y y) two))))",
      "sat\n((x (as @Mod_4 Mod))\n ((mod.neg x) (as @Mod_3 Mod))\n"
      " ((mod.add (as @Mod_6 Mod) x) (as @Mod_3 Mod))\n"
      " ((select a (mod.mul two two)) (as @Mod_1 Mod)))\nsat\nunsat\n");
  decorum_free(decorum);
}

/* Preprocessing solves for c and (f t), so the model has no point with their values. */
static void test_quantifiers_reach_the_values_of_solved_terms(void **state) {
  (void)state;
  Modular modular;
  modular_init(&modular, 11);
  Decorum *decorum = with_theories(&modular.theory, 1);
  expect_output(decorum,
                "(declare-sort T 0) (declare-const t T) (declare-fun f (T) Mod)"
                "(declare-const c Mod) (assert (= c (mod.neg mod.one)))"
                "(assert (= (f t) (mod.add c c))) (check-sat)"
                "(get-value ((exists ((x Mod)) (= x c)) (forall ((x Mod)) (distinct x (f t)))))",
                "sat\n(((exists ((x Mod)) (= x c)) true)\n"
                " ((forall ((x Mod)) (distinct x (f t))) false))\n");
  decorum_free(decorum);
}

static void test_counting_sees_the_modulus(void **state) {
  (void)state;
  Modular modular;
  modular_init(&modular, 4);
  Decorum *decorum = with_theories(&modular.theory, 1);
  DecorumExplanation explanation;
  Text script = {0};
  Text names = {0};
  for (unsigned i = 0; i < 17; i++) {
    text_format(&script, "(declare-const s%u (Set Mod))", i);
    text_format(&names, " s%u", i);
    if (i >= 15)
      text_format(&script, "(check-sat-assuming ((distinct%s)))", text_string(&names));
  }
  expect_output(decorum, text_string(&script), "sat\nunsat\n");
  assert_int_equal(decorum_explain(decorum, &explanation), DECORUM_OK);
  assert_true(explanation.cardinality_count);
  assert_string_equal(explanation.cardinalities[0].summary,
                      "these 17 terms differ, and their sort has 16 values");
  text_free(&script);
  text_free(&names);
  decorum_free(decorum);
}

/* Enough fresh names for the journal to be replayed into a new table. */
static void test_the_theory_outlives_a_replay(void **state) {
  (void)state;
  Modular modular;
  modular_init(&modular, 2);
  Decorum *decorum = with_theories(&modular.theory, 1);
  Text script = {0};
  text_add(&script, "(declare-const x Mod) (assert (distinct x mod.zero)) (push 1)");
  for (unsigned i = 0; i < 20000; i++)
    text_format(&script, "(declare-const v%u Mod)", i);
  text_add(&script, "(pop 1) (check-sat-assuming ((distinct x mod.one))) (get-assertions)");
  expect_output(decorum, text_string(&script), "unsat\n((distinct x mod.zero))\n");
  text_free(&script);
  decorum_free(decorum);
}

static void write_table(Text *script, uint32_t modulus, uint32_t symbol) {
  Modular modular;
  modular_init(&modular, modulus);
  text_format(script, "(define-fun %s ((x Mod) (y Mod)) Mod", symbols[symbol].name);
  for (uint32_t cell = 0; cell < modulus * modulus; cell++) {
    const uint32_t pair[] = {cell / modulus, cell % modulus};
    uint32_t result = 0;
    evaluate(&modular, symbol, pair, &result);
    text_format(script, " (ite (and (= x e%u) (= y e%u)) e%u", pair[0], pair[1], result);
  }
  text_add(script, " e0)");
  for (uint32_t cell = 0; cell < modulus * modulus; cell++)
    text_add(script, ")");
}

static void write_enumeration(Text *script, uint32_t modulus) {
  text_add(script, "(declare-datatype Mod (");
  for (uint32_t i = 0; i < modulus; i++)
    text_format(script, "(e%u)", i);
  text_format(script, ")) (define-const mod.zero Mod e0) (define-const mod.one Mod e%u)",
              1 % modulus);
  write_table(script, modulus, ADD);
  write_table(script, modulus, MUL);
  text_format(script, "(define-fun mod.neg ((x Mod)) Mod (mod.mul x e%u))", modulus - 1);
}

/* In a form, M, S, A and B stand for an element, a set, an array and a formula. */
static void write_term(Text *script, Dice *dice, char kind, unsigned depth) {
  static const char *const forms[4][10] = {
      {"x", "y", "z", "mod.one", "(mod.add M M)", "(mod.mul M M)", "(mod.neg M)", "(select A M)",
       "(f M)", "(ite B M mod.zero)"},
      {"s", "t", "s", "t", "(set.singleton M)", "(set.union S S)", "(set.minus S S)",
       "(set.inter S S)", "(set.insert M S)", "s"},
      {"a", "b", "a", "b", "(store A M M)", "(store A M M)", "((as const (Array Mod Mod)) M)", "a",
       "b", "a"},
      {"(= M M)", "(distinct M M M)", "(set.member M S)", "(= M M)", "(= S S)", "(= A A)",
       "(not B)", "(or B B)", "(distinct S S S)", "(not B)"},
  };
  const char *kinds = "MSAB";
  const char *form = forms[strchr(kinds, kind) - kinds][roll(dice, depth ? 10 : 4)];
  for (; *form; form++) {
    if (strchr(kinds, *form) && (form[1] == ' ' || form[1] == ')'))
      write_term(script, dice, *form, depth ? depth - 1 : 0);
    else
      text_add_char(script, *form);
  }
}

static void write_commands(Text *script, uint64_t seed) {
  text_add(script,
           "(declare-const x Mod) (declare-const y Mod) (declare-const z Mod)"
           "(declare-const s (Set Mod)) (declare-const t (Set Mod)) (declare-fun f (Mod) Mod)"
           "(declare-const a (Array Mod Mod)) (declare-const b (Array Mod Mod))");
  Dice dice = {seed};
  unsigned depth = 0;
  for (unsigned step = 0; step < 10; step++) {
    const bool pops = depth && !roll(&dice, 4);
    depth = pops ? depth - 1 : depth + 1;
    text_add(script, pops ? "\n(pop 1) (assert " : "\n(push 1) (assert ");
    write_term(script, &dice, 'B', 3);
    text_add(script, ") (check-sat)");
  }
}

static void test_random_scripts_agree_with_an_enumeration(void **state) {
  (void)state;
  const char *wanted = getenv("DECORUM_SCRIPTS");
  const uint64_t count = wanted ? strtoull(wanted, NULL, 10) : 60;
  uint64_t refuted = 0;
  for (uint64_t seed = 0; seed < count; seed++) {
    const uint32_t modulus = 1 + seed % 5;
    Modular modular;
    modular_init(&modular, modulus);
    Decorum *ours = with_theories(&modular.theory, 1);
    Decorum *reference = decorum_new(NULL);
    Text script = {0};
    write_enumeration(&script, modulus);
    expect_output(reference, text_string(&script), "");
    script.size = 0;
    write_commands(&script, seed);
    Text expected = output_of(reference, text_string(&script));
    Text found = output_of(ours, script.data);
    if (strcmp(found.data, expected.data) != 0 || strstr(found.data, "unknown"))
      fail_msg("modulo %u:\n%s\nexpected\n%sfound\n%s", modulus, script.data, expected.data,
               found.data);
    refuted += strstr(found.data, "unsat") != NULL;
    text_free(&script);
    text_free(&expected);
    text_free(&found);
    decorum_free(ours);
    decorum_free(reference);
  }
  assert_true(refuted > count / 4 && refuted < count);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_containers_and_values),
      cmocka_unit_test(test_quantifiers_reach_the_values_of_solved_terms),
      cmocka_unit_test(test_counting_sees_the_modulus),
      cmocka_unit_test(test_the_theory_outlives_a_replay),
      cmocka_unit_test(test_random_scripts_agree_with_an_enumeration),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
