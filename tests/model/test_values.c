/* Tables and domains: equal values must be one term, and numbered values must all differ and
 * lie within their sort. */
#include "dice.h"
#include "model/domain.h"
#include "model/table.h"
#include "term/numeral.h"
#include "theory/quantifier/evaluate.h"
#include "unit.h"

static void a_table_depends_only_on_its_contents(void **state) {
  (void)state;
  enum { INDICES = 40 };
  Terms *terms = terms_new();
  const Term empty = table_constant(terms, sort_make(terms, KIND_BAG, SORT_INT, NO_SORT),
                                    term_integer(terms, SORT_INT, 0));
  uint32_t cells[INDICES] = {0};
  Dice dice = {3};
  Term table = empty;
  for (int step = 0; step < 2000; step++) {
    const uint32_t index = roll(&dice, INDICES);
    cells[index] = roll(&dice, 3);
    table = table_put(terms, table, term_integer(terms, SORT_INT, index),
                      term_integer(terms, SORT_INT, cells[index]));
    Term rebuilt = empty;
    uint32_t size = 0;
    for (uint32_t i = 0; i < INDICES; i++) {
      const Term cell = term_integer(terms, SORT_INT, cells[i]);
      assert_int_equal(table_get(terms, table, term_integer(terms, SORT_INT, i)), cell);
      rebuilt = table_put(terms, rebuilt, term_integer(terms, SORT_INT, i), cell);
      size += cells[i] != 0;
    }
    assert_int_equal(table, rebuilt);
    assert_int_equal(table_size(terms, table), size);
  }
  terms_free(terms);
}

static void putting_all_cells_is_putting_each(void **state) {
  (void)state;
  Terms *terms = terms_new();
  const Term empty = table_constant(terms, sort_make(terms, KIND_BAG, SORT_INT, NO_SORT),
                                    term_integer(terms, SORT_INT, 0));
  Dice dice = {5};
  Term table = empty;
  for (uint32_t count = 0; count < 60; count++) {
    const Term start = count % 3 ? empty : table;
    const uint32_t shift = roll(&dice, 61);
    IdVec entries = {0};
    table = start;
    for (uint32_t i = 0; i < count; i++) {
      const Term index = term_integer(terms, SORT_INT, (shift + 17 * i) % 61);
      const Term cell = term_integer(terms, SORT_INT, roll(&dice, 3));
      ids_append(&entries, (Term[]){index, cell}, 2);
      table = table_put(terms, table, index, cell);
    }
    assert_int_equal(table_put_all(terms, start, &entries), table);
    vec_free(entries);
  }
  terms_free(terms);
}

static void expect_different_values(Domains *domains, Sort sort, uint64_t size) {
  assert_int_equal(domain_size(domains, sort), size);
  Map seen = {0};
  for (uint64_t number = 0; number < MIN(size, 700); number++)
    assert_true(map_add(&seen, domain_value(domains, sort, number)));
  map_free(&seen);
}

static void sizes_follow_the_bound_of_a_declared_sort(void **state) {
  (void)state;
  Terms *terms = terms_new();
  Domains *domains = domains_new(terms);
  const Sort element = sort_declare(terms, "E");
  const Sort option = sort_declare_datatype(terms, "Option");
  sort_add_constructor(terms, option, "none", 0, NULL, NULL);
  sort_add_constructor(terms, option, "pair", 2, (const char *[]){"a", "b"},
                       (Sort[]){element, SORT_BOOL});
  expect_different_values(domains, option, SIZE_INFINITE);
  expect_different_values(domains, sort_make(terms, KIND_SET, element, NO_SORT), SIZE_INFINITE);
  domain_bound(domains, element, 3);
  expect_different_values(domains, option, 7);
  expect_different_values(domains, sort_make(terms, KIND_SET, option, NO_SORT), 128);
  expect_different_values(domains, sort_make(terms, KIND_ARRAY, element, option), 343);
  expect_different_values(
      domains, sort_make(terms, KIND_SET, sort_make(terms, KIND_SET, option, NO_SORT), NO_SORT),
      SIZE_HUGE);
  expect_different_values(domains, sort_make(terms, KIND_BAG, element, NO_SORT), SIZE_INFINITE);
  domain_bound(domains, element, 1);
  expect_different_values(domains, sort_make(terms, KIND_ARRAY, SORT_INT, element), 1);
  domains_free(domains);
  terms_free(terms);
}

static void recursive_datatypes_have_values_whatever_the_order_of_constructors(void **state) {
  (void)state;
  Terms *terms = terms_new();
  Domains *domains = domains_new(terms);
  const Sort tree = sort_declare_datatype(terms, "Tree");
  const Sort forest = sort_declare_datatype(terms, "Forest");
  sort_add_constructor(terms, tree, "node", 1, (const char *[]){"children"}, &forest);
  sort_add_constructor(terms, forest, "more", 2, (const char *[]){"a", "b"},
                       (Sort[]){tree, forest});
  sort_add_constructor(terms, forest, "last", 1, (const char *[]){"c"}, (Sort[]){SORT_INT});
  expect_different_values(domains, tree, SIZE_INFINITE);
  expect_different_values(domains, forest, SIZE_INFINITE);
  domains_free(domains);
  terms_free(terms);
}

static void an_array_has_one_form_whatever_it_started_from(void **state) {
  (void)state;
  Terms *terms = terms_new();
  Domains *domains = domains_new(terms);
  const Sort index = sort_bitvec(terms, 2);
  const Sort sort = sort_make(terms, KIND_ARRAY, index, SORT_BOOL);
  for (unsigned bits = 0; bits < 16; bits++) {
    Term tables[] = {table_constant(terms, sort, TERM_FALSE),
                     table_constant(terms, sort, TERM_TRUE)};
    for (unsigned i = 0; i < 8; i++)
      tables[i / 4] = table_put(terms, tables[i / 4], domain_value(domains, index, i % 4),
                                term_bool(bits >> (i % 4) & 1));
    assert_int_equal(domain_settle(domains, tables[0]), domain_settle(domains, tables[1]));
  }
  domains_free(domains);
  terms_free(terms);
}

static void a_suggested_element_outside_its_sort_is_no_witness(void **state) {
  (void)state;
  Terms *terms = terms_new();
  Domains *domains = domains_new(terms);
  Budget budget = {0};
  Model *model = model_new(terms, domains, &budget);
  const Sort sort = sort_declare(terms, "E");
  const Term x = term_apply(terms, symbol_new(terms, SYMBOL_VARIABLE, "x", 0, NULL, sort), NULL);
  const Term c = term_apply(terms, symbol_new(terms, SYMBOL_DECLARED, "c", 0, NULL, sort), NULL);
  const Term differs = term_make(terms, OP_DISTINCT, SORT_BOOL, 0, 2, (Term[]){x, c});
  const Term another = term_make(terms, OP_EXISTS, SORT_BOOL, 0, 2, (Term[]){x, differs});
  domain_bound(domains, sort, 1);
  assert_int_equal(model_evaluate(model, another), TERM_FALSE);
  model_suggest(model, x, term_element(terms, sort, 1));
  assert_int_equal(model_evaluate(model, another), NO_TERM);
  model_free(model);
  domains_free(domains);
  terms_free(terms);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_table_depends_only_on_its_contents),
      cmocka_unit_test(putting_all_cells_is_putting_each),
      cmocka_unit_test(sizes_follow_the_bound_of_a_declared_sort),
      cmocka_unit_test(recursive_datatypes_have_values_whatever_the_order_of_constructors),
      cmocka_unit_test(an_array_has_one_form_whatever_it_started_from),
      cmocka_unit_test(a_suggested_element_outside_its_sort_is_no_witness),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
