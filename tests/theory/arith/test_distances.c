/* Incremental distances against Floyd and Warshall's, as edges and vertices come and edges go. */
#include "unit.h"

#include "dice.h"
#include "theory/arith/distances.h"

enum { SIZE = 9, MOST_EDGES = 40, ROUNDS = 300, STEPS = 80 };

typedef struct Arc {
  uint32_t from;
  uint32_t to;
  Distance weight;
} Arc;

/* An arc's reason is its position. */
typedef struct Trial {
  Distances distances;
  Arc arcs[MOST_EDGES];
  uint32_t count;
  Dice dice;
} Trial;

/* Over the arcs that `used` has a bit for. */
static void close_paths(const Trial *trial, uint64_t used, Distance table[SIZE][SIZE]) {
  for (int i = 0; i < SIZE; i++)
    for (int j = 0; j < SIZE; j++)
      table[i][j] = i == j ? 0 : UNREACHABLE;
  for (uint32_t i = 0; i < trial->count; i++) {
    const Arc arc = trial->arcs[i];
    if (used >> i & 1)
      table[arc.from][arc.to] = MIN(table[arc.from][arc.to], arc.weight);
  }
  for (int k = 0; k < SIZE; k++)
    for (int i = 0; i < SIZE; i++)
      for (int j = 0; j < SIZE; j++)
        if (table[i][k] != UNREACHABLE && table[k][j] != UNREACHABLE)
          table[i][j] = MIN(table[i][j], table[i][k] + table[k][j]);
}

/* Any update, however old, is explained by a path that is short enough and no newer than it. */
static void check_explanation(Trial *trial) {
  Distances *distances = &trial->distances;
  if (distances->updates.size < 2)
    return;
  const uint32_t id = 1 + roll(&trial->dice, distances->updates.size - 1);
  const Update update = distances->updates.data[id];
  uint32_t newest = 0;
  vec_each (edge, distances->edges)
    newest = edge->first_update <= id ? edge->reason : newest;
  Distance table[SIZE][SIZE];
  close_paths(trial, (2ULL << newest) - 1, table);
  const Distance surplus = roll(&trial->dice, 6);
  const Distance longest = table[update.from][update.to] + surplus;
  IdVec reasons = {0};
  distances_explain(distances, id, surplus, 0, &reasons);
  uint64_t used = 0;
  vec_each (reason, reasons) {
    assert_true(*reason <= newest);
    used |= 1ULL << *reason;
  }
  vec_free(reasons);
  close_paths(trial, used, table);
  assert_true(table[update.from][update.to] <= longest);
}

static void check_solution(Trial *trial) {
  Distance values[SIZE];
  for (int i = 0; i < SIZE; i++)
    values[i] = roll(&trial->dice, 20);
  distances_satisfy(&trial->distances, values);
  for (uint32_t i = 0; i < trial->count; i++)
    assert_true(values[trial->arcs[i].from] - values[trial->arcs[i].to] <= trial->arcs[i].weight);
}

static void take_step(Trial *trial, uint32_t vertices) {
  Distances *distances = &trial->distances;
  distances_cover(distances, vertices);
  if (trial->count == MOST_EDGES || !roll(&trial->dice, 12)) {
    trial->count = trial->count ? roll(&trial->dice, trial->count) : 0;
    distances_backtrack(distances, trial->count);
  }
  Distance table[SIZE][SIZE];
  close_paths(trial, UINT64_MAX, table);
  for (uint32_t i = 0; i < vertices; i++)
    for (uint32_t j = 0; j < vertices; j++)
      assert_true(distances_route(distances, i, j)->distance == table[i][j]);
  Arc arc = {.from = roll(&trial->dice, vertices)};
  arc.to = (arc.from + 1 + roll(&trial->dice, vertices - 1)) % vertices;
  arc.weight = (Distance)roll(&trial->dice, 20) - 5;
  const bool added = distances_add(distances, arc.from, arc.to, arc.weight, trial->count);
  assert_int_equal(added, table[arc.to][arc.from] + arc.weight >= 0);
  if (added)
    trial->arcs[trial->count++] = arc;
}

static void agrees_with_closure(void **state) {
  (void)state;
  for (uint32_t round = 0; round < ROUNDS; round++) {
    Trial trial = {.dice = {round}};
    for (uint32_t step = 0; step < STEPS; step++) {
      take_step(&trial, MIN(2 + step / 4, (uint32_t)SIZE));
      check_explanation(&trial);
      check_solution(&trial);
    }
    distances_free(&trial.distances);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_closure)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
