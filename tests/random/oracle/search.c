/* Backtracking that jumps over the choices that a failure did not read. */
#include "oracle.h"

#include <limits.h>
#include <setjmp.h>

enum { FIRST_STEPS = 3000, HINTS = 4096 };

typedef enum { FOUND, UNCERTAIN, EXHAUSTED, TIRED } Outcome;

Choice choices[MAX_CHOICES];
int choice_count;
Reasons reasons;
int reach;

static struct Goal {
  const Node *node;
  long failures;
  bool certain; /* it was found true without leaning on a limit */
} goals[MAX_ASSERTIONS];

static int current;
static long steps_left;
static Reasons all_read; /* by the current assertion */
static Reasons conflict;
static jmp_buf escape;

void add_reason(Reasons *set, int position) {
  set->words[position / 64] |= (uint64_t)1 << (position % 64);
}

void add_reasons(Reasons *set, const Reasons *more) {
  for (int i = 0; i < MAX_CHOICES / 64; i++)
    set->words[i] |= more->words[i];
}

static int take_latest(Reasons *set) {
  for (int i = MAX_CHOICES / 64 - 1; i >= 0; i--)
    if (set->words[i]) {
      const int bit = 63 - __builtin_clzll(set->words[i]);
      if (64 * i + bit >= FIRST_CHOICE)
        set->words[i] ^= (uint64_t)1 << bit;
      return 64 * i + bit;
    }
  return 0;
}

void fail(const Reasons *failure) {
  conflict = *failure;
  longjmp(escape, 1);
}

void fail_at_limit(int limit) {
  add_reason(&all_read, limit);
  fail(&all_read);
}

void count_step(void) {
  if (--steps_left < 0)
    fail_at_limit(SAMPLED);
}

static Choice *find(Key key) {
  static int hints[HINTS];
  int *hint = &hints[key.hash % HINTS];
  if (*hint < choice_count && choices[*hint].hash == key.hash)
    return &choices[*hint];
  for (*hint = FIRST_CHOICE; *hint < choice_count; ++*hint)
    if (choices[*hint].hash == key.hash)
      return &choices[*hint];
  return NULL;
}

static Choice *note_read(Choice *choice) {
  add_reason(&reasons, (int)(choice - choices));
  add_reason(&all_read, (int)(choice - choices));
  return choice;
}

static uint64_t elements_so_far(void) {
  const Choice *last = &choices[choice_count - 1];
  if (!last->sort)
    return last->elements;
  return last->elements | (uint64_t)1 << (last->sort->number * MAX_ELEMENTS + last->value);
}

static void advance(Choice *choice) {
  choice->value = __builtin_ctzll(choice->untried);
  choice->untried &= choice->untried - 1;
}

static Choice *open_choice(Key key, uint64_t values) {
  if (choice_count == MAX_CHOICES)
    fail_at_limit(SAMPLED);
  Choice *choice = &choices[choice_count];
  *choice = (Choice){.hash = key.hash,
                     .untried = values,
                     .elements = key.elements | elements_so_far(),
                     .assertion = current};
  choice_count++;
  advance(choice);
  return choice;
}

Choice *choose(Key key, int options, bool exhaustive) {
  Choice *choice = find(key);
  if (!choice) {
    if (options >= 64)
      fail_at_limit(SAMPLED);
    choice = open_choice(key, ((uint64_t)1 << options) - 1);
    if (!exhaustive)
      add_reason(&choice->failures, BEYOND_REACH);
  }
  return note_read(choice);
}

static Key size_key(const Sort *sort) {
  return extend((Key){AT_MOST, 0}, (uintptr_t)sort);
}

int choose_size(const Sort *sort) {
  return 1 + choose(size_key(sort), LARGE, true)->value;
}

/* Elements that no choice involves are interchangeable, so one of them is enough. A lattice's are
 * not, because its shape is listed for one numbering only. */
int choose_element(Key key, const Sort *sort) {
  Choice *choice = find(key);
  if (choice)
    return note_read(choice)->value;
  const Reasons before = reasons;
  const int size = choose_size(sort);
  reasons = before;
  const uint64_t all = ((uint64_t)1 << (size == LARGE ? MAX_ELEMENTS : size)) - 1;
  const uint64_t involved = (key.elements | elements_so_far()) >> (sort->number * MAX_ELEMENTS);
  const uint64_t fresh = sort->has_lattice ? 0 : all & ~involved & (involved + 1);
  choice = open_choice(key, fresh ? (involved & all) | fresh : all);
  choice->sort = sort;
  if (!fresh) {
    add_reason(&choice->failures, (int)(find(size_key(sort)) - choices));
    if (size == LARGE)
      add_reason(&choice->failures, LARGE_SORT);
  }
  return note_read(choice)->value;
}

static bool satisfy(int count) {
  if (setjmp(escape))
    return false;
  for (; current < count; current++) {
    Value *frame[MAX_VARIABLES + 1] = {0};
    release_values();
    reasons = all_read = (Reasons){{0}};
    if (!holds(goals[current].node, frame)) {
      conflict = reasons;
      return false;
    }
    goals[current].certain = reasons.words[0] % (1 << FIRST_CHOICE) == 0;
  }
  return true;
}

/* The assertion that failed is the likeliest to fail again, so it is evaluated next. */
static void return_to(int assertion) {
  const struct Goal failed = goals[current];
  for (; current > assertion + 1 && goals[current - 1].node->has_symbols; current--)
    goals[current] = goals[current - 1];
  goals[current] = failed;
  current = assertion;
}

static bool backtrack(void) {
  for (;;) {
    const int position = take_latest(&conflict);
    if (position < FIRST_CHOICE)
      return false;
    Choice *choice = &choices[position];
    add_reasons(&choice->failures, &conflict);
    if (choice->untried) {
      advance(choice);
      choice_count = position + 1;
      return_to(choice->assertion);
      return true;
    }
    conflict = choice->failures;
  }
}

static Outcome attempt(int count, long steps) {
  steps_left = steps;
  choice_count = FIRST_CHOICE;
  current = 0;
  while (!satisfy(count)) {
    goals[current].failures++;
    if (steps_left < 0)
      return TIRED;
    if (!backtrack())
      return EXHAUSTED;
  }
  for (int i = 0; i < count; i++)
    if (!goals[i].certain)
      return UNCERTAIN;
  return FOUND;
}

static long urgency(const struct Goal *goal) {
  return goal->node->has_symbols ? goal->failures : LONG_MAX;
}

/* Bounds on sorts go first, then the assertions that failed most, so that attempts fail sooner. */
static void reorder(int count) {
  for (int i = 1; i < count; i++)
    for (int j = i; j > 0 && urgency(&goals[j]) > urgency(&goals[j - 1]); j--) {
      const struct Goal goal = goals[j];
      goals[j] = goals[j - 1];
      goals[j - 1] = goal;
    }
}

static Outcome persist(int count, long most_steps) {
  Outcome outcome = TIRED;
  for (long steps = FIRST_STEPS; outcome == TIRED && steps <= most_steps; steps += steps) {
    reorder(count);
    outcome = attempt(count, steps);
  }
  return outcome;
}

const char *search(Node *const *assertions, int count, long effort) {
  for (int i = 0; i < count; i++)
    goals[i] = (struct Goal){.node = assertions[i]};
  for (reach = 0; reach <= 2; reach++) {
    const Outcome outcome = persist(count, effort >> 3 * reach);
    const uint64_t limits = conflict.words[0];
    if (outcome == FOUND)
      return "sat";
    if (outcome == TIRED && reach > 0)
      break;
    if (outcome != EXHAUSTED || limits >> SAMPLED & 1)
      return "unknown";
    if (!(limits >> BEYOND_REACH & 1))
      return limits ? "bounded" : "unsat";
  }
  return "bounded";
}
