#include "unit.h"

#include "protocol/command.h"

static void expect(const char *text, const char *name, const char *arguments) {
  const CommandHead head = command_head(&(DecorumCommand){.text = text, .length = strlen(text)});
  assert_true(command_is(head, name));
  assert_true(span_equal(head.arguments, span_of(arguments)));
}

static void skips_the_blanks_of_the_solver(void **state) {
  (void)state;
  expect("(check-sat)", "check-sat", "");
  expect("( ; a\r\tget-info ; b\n:name)", "get-info", ":name");
  expect("(\32get-info\32:name)", "get-info", ":name");
  expect("(\xef\xbb\xbfget-info\xef\xbb\xbf:name)", "get-info", ":name");
}

static void takes_the_whole_of_a_simple_symbol(void **state) {
  (void)state;
  expect("(|check-sat|)", "", "|check-sat|");
  expect("(check-sat! a)", "check-sat!", "a");
  expect("(check-sat_using)", "check-sat_using", "");
  expect("(check-sat|a|)", "check-sat", "|a|");
  expect("(check-sats", "check-sats", "");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(skips_the_blanks_of_the_solver),
      cmocka_unit_test(takes_the_whole_of_a_simple_symbol),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
