/* Runs scripts for the tests of users' theories. */
#ifndef DECORUM_TESTS_THEORY_USER_SCRIPT_H
#define DECORUM_TESTS_THEORY_USER_SCRIPT_H

#include "decorum_theory.h"
#include "unit.h"
#include "util/text.h"

#include <string.h>

static inline void keep_output(void *context, const char *text, size_t length) {
  text_append(context, text, length);
}

/* The caller frees the output. */
static inline Text output_of(Decorum *decorum, const char *text) {
  Text output = {0};
  const DecorumScript script = {
      .text = text, .length = strlen(text), .write = keep_output, .context = &output};
  if (decorum_run(decorum, &script))
    fail_msg("%s", decorum_error(decorum)->cause);
  text_string(&output);
  return output;
}

static inline void expect_output(Decorum *decorum, const char *text, const char *expected) {
  Text output = output_of(decorum, text);
  assert_string_equal(output.data, expected);
  text_free(&output);
}

static inline Decorum *with_theories(const DecorumTheory *theories, size_t count) {
  Decorum *decorum = decorum_new(NULL);
  if (decorum_add_theories(decorum, theories, count))
    fail_msg("%s", decorum_error(decorum)->cause);
  return decorum;
}

#endif
