#include "dice.h"
#include "term/term.h"
#include "unit.h"

enum { CONSTANTS = 20, ROUNDS = 3000, MOST_ARGUMENTS = 3 };

static Term search_all(const Terms *terms, Op op, uint32_t arity, const Term *args) {
  for (Term term = 1; term < terms_count(terms); term++)
    if (term_op(terms, term) == op && term_arity(terms, term) == arity &&
        !memcmp(term_args(terms, term), args, arity * sizeof *args))
      return term;
  return NO_TERM;
}

/* Old terms get many parents and new ones few, so both their homes and the hash table fill. */
static void test_equal_structure_means_equal_id(void **state) {
  (void)state;
  Terms *terms = terms_new();
  Dice dice = {1};
  for (int i = 0; i < CONSTANTS; i++)
    term_apply(terms, symbol_new(terms, SYMBOL_DECLARED, "p", 0, NULL, SORT_BOOL), NULL);
  uint32_t repeats = 0;
  for (int round = 0; round < ROUNDS; round++) {
    const Op op = roll(&dice, 2) ? OP_AND : OP_OR;
    const uint32_t arity = 1 + roll(&dice, MOST_ARGUMENTS);
    const uint32_t choices = roll(&dice, 2) ? CONSTANTS : terms_count(terms) - 1;
    Term args[MOST_ARGUMENTS];
    for (uint32_t i = 0; i < MOST_ARGUMENTS; i++)
      args[i] = 1 + roll(&dice, choices);
    const Term old = search_all(terms, op, arity, args);
    const Term expected = old ? old : terms_count(terms);
    assert_int_equal(term_find(terms, op, SORT_BOOL, 0, arity, args), old);
    assert_int_equal(term_make(terms, op, SORT_BOOL, 0, arity, args), expected);
    repeats += old != NO_TERM;
  }
  assert_in_range(repeats, ROUNDS / 10, ROUNDS / 2);
  terms_free(terms);
}

static void test_a_constant_is_found_once_it_is_made(void **state) {
  (void)state;
  Terms *terms = terms_new();
  const Symbol x = symbol_new(terms, SYMBOL_DECLARED, "x", 0, NULL, SORT_INT);
  const Symbol y = symbol_new(terms, SYMBOL_DECLARED, "y", 0, NULL, SORT_INT);
  assert_int_equal(term_find(terms, OP_APPLY, SORT_INT, y, 0, NULL), NO_TERM);
  const Term constant = term_apply(terms, y, NULL);
  assert_int_equal(term_find(terms, OP_APPLY, SORT_INT, y, 0, NULL), constant);
  assert_int_equal(term_apply(terms, y, NULL), constant);
  assert_int_equal(term_find(terms, OP_APPLY, SORT_INT, x, 0, NULL), NO_TERM);
  assert_int_equal(term_find(terms, OP_APPLY, SORT_REAL, y, 0, NULL), NO_TERM);
  terms_free(terms);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_equal_structure_means_equal_id),
      cmocka_unit_test(test_a_constant_is_found_once_it_is_made),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
