/* Replaying the journal into a new table: it bounds the garbage, and changes nothing else. */
#include "smtlib/command/session.h"
#include "unit.h"

enum { ROUNDS = 1500, FRESH = 16, HEAVIEST = 50000 };

typedef struct Host {
  Decorum *decorum;
  Text output;
  bool interrupt_replays;
  unsigned interruptions;
} Host;

static void keep_output(void *context, const char *text, size_t length) {
  text_append(&((Host *)context)->output, text, length);
}

static DecorumReason poll_host(void *context) {
  Host *host = context;
  if (!host->interrupt_replays || !host->decorum->replaying)
    return DECORUM_REASON_NONE;
  host->interrupt_replays = ++host->interruptions < 3;
  return DECORUM_REASON_TIMEOUT;
}

static void expect_output(Host *host, const char *text, const char *output) {
  const DecorumScript script = {
      .text = text, .length = strlen(text), .write = keep_output, .context = host};
  host->output.size = 0;
  assert_int_equal(decorum_run(host->decorum, &script), DECORUM_OK);
  assert_string_equal(text_string(&host->output), output);
}

static void open_host(Host *host, const char *script) {
  *host = (Host){.decorum = decorum_new(&(DecorumSettings){.context = host, .poll = poll_host})};
  expect_output(host, script, "");
}

static void close_host(Host *host) {
  decorum_free(host->decorum);
  text_free(&host->output);
}

/* Each round makes terms that no other has. Returns how often the table was replaced. */
static unsigned run_rounds(Host *host, const char *before, const char *after, const char *output) {
  Text script = {0};
  unsigned collections = 0;
  for (unsigned round = 0; round < ROUNDS; round++) {
    const uint64_t weight = scope_weight(host->decorum->stack.scope);
    script.size = 0;
    text_format(&script, "%s (let (", before);
    for (unsigned i = 0; i < FRESH; i++)
      text_format(&script, "(v%u_%u (- %u))", round, i, FRESH * round + i);
    text_format(&script, ") p) %s", after);
    expect_output(host, text_string(&script), output);
    collections += scope_weight(host->decorum->stack.scope) < weight;
    assert_true(scope_weight(host->decorum->stack.scope) < HEAVIEST);
  }
  text_free(&script);
  return collections;
}

static void test_pop_keeps_levels_names_and_rejections(void **state) {
  (void)state;
  Host host;
  open_host(&host, "(declare-datatype L (par (X) ((nil) (cons (h X) (t (L X))))))"
                   "(declare-const l (L Bool)) (declare-const p Bool) (assert (is-cons l)) (push 3)"
                   "(assert (! (= p (h l)) :named link)) (push 1)"
                   "(set-info :rejected-assertion true)");
  assert_true(run_rounds(&host, "(push 1) (assert", ") (check-sat) (pop 1)", "unknown\n") > 0);
  expect_output(&host, "(pop 1) (check-sat-assuming (p)) (get-value ((h l))) (get-assertions)",
                "sat\n(((h l) true))\n((is-cons l)\n (! (= p (h l)) :named link))\n");
  expect_output(&host, "(check-sat-assuming (p (not (h l)))) (get-unsat-core)", "unsat\n(link)\n");
  expect_output(&host, "(pop 1) (check-sat-assuming (p (not (h l))))", "sat\n");
  assert_int_equal(decorum_depth(host.decorum), 2);
  close_host(&host);
}

static void test_checks_collect_without_any_pop(void **state) {
  (void)state;
  Host host;
  open_host(&host, "(declare-const p Bool)");
  assert_true(
      run_rounds(&host, "(check-sat-assuming (", ")) (get-value (p))", "sat\n((p true))\n") > 0);
  close_host(&host);
}

/* Replayed after the second f, the assertion would mean that one, and be false. */
static void test_global_declarations_keep_their_order(void **state) {
  (void)state;
  Host host;
  open_host(&host, "(set-option :global-declarations true) (define-fun f ((x Real)) Bool true)"
                   "(assert (f 1)) (push 1) (define-fun f ((x Int)) Bool false)"
                   "(declare-const q Bool) (assert (! q :named p)) (pop 1)");
  assert_true(run_rounds(&host, "(push 1) (assert", ") (check-sat) (pop 1)", "sat\n") > 0);
  expect_output(&host, "(check-sat-assuming ((not p))) (get-value (q (f 1)))",
                "sat\n((q false)\n ((f 1) false))\n");
  close_host(&host);
}

static void test_an_interrupted_replay_loses_nothing(void **state) {
  (void)state;
  Host host;
  Text script = {0};
  text_add(&script, "(declare-const p Bool) (assert (or");
  for (unsigned i = 0; i < 5000; i++)
    text_add(&script, " p");
  text_add(&script, "))");
  open_host(&host, text_string(&script));
  host.interrupt_replays = true;
  assert_true(run_rounds(&host, "(push 1) (assert (not", ")) (check-sat) (pop 1)", "unsat\n") > 0);
  assert_int_equal(host.interruptions, 3);
  close_host(&host);
  text_free(&script);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_pop_keeps_levels_names_and_rejections),
      cmocka_unit_test(test_checks_collect_without_any_pop),
      cmocka_unit_test(test_global_declarations_keep_their_order),
      cmocka_unit_test(test_an_interrupted_replay_loses_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
