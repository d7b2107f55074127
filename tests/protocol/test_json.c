#include "unit.h"

#include "protocol/json_scan.h"
#include "protocol/json_write.h"

static bool is_json(const char *text) {
  size_t offset = 0;
  return !json_check(span_of(text), &offset);
}

static void accepts_json(void **state) {
  (void)state;
  const char *texts[] = {"0",
                         "-0.5e+10",
                         " null ",
                         "[]",
                         "{ }",
                         "\"\\u00e9\\/\xf0\x9f\x98\x80\"",
                         "[[],{\"a\":[1,true],\"\":{}}]"};
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
    assert_true(is_json(texts[i]));
}

static void refuses_what_cjson_would_take(void **state) {
  (void)state;
  const char *texts[] = {"",
                         "01",
                         "1.",
                         "-",
                         "1e",
                         "[1,]",
                         "[1 2]",
                         "{\"a\":1,}",
                         "{\"a\"}",
                         "{1:2}",
                         "[}",
                         "{}{}",
                         "\"\n\"",
                         "\"\\x\"",
                         "\"\\u12G4\"",
                         "\"\\u12",
                         "\"\\",
                         "\"\xc0\x80\"",
                         "\"\xe9\"",
                         "\"\xed\xa0\x80\"",
                         "\"\xf4\x90\x80\x80\"",
                         "tru"};
  for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
    assert_false(is_json(texts[i]));
}

static void limits_nesting(void **state) {
  (void)state;
  for (size_t depth = JSON_MAX_DEPTH; depth <= JSON_MAX_DEPTH + 1; depth++) {
    Buffer text = {0};
    for (size_t i = 0; i < 2 * depth; i++)
      buffer_byte(&text, i < depth ? '[' : ']');
    assert_int_equal(is_json(buffer_string(&text)), depth == JSON_MAX_DEPTH);
    buffer_free(&text);
  }
}

static void finds_members_of_the_outer_object_only(void **state) {
  (void)state;
  const Span object = span_of("{\"a\": {\"id\": 1}, \"b\": \"\\\"id\\\": 2\" , \"id\" : 3.0 }");
  assert_true(span_equal(json_member(object, "id"), span_of("3.0")));
  assert_int_equal(json_member(object, "i").size, 0);
  assert_int_equal(json_member(span_of("{}"), "id").size, 0);
}

static void tells_a_nul_from_an_escaped_backslash(void **state) {
  (void)state;
  assert_true(json_has_escaped_nul(span_of("\"\\\\\\u0000\"")));
  assert_false(json_has_escaped_nul(span_of("\"\\\\u0000\"")));
}

static void writes_any_bytes_as_text(void **state) {
  (void)state;
  Buffer json = {0};
  json_open_object(&json, NULL);
  json_string(&json, "text", "\"\\\n\x1b\xe9 \xc3\xa9[");
  json_number(&json, "number", UINT64_MAX);
  json_decimal(&json, "time", 12.0625);
  json_strings(&json, "none", NULL, 0);
  json_close_object(&json);
  assert_string_equal(buffer_string(&json),
                      "{\"text\":\"\\\"\\\\\\n\\u001b\\u00e9 \xc3\xa9[\","
                      "\"number\":18446744073709551615,\"time\":12.062,\"none\":[]}");
  buffer_free(&json);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(accepts_json),
      cmocka_unit_test(refuses_what_cjson_would_take),
      cmocka_unit_test(limits_nesting),
      cmocka_unit_test(finds_members_of_the_outer_object_only),
      cmocka_unit_test(tells_a_nul_from_an_escaped_backslash),
      cmocka_unit_test(writes_any_bytes_as_text),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
