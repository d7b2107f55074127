#include "unit.h"

#include "transcript.h"

enum { LIMIT = 8 };

static void expect(const char *stream, const char *expected) {
  for (size_t piece = 1; piece <= strlen(stream); piece++) {
    Buffer transcript = transcribe(span_of(stream), piece, LIMIT, NULL);
    assert_string_equal(buffer_string(&transcript), expected);
    buffer_free(&transcript);
  }
}

static void cuts_lines(void **state) {
  (void)state;
  expect("\n {}\r\n\n \n[1]\n{", "<{}><[1]>");
  expect("12345678\r\n123456789\n1234567890123456789\n1\n", "<12345678><too large><too large><1>");
  expect("null\n", "<null>");
}

static void cuts_bodies(void **state) {
  (void)state;
  expect("Content-Length: 2\r\n\r\n{}Content-Type: x\ncontent-length:3 \n\n[\n]", "<{}><[\n]>");
  expect("Content-Length: 9\r\n\r\n123456789\r\nContent-Length: 8\r\n\r\n12345678",
         "<too large><12345678>");
  expect("Content-Length: 18446744073709551615\r\n\r\n{}", "<too large>");
}

static void refuses_bad_headers(void **state) {
  (void)state;
  expect("Content-Length: 18446744073709551616\r\n\r\n", "bad");
  expect("Content-Length: 1\r\nContent-Length: 1\r\n\r\n1", "bad");
  expect("Content-Length: 1\r\n\r\n1{}\n", "<1>bad");
}

static void knows_http(void **state) {
  (void)state;
  expect("POST / HTTP/1.1\r\nContent-Length: 2\r\n\r\n{}", "http");
  expect("M-SEARCH * ", "http");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(cuts_lines),
      cmocka_unit_test(cuts_bodies),
      cmocka_unit_test(refuses_bad_headers),
      cmocka_unit_test(knows_http),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
