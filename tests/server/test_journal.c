/* The journal against a plain model: a list of commands, each with the depth that it was made at.
 */
#include "unit.h"

#include "server/daemon/journal.h"

#include <stdlib.h>

enum { ROUNDS = 300, STEPS = 60 };

typedef struct Entry {
  int number;
  bool global;
  uint64_t depth;
} Entry;

typedef struct Model {
  Entry entries[STEPS];
  size_t count;
  uint64_t depth;
} Model;

/* Global commands move down to `depth`. */
static void pop_to(Model *model, uint64_t depth, bool even_there) {
  size_t kept = 0;
  for (size_t i = 0; i < model->count; i++) {
    Entry entry = model->entries[i];
    if (!entry.global && (entry.depth > depth || even_there))
      continue;
    entry.depth = entry.depth < depth ? entry.depth : depth;
    model->entries[kept++] = entry;
  }
  model->count = kept;
  model->depth = depth;
}

static void take_step(Model *model, Buffer *changes, int number, unsigned *seed) {
  const int choice = rand_r(seed) % 20;
  const uint32_t levels = (uint32_t)rand_r(seed) % 4;
  Buffer text = {0};
  buffer_number(&text, (uint64_t)number);
  if (choice < 10) {
    model->entries[model->count++] = (Entry){number, choice < 3, model->depth};
    change_write(changes,
                 (Change){choice < 3 ? CHANGE_GLOBAL : CHANGE_SCOPED, 0, buffer_span(&text)});
  } else if (choice < 14) {
    model->depth += levels;
    change_write(changes, (Change){CHANGE_PUSH, levels, {0}});
  } else if (choice < 19 && levels <= model->depth) {
    pop_to(model, model->depth - levels, false);
    change_write(changes, (Change){CHANGE_POP, levels, {0}});
  } else if (choice == 19) {
    pop_to(model, 0, true);
    change_write(changes, (Change){.kind = CHANGE_RESET_ASSERTIONS});
  }
  buffer_free(&text);
}

static void expect_model(Journal *journal, const Model *model) {
  size_t count = 0;
  uint64_t depth = 0;
  for (const char *line = buffer_string(&journal->text); *line; line = strchr(line, '\n') + 1) {
    if (*line == '(') {
      depth += strtoull(line + strlen("(push "), NULL, 10);
      continue;
    }
    assert_true(count < model->count);
    const Entry *entry = &model->entries[count++];
    assert_int_equal(strtol(line, NULL, 10), entry->number);
    assert_true(entry->global || depth == entry->depth);
  }
  assert_int_equal(count, model->count);
  assert_int_equal(depth, model->depth);
  assert_int_equal(journal->depth, model->depth);
}

static void follows_the_model_also_through_snapshots(void **state) {
  (void)state;
  unsigned seed = 1;
  for (int round = 0; round < ROUNDS; round++) {
    Model model = {0};
    Journal journal = {0};
    for (int step = 0; step < STEPS; step++) {
      Buffer changes = {0};
      if (step % 7 == round % 7) {
        journal_write_changes(&journal, &changes);
        journal_free(&journal);
      }
      take_step(&model, &changes, step, &seed);
      assert_true(journal_apply(&journal, buffer_span(&changes)));
      expect_model(&journal, &model);
      buffer_free(&changes);
    }
    journal_free(&journal);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(follows_the_model_also_through_snapshots)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
