#include "journal.h"
#include "unit.h"

typedef struct Host {
  Decorum *decorum;
  Text output;
  HostJournal journal;
  unsigned checks;
  unsigned polls_left; /* until `stop` is the answer */
  DecorumReason stop;
} Host;

static void keep_output(void *context, const char *text, size_t length) {
  text_append(&((Host *)context)->output, text, length);
}

static void keep_event(void *context, const DecorumEvent *event) {
  Host *host = context;
  host->checks += event->effect == DECORUM_EFFECT_CHECK;
  host_journal_note(&host->journal, event);
}

static DecorumReason poll_host(void *context) {
  Host *host = context;
  if (!host->polls_left)
    return host->stop;
  host->polls_left--;
  return DECORUM_REASON_NONE;
}

static int open_host(void **state) {
  Host *host = *state = NEW(Host);
  host->decorum =
      decorum_new(&(DecorumSettings){.context = host, .event = keep_event, .poll = poll_host});
  return 0;
}

static int close_host(void **state) {
  Host *host = *state;
  decorum_free(host->decorum);
  text_free(&host->output);
  host_journal_free(&host->journal);
  free(host);
  return 0;
}

static DecorumResult run_script(Host *host, const char *text, bool keep_going) {
  host->output.size = 0;
  return decorum_run(host->decorum, &(DecorumScript){.text = text,
                                                     .length = strlen(text),
                                                     .write = keep_output,
                                                     .context = host,
                                                     .keep_going = keep_going});
}

static void expect_output(Host *host, const char *text, const char *output) {
  assert_int_equal(run_script(host, text, false), DECORUM_OK);
  assert_string_equal(text_string(&host->output), output);
}

static DecorumStatus check(Host *host, const char *const *assumptions, size_t count) {
  DecorumCheck result;
  assert_int_equal(decorum_check(host->decorum, assumptions, count, &result), DECORUM_OK);
  return result.status;
}

/* The query prints the same in this session and in one made from its journal. */
static void expect_after_replay(Host *host, const char *query, const char *output) {
  void *state = NULL;
  Text script = {0};
  open_host(&state);
  host_journal_script(&host->journal, &script);
  expect_output(state, text_string(&script), "");
  assert_int_equal(decorum_depth(((Host *)state)->decorum), decorum_depth(host->decorum));
  expect_output(state, query, output);
  expect_output(host, query, output);
  close_host(&state);
  text_free(&script);
}

static void test_model_and_values(void **state) {
  Host *host = *state;
  DecorumModel model;
  DecorumTexts values;
  expect_output(host, "(declare-fun |f g| (Bool) Bool) (declare-const p Bool)", "");
  assert_int_equal(decorum_model(host->decorum, &model), DECORUM_WRONG_STATE);
  assert_int_equal(decorum_assert(host->decorum, "(and p (|f g| p)) ; why", NULL), DECORUM_OK);
  assert_int_equal(check(host, (const char *[]){"(not (|f g| false))"}, 1), DECORUM_SAT);
  assert_int_equal(decorum_model(host->decorum, &model), DECORUM_OK);
  assert_int_equal(model.entry_count, 2);
  assert_string_equal(model.entries[0].name, "f g");
  assert_int_equal(model.entries[0].parameter_count, 1);
  assert_string_equal(model.entries[0].parameters[0].sort, "Bool");
  assert_non_null(strstr(model.entries[0].value, model.entries[0].parameters[0].name));
  assert_string_equal(model.entries[1].value, "true");
  const char *const terms[] = {"(|f g| false)", "(+ 1 2)", "(not\n  q)"};
  assert_int_equal(decorum_values(host->decorum, terms, 3, &values), DECORUM_BAD_INPUT);
  const DecorumError *error = decorum_error(host->decorum);
  assert_true(error->item == 2 && error->line == 2 && error->column == 3);
  assert_string_equal(error->cause, "unknown symbol q");
  assert_int_equal(decorum_values(host->decorum, terms, 2, &values), DECORUM_OK);
  assert_string_equal(values.items[0], "false");
  assert_string_equal(values.items[1], "3");
}

static void test_core_of_names_and_assumptions(void **state) {
  Host *host = *state;
  DecorumCore core;
  expect_output(host, "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)", "");
  assert_int_equal(decorum_assert(host->decorum, "(=> p q)", "p) => (q"), DECORUM_OK);
  assert_int_equal(decorum_assert(host->decorum, "(or p r)", "spare"), DECORUM_OK);
  assert_int_equal(check(host, (const char *[]){"r", "p", "(not  q)"}, 3), DECORUM_UNSAT);
  assert_int_equal(decorum_core(host->decorum, true, &core), DECORUM_OK);
  assert_true(core.minimal && core.names.count == 1 && core.assumptions.count == 2);
  assert_string_equal(core.names.items[0], "p) => (q");
  assert_string_equal(core.assumptions.items[1], "(not  q)");
  expect_after_replay(host, "(get-assertions)",
                      "((! (=> p q) :named |p) => (q|)\n (! (or p r) :named spare))\n");
}

static void test_a_term_cannot_escape_its_command(void **state) {
  Host *host = *state;
  assert_int_equal(decorum_assert(host->decorum, "true) (assert false", NULL), DECORUM_BAD_INPUT);
  assert_int_equal(decorum_assert(host->decorum, "true", "a|) (assert false) ;"),
                   DECORUM_BAD_INPUT);
  assert_int_equal(decorum_assert(host->decorum, "", NULL), DECORUM_BAD_INPUT);
  assert_int_equal(decorum_assert(host->decorum, "(! false :named n) n", NULL), DECORUM_BAD_INPUT);
  assert_int_equal(decorum_assert(host->decorum, "; first\ntrue ; last", "n"), DECORUM_OK);
  expect_after_replay(host, "(check-sat)", "sat\n");
}

static void test_a_failure_keeps_the_last_model(void **state) {
  Host *host = *state;
  DecorumCheck result;
  expect_output(host, "(declare-const p Bool) (check-sat-assuming (p))", "sat\n");
  assert_int_equal(decorum_pop(host->decorum, 1), DECORUM_WRONG_STATE);
  assert_int_equal(decorum_assert(host->decorum, "1", NULL), DECORUM_BAD_INPUT);
  assert_int_equal(decorum_check(host->decorum, (const char *[]){"(not p)", "?"}, 2, &result),
                   DECORUM_BAD_INPUT);
  expect_output(host, "(get-value (p))", "((p true))\n");
}

static void test_a_script_stops_at_its_first_error(void **state) {
  Host *host = *state;
  assert_int_equal(run_script(host, "(get-model)\n(check-sat)\n (assert x)(assert false)", false),
                   DECORUM_BAD_INPUT);
  assert_non_null(strstr(text_string(&host->output), "there is no model"));
  assert_null(strstr(text_string(&host->output), "unknown symbol"));
  const DecorumError *error = decorum_error(host->decorum);
  assert_true(error->line == 3 && error->column == 10);
  expect_output(host, "(check-sat)", "sat\n");
  assert_int_equal(run_script(host, "(declare-const x (_ BitVec 9999999))", false),
                   DECORUM_OVER_LIMIT);
  assert_string_equal(decorum_error(host->decorum)->limit, "--max-width");
}

static void test_no_option_opens_a_file(void **state) {
  expect_output(*state, "(set-option :regular-output-channel \"/nonexistent/x\") (echo \"a\")",
                "unsupported\n\"a\"\n");
}

static void test_journal_of_levels_and_rejections(void **state) {
  Host *host = *state;
  run_script(host, "(declare-const p Bool) (push 3) (assert false) (pop 1) (assert typo)", true);
  expect_after_replay(host, "(check-sat) (check-sat-assuming (p (not p)))", "unknown\nunsat\n");
  assert_int_equal(decorum_pop(host->decorum, 1), DECORUM_OK);
  expect_after_replay(host, "(check-sat)", "sat\n");
}

static void test_journal_of_global_labels(void **state) {
  Host *host = *state;
  expect_output(host,
                "(set-option :global-declarations true) (push 1) (declare-const p Bool)"
                "(assert (! p :named holds))",
                "");
  expect_after_replay(host, "(check-sat-assuming ((not holds)))", "unsat\n");
  expect_output(host, "(reset-assertions)", "");
  expect_after_replay(host, "(check-sat-assuming ((not holds))) (get-value (p))",
                      "sat\n((p false))\n");
}

/* Many small commands, and then a check. */
static void write_long_script(Text *script) {
  for (unsigned i = 0; i < 3000; i++)
    text_format(script, "(declare-const p%u Bool) (assert (or p%u (not p0)))\n", i, i);
  text_add(script, "(assert false) (check-sat) (get-info :reason-unknown) (get-model)");
}

static void test_cancellation_while_reading(void **state) {
  Host *host = *state;
  Text script = {0};
  write_long_script(&script);
  host->stop = DECORUM_REASON_CANCELLED;
  host->polls_left = 2;
  assert_int_equal(run_script(host, text_string(&script), false), DECORUM_INTERRUPTED);
  assert_int_equal(decorum_error(host->decorum)->reason, DECORUM_REASON_CANCELLED);
  assert_int_equal(host->output.size, 0);
  host->stop = DECORUM_REASON_NONE;
  expect_after_replay(host, "(check-sat)", "sat\n");
  text_free(&script);
}

static void test_timeout_while_reading_gives_unknown(void **state) {
  Host *host = *state;
  Text script = {0};
  write_long_script(&script);
  host->stop = DECORUM_REASON_TIMEOUT;
  host->polls_left = 2;
  assert_int_equal(run_script(host, text_string(&script), true), DECORUM_INTERRUPTED);
  assert_string_equal(text_string(&host->output), "unknown\n(:reason-unknown timeout)\n"
                                                  "(error \"<stdin>:3001:55: out of time\")\n");
  assert_int_equal(host->checks, 1);
  host->stop = DECORUM_REASON_NONE;
  expect_after_replay(host, "(check-sat)", "unknown\n");
  text_free(&script);
}

static void test_interrupted_check_and_printing(void **state) {
  Host *host = *state;
  DecorumCheck result;
  DecorumTexts values;
  host->stop = DECORUM_REASON_MEMOUT;
  assert_int_equal(decorum_check(host->decorum, NULL, 0, &result), DECORUM_OK);
  assert_true(result.status == DECORUM_UNKNOWN && result.reason == DECORUM_REASON_MEMOUT);
  host->stop = DECORUM_REASON_NONE;
  assert_int_equal(check(host, NULL, 0), DECORUM_SAT);
  const char *const wide[] = {"(_ bv1 1000000)"};
  host->stop = DECORUM_REASON_TIMEOUT;
  assert_int_equal(decorum_values(host->decorum, wide, 1, &values), DECORUM_INTERRUPTED);
  host->stop = DECORUM_REASON_NONE;
  assert_int_equal(decorum_values(host->decorum, wide, 1, &values), DECORUM_OK);
  assert_int_equal(strlen(values.items[0]), 1000002);
}

static void test_explanation_names_the_sorts(void **state) {
  Host *host = *state;
  DecorumExplanation explanation;
  assert_int_equal(decorum_explain(host->decorum, &explanation), DECORUM_WRONG_STATE);
  expect_output(host,
                "(declare-sort S 0) (declare-const a (Array S Bool)) (declare-const i S)"
                "(declare-const j S) (assert (distinct (store a i true) (store a j true)))"
                "(check-sat)",
                "sat\n");
  assert_int_equal(decorum_explain(host->decorum, &explanation), DECORUM_OK);
  assert_true(explanation.plan_count >= 2);
  assert_string_equal(explanation.plan[0].sort, "(Array S Bool)");
}

static void test_profile_names_the_quantifiers(void **state) {
  Host *host = *state;
  DecorumProfile profile;
  assert_int_equal(decorum_profile(host->decorum, &profile), DECORUM_WRONG_STATE);
  expect_output(host,
                "(declare-fun f (Int) Int) (assert (< (f 1) 0))"
                "(assert (forall ((x Int)) (! (> (f x) 0) :pattern ((f x)) :qid positive)))"
                "(check-sat)",
                "unsat\n");
  assert_int_equal(decorum_profile(host->decorum, &profile), DECORUM_OK);
  assert_int_equal(profile.quantifier_count, 1);
  assert_string_equal(profile.quantifiers[0].name, "positive");
  assert_int_equal(profile.assertions[0].position, 2);
  assert_int_equal(profile.loop.rounds, 0);
}

#define WITH_HOST(test) cmocka_unit_test_setup_teardown(test, open_host, close_host)

int main(void) {
  const struct CMUnitTest tests[] = {
      WITH_HOST(test_model_and_values),
      WITH_HOST(test_core_of_names_and_assumptions),
      WITH_HOST(test_a_term_cannot_escape_its_command),
      WITH_HOST(test_a_failure_keeps_the_last_model),
      WITH_HOST(test_a_script_stops_at_its_first_error),
      WITH_HOST(test_no_option_opens_a_file),
      WITH_HOST(test_journal_of_levels_and_rejections),
      WITH_HOST(test_journal_of_global_labels),
      WITH_HOST(test_cancellation_while_reading),
      WITH_HOST(test_timeout_while_reading_gives_unknown),
      WITH_HOST(test_interrupted_check_and_printing),
      WITH_HOST(test_explanation_names_the_sorts),
      WITH_HOST(test_profile_names_the_quantifiers),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
