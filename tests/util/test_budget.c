#include "unit.h"
#include "util/budget.h"

static unsigned polls_until_stopped(Budget *budget) {
  unsigned polls = 0;
  while (polls < 100 && !budget_poll(budget))
    polls++;
  return polls;
}

static void a_child_that_runs_out_leaves_its_parent_running(void **state) {
  (void)state;
  Budget parent = {0};
  Budget child = budget_child(&parent, (WorkLimits){.polls = 3});
  assert_int_equal(polls_until_stopped(&child), 3);
  assert_false(budget_poll(&parent));
}

static void children_spend_what_their_parent_has(void **state) {
  (void)state;
  Budget root = {0};
  Budget parent = budget_child(&root, (WorkLimits){.polls = 5});
  Budget first = budget_child(&parent, (WorkLimits){.polls = 50});
  assert_false(budget_spend(&first, 1));
  Budget second = budget_child(&parent, (WorkLimits){.polls = 50});
  assert_int_equal(polls_until_stopped(&second), 4);
  assert_int_equal(parent.stopped, STOP_TIMEOUT);
  assert_int_equal(root.stopped, STOP_NONE);
}

static StopReason cancel(void *context) {
  (void)context;
  return STOP_CANCELLED;
}

static void a_stop_that_a_child_finds_in_its_parent_is_set_in_both(void **state) {
  (void)state;
  Budget parent = {.poll = cancel};
  Budget child = budget_child(&parent, (WorkLimits){.conflicts = 1});
  assert_true(budget_spend(&child, 1));
  assert_int_equal(child.stopped, STOP_CANCELLED);
  assert_int_equal(parent.stopped, STOP_CANCELLED);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_child_that_runs_out_leaves_its_parent_running),
      cmocka_unit_test(children_spend_what_their_parent_has),
      cmocka_unit_test(a_stop_that_a_child_finds_in_its_parent_is_set_in_both),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
