/* The queue against a plain array, also where its stamps run out. */
#include "unit.h"

#include "dice.h"
#include "sat/input.h"
#include "sat/queue.h"

enum { COUNT = 12, MOVES = 200 };

static void keeps_order_of_moves(void **state) {
  (void)state;
  QueueLink links[COUNT + 1];
  VarQueue queue = {.links = links, .stamp = UINT32_MAX - MOVES / 2};
  Dice dice = {1};
  Var order[COUNT + 1];
  for (Var var = 0; var <= COUNT; var++) {
    sat_queue_append(&queue, var);
    order[var] = var;
  }
  for (uint32_t move = 0; move < MOVES; move++) {
    const uint32_t place = 1 + roll(&dice, COUNT);
    sat_queue_move_to_front(&queue, order[place]);
    for (uint32_t i = place; i < COUNT; i++)
      SWAP(Var, order[i], order[i + 1]);
    assert_int_equal(queue.newest, order[COUNT]);
    for (uint32_t i = 1; i <= COUNT; i++) {
      assert_int_equal(links[order[i]].older, order[i - 1]);
      assert_true(links[order[i]].stamp > links[order[i - 1]].stamp);
    }
  }
  assert_true(queue.stamp < MOVES);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(keeps_order_of_moves)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
