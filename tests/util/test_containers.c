#include "dice.h"
#include "unit.h"
#include "util/arena.h"
#include "util/budget.h"
#include "util/map.h"
#include "util/vector.h"

static void map_agrees_with_an_array(void **state) {
  (void)state;
  enum { KEYS = 3000 };
  static uint32_t expected[KEYS];
  Dice dice = {1};
  Map map = {0};
  for (uint32_t step = 1; step < 20000; step++) {
    const uint32_t key = roll(&dice, KEYS);
    assert_int_equal(map_get(&map, map_pair(key, 0)), expected[key]);
    map_put(&map, map_pair(key, 0), step);
    expected[key] = step;
    if (step % 7001 == 0) {
      map_clear(&map);
      memset(expected, 0, sizeof expected);
    }
  }
  map_free(&map);
}

static void sorting_drops_repeats_at_any_length(void **state) {
  (void)state;
  Dice dice = {2};
  for (uint32_t length = 0; length < 80; length++) {
    IdVec ids = {0};
    uint64_t present = 0;
    for (uint32_t i = 0; i < length; i++) {
      vec_push(ids, roll(&dice, 64));
      present |= (uint64_t)1 << vec_top(ids);
    }
    ids.size = ids_sort_unique(ids.data, ids.size);
    assert_int_equal(ids.size, __builtin_popcountll(present));
    for (uint32_t id = 0; id < 64; id++)
      assert_int_equal(ids_contain(ids.data, ids.size, id), present >> id & 1);
    vec_free(ids);
  }
}

static void keys_are_sorted_by_all_their_bits(void **state) {
  (void)state;
  uint64_t keys[] = {UINT64_MAX, map_pair(1, 2), 7, map_pair(1, 0)};
  const uint64_t sorted[] = {7, map_pair(1, 0), map_pair(1, 2), UINT64_MAX};
  keys_sort(NULL, 0);
  keys_sort(keys, COUNT_OF(keys));
  assert_memory_equal(keys, sorted, sizeof keys);
}

static void a_table_is_zero_after_it_was_cleared(void **state) {
  (void)state;
  IdVec table = {0};
  ids_set(&table, 5, 9);
  vec_clear(table);
  ids_set(&table, 7, 1);
  assert_int_equal(ids_get(&table, 5), 0);
  assert_int_equal(ids_get(&table, 1000), 0);
  vec_free(table);
}

static void arena_blocks_stay_where_they_are(void **state) {
  (void)state;
  Arena arena = {0};
  const char *first = arena_copy_string(&arena, "first word", 5);
  for (size_t size = 1; size < 3000000; size *= 3)
    memset(arena_allocate(&arena, size), 1, size);
  assert_string_equal(first, "first");
  arena_free(&arena);
}

static StopReason cancel_third_time(void *context) {
  return ++*(int *)context == 3 ? STOP_CANCELLED : STOP_NONE;
}

static void a_budget_stays_stopped(void **state) {
  (void)state;
  int polls = 0;
  Budget budget = {.poll = cancel_third_time, .context = &polls};
  while (!budget_spend(&budget, 1)) {
  }
  assert_true(budget_spend(&budget, 0));
  assert_int_equal(budget.stopped, STOP_CANCELLED);
  assert_int_equal(polls, 3);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(map_agrees_with_an_array),
      cmocka_unit_test(sorting_drops_repeats_at_any_length),
      cmocka_unit_test(keys_are_sorted_by_all_their_bits),
      cmocka_unit_test(a_table_is_zero_after_it_was_cleared),
      cmocka_unit_test(arena_blocks_stay_where_they_are),
      cmocka_unit_test(a_budget_stays_stopped),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
