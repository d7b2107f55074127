/* The ranking against a search through all items. */
#include "unit.h"

#include "server/daemon/ranking.h"

#include <stdlib.h>

enum { ITEMS = 40, KEYS = 12, STEPS = 20000 };

typedef struct Item {
  Rank rank;
  bool ranked;
  uint64_t key;
  int entered_at;
} Item;

static Item *least_of(Item *items) {
  Item *least = NULL;
  for (Item *item = items; item < items + ITEMS; item++)
    if (item->ranked && (!least || item->key < least->key ||
                         (item->key == least->key && item->entered_at < least->entered_at)))
      least = item;
  return least;
}

static void gives_the_lowest_key_and_of_those_the_oldest(void **state) {
  (void)state;
  unsigned seed = 1;
  Item items[ITEMS] = {0};
  Ranking ranking = {0};
  for (int step = 0; step < STEPS; step++) {
    const int choice = rand_r(&seed) % 4;
    Item *item = !choice && least_of(items) ? least_of(items) : &items[rand_r(&seed) % ITEMS];
    if (choice < 2) {
      ranking_remove(&ranking, &item->rank);
    } else {
      item->key = (uint64_t)rand_r(&seed) % KEYS;
      item->entered_at = item->ranked ? item->entered_at : step;
      ranking_set(&ranking, &item->rank, item->key);
    }
    item->ranked = choice >= 2;
    assert_ptr_equal(ranking_first(&ranking), least_of(items));
  }
  ranking_free(&ranking);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(gives_the_lowest_key_and_of_those_the_oldest),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
