#include "unit.h"
#include "util/text.h"

#include <string.h>

static void test_growth_and_formats(void **state) {
  (void)state;
  Text text = {0};
  assert_string_equal(text_string(&text), "");
  for (unsigned i = 0; i < 1000; i++)
    text_format(&text, "%03u", i);
  text_add_number(&text, UINT64_MAX);
  text_add_number(&text, 0);
  assert_int_equal(strlen(text_string(&text)), 3021);
  assert_string_equal(text.data + 2994, "998999184467440737095516150");
  text_free(&text);
}

static void test_every_character_round_trips(void **state) {
  (void)state;
  for (uint32_t code = 0; code <= 0x10ffff; code = code == 0xd7ff ? 0xe000 : code + 1) {
    char bytes[4];
    uint32_t decoded = 0;
    const size_t length = utf8_encode(code, bytes);
    assert_int_equal(utf8_decode(bytes, length, &decoded), length);
    assert_int_equal(decoded, code);
  }
}

static void test_other_bytes_are_latin1(void **state) {
  (void)state;
  /* Latin-1, an overlong slash, a surrogate, a NUL, and a sequence that is cut short. */
  static const char bytes[] = "\xe9 \xc0\xaf \xed\xa0\x80 \0 \xe2\x82";
  Text text = {0};
  text_append_utf8(&text, bytes, sizeof bytes - 1);
  assert_string_equal(text_string(&text), "\xc3\xa9 \xc3\x80\xc2\xaf \xc3\xad\xc2\xa0\xc2\x80 "
                                          "\xef\xbf\xbd \xc3\xa2\xc2\x82");
  text.size = 0;
  text_append_printable(&text, "a\n\x1b\x9b\xc3\xa9", 6);
  assert_string_equal(text_string(&text), "a\\u{a}\\u{1b}\\u{9b}\xc3\xa9");
  text_free(&text);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_growth_and_formats),
      cmocka_unit_test(test_every_character_round_trips),
      cmocka_unit_test(test_other_bytes_are_latin1),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
