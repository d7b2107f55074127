#include "decorum.h"
#include "unit.h"

#include <string.h>

typedef struct Source {
  const char *bytes;
  size_t length;
  size_t taken;
  size_t piece;
} Source;

static size_t read_source(void *context, char *buffer, size_t capacity) {
  Source *source = context;
  size_t count = 0;
  while (count < source->piece && count < capacity && source->taken < source->length)
    buffer[count++] = source->bytes[source->taken++];
  return count;
}

static DecorumCommand expect_command(DecorumSplitter *splitter, const char *text, uint32_t line,
                                     uint32_t column) {
  DecorumCommand command;
  assert_true(decorum_splitter_next(splitter, &command));
  assert_int_equal(command.length, strlen(text));
  assert_memory_equal(command.text, text, command.length);
  assert_int_equal(command.line, line);
  assert_int_equal(command.column, column);
  return command;
}

static void test_commands_however_they_arrive(void **state) {
  (void)state;
  static const char script[] = "\xef\xbb\xbf; caf\xe9 (\r\n(echo \"a\"\")\") (assert |)\xe9| ; )\n)"
                               ") stray words\n( exit ) (assert";
  for (size_t piece = 1; piece <= sizeof script; piece++) {
    Source source = {script, sizeof script - 1, 0, piece};
    DecorumSplitter *splitter = decorum_splitter_new(read_source, &source);
    DecorumCommand command;
    assert_false(expect_command(splitter, "(echo \"a\"\")\")", 2, 1).exit);
    expect_command(splitter, "(assert |)\xc3\xa9| ; )\n)", 2, 15);
    expect_command(splitter, ")", 3, 2);
    expect_command(splitter, "stray words", 3, 4);
    assert_true(expect_command(splitter, "( exit )", 4, 1).exit);
    expect_command(splitter, "(assert", 4, 10);
    assert_false(decorum_splitter_next(splitter, &command));
    decorum_splitter_free(splitter);
  }
}

static void test_it_reads_nothing_after_a_command(void **state) {
  (void)state;
  Source source = {"(push)(pop)", 11, 0, 1};
  DecorumSplitter *splitter = decorum_splitter_new(read_source, &source);
  assert_false(expect_command(splitter, "(push)", 1, 1).more);
  assert_int_equal(source.taken, 6);
  decorum_splitter_free(splitter);
}

static void test_more_ignores_comments(void **state) {
  (void)state;
  static const char script[] = "(push) ; a\n(pop) ; b\n";
  Source source = {script, sizeof script - 1, 0, sizeof script};
  DecorumSplitter *splitter = decorum_splitter_new(read_source, &source);
  assert_true(expect_command(splitter, "(push)", 1, 1).more);
  assert_false(expect_command(splitter, "(pop)", 2, 1).more);
  decorum_splitter_free(splitter);
}

static void test_utf16_with_a_surrogate_pair(void **state) {
  (void)state;
  static const char script[] = "\xff\xfe(\0|\0\x3d\xd8\x00\xde|\0)\0(\0)\0";
  for (size_t piece = 1; piece <= sizeof script; piece++) {
    Source source = {script, sizeof script - 1, 0, piece};
    DecorumSplitter *splitter = decorum_splitter_new(read_source, &source);
    expect_command(splitter, "(|\xf0\x9f\x98\x80|)", 1, 1);
    expect_command(splitter, "()", 1, 6);
    decorum_splitter_free(splitter);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_commands_however_they_arrive),
      cmocka_unit_test(test_it_reads_nothing_after_a_command),
      cmocka_unit_test(test_more_ignores_comments),
      cmocka_unit_test(test_utf16_with_a_surrogate_pair),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
