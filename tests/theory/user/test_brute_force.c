/* Random incremental scripts over two users' theories, against a list of all their models.
 *
 * `ring` is the integers modulo any n from a given set, so it has gaps in its sizes. `mark` is
 * shiny: at most one element is marked, and at least one is not. DECORUM_SCRIPTS in the environment
 * sets the number of scripts.
 */
#include "dice.h"
#include "script.h"
#include "util/vector.h"

#include "../../../examples/theory/modular.c" /* NOLINT(bugprone-suspicious-include) */

enum { LARGEST = 4, STEPS = 10, MOST_FORMS = 256 };

typedef struct Ring {
  uint32_t moduli; /* bit n allows n */
  Modular modular; /* of the last model */
} Ring;

static DecorumStatus decide_ring(void *context, const DecorumProblem *problem) {
  Ring *ring = context;
  for (uint64_t size = problem->sizes[0].least; size <= problem->sizes[0].most; size++) {
    if (!(ring->moduli >> size & 1))
      continue;
    modular_init(&ring->modular, (uint32_t)size);
    const DecorumStatus status = decide(&ring->modular, problem);
    if (status != DECORUM_UNSAT)
      return status;
  }
  return DECORUM_UNSAT;
}

static bool evaluate_ring(void *context, uint32_t symbol, const uint32_t *arguments,
                          uint32_t *result) {
  return evaluate(&((Ring *)context)->modular, symbol, arguments, result);
}

/* The marked element, if there is one, is 1. */
static bool evaluate_mark(void *context, uint32_t symbol, const uint32_t *arguments,
                          uint32_t *result) {
  (void)symbol;
  *result = *(const bool *)context && arguments[0] == 1;
  return true;
}

static bool marks_hold(const DecorumProblem *problem, bool marked, uint32_t last) {
  for (size_t i = 0; i < problem->literal_count; i++) {
    const DecorumLiteral *literal = &problem->literals[i];
    const bool different = literal->symbol == DECORUM_DIFFERENT;
    const uint32_t a = literal->arguments[0];
    const uint32_t b = literal->arguments[different];
    if (MAX(a, b) == last && (different ? problem->values[a] == problem->values[b]
                                        : (marked && problem->values[a] == 1) != literal->result))
      return false;
  }
  return true;
}

/* The elements from 2 on are alike, so only the first unused one is tried. */
static bool assign_marks(const DecorumProblem *problem, bool marked, uint32_t next, uint32_t used) {
  if (next == problem->variable_count)
    return true;
  for (uint32_t value = 0; value <= used && value < problem->sizes[0].most; value++) {
    problem->values[next] = value;
    if (marks_hold(problem, marked, next) &&
        assign_marks(problem, marked, next + 1, MAX(used, value + 1)))
      return true;
  }
  return false;
}

static DecorumStatus decide_mark(void *context, const DecorumProblem *problem) {
  bool marked = false;
  for (size_t i = 0; i < problem->literal_count; i++)
    marked |= problem->literals[i].symbol == 0 && problem->literals[i].result;
  *(bool *)context = marked;
  return assign_marks(problem, marked, 0, 2) ? DECORUM_SAT : DECORUM_UNSAT;
}

/* A set is a bit for each element, and an array two bits for each cell. */
typedef struct World {
  uint8_t size, marked, x, y, bound, set, array; /* `marked` is `size` for none */
} World;

typedef VEC(World) Worlds;

/* Name, sort, and text, in which M, S, A and B stand for an element, a set, an array and a formula.
 */
#define FORMS(FORM)                                                                                \
  FORM(X, 'M', "x")                                                                                \
  FORM(Y, 'M', "y")                                                                                \
  FORM(BOUND, 'M', "q")                                                                            \
  FORM(UNIT, 'M', "mod.one")                                                                       \
  FORM(SUM, 'M', "(mod.add M M)")                                                                  \
  FORM(PRODUCT, 'M', "(mod.mul M M)")                                                              \
  FORM(OPPOSITE, 'M', "(mod.neg M)")                                                               \
  FORM(SELECT, 'M', "(select A M)")                                                                \
  FORM(SET, 'S', "s")                                                                              \
  FORM(INSERT, 'S', "(set.insert M S)")                                                            \
  FORM(REMOVE, 'S', "(set.minus S (set.singleton M))")                                             \
  FORM(ARRAY, 'A', "a")                                                                            \
  FORM(STORE, 'A', "(store A M M)")                                                                \
  FORM(FILLED, 'A', "((as const (Array Mod Mod)) M)")                                              \
  FORM(AT_MOST_TWO, 'B', "(_ fmf.card Mod 2)")                                                     \
  FORM(EQUAL, 'B', "(= M M)")                                                                      \
  FORM(THREE, 'B', "(distinct M M M)")                                                             \
  FORM(MARKED, 'B', "(marked M)")                                                                  \
  FORM(MEMBER, 'B', "(set.member M S)")                                                            \
  FORM(EQUAL_SETS, 'B', "(= S S)")                                                                 \
  FORM(EQUAL_ARRAYS, 'B', "(= A A)")                                                               \
  FORM(NOT, 'B', "(not B)")                                                                        \
  FORM(UNEQUAL, 'B', "(distinct M M)")                                                             \
  FORM(OR, 'B', "(or B B)")                                                                        \
  FORM(FORALL, 'B', "(forall ((q Mod)) B)")

#define NAME_OF(name, sort, text) name,
#define ROW_OF(name, sort, text) {sort, text},
typedef enum Form { FORMS(NAME_OF) FORM_COUNT } Form;
static const struct {
  char sort;
  const char *text;
} forms[] = {FORMS(ROW_OF)};

typedef struct Formula {
  struct Part {
    Form form;
    uint32_t arity;
    uint32_t args[3];
  } parts[MOST_FORMS];
  uint32_t count;
} Formula;

static bool is_hole(const char *at) {
  return strchr("MSAB", *at) && (at[1] == ' ' || at[1] == ')');
}

static uint32_t write_part(Formula *formula, Text *script, Dice *dice, char sort, unsigned depth) {
  Form form = 0;
  do
    form = roll(dice, FORM_COUNT);
  while (forms[form].sort != sort || (!depth && strchr(forms[form].text, '(') && sort != 'B') ||
         (!depth && form >= NOT));
  const uint32_t place = formula->count++;
  assert_true(place < MOST_FORMS);
  struct Part *part = &formula->parts[place];
  *part = (struct Part){.form = form};
  for (const char *at = forms[form].text; *at; at++) {
    if (is_hole(at))
      part->args[part->arity++] = write_part(formula, script, dice, *at, depth ? depth - 1 : 0);
    else
      text_add_char(script, *at);
  }
  return place;
}

static uint32_t apply(Form form, const uint32_t *v, World world) {
  const uint32_t n = world.size;
  const uint32_t results[FORM_COUNT] = {
      [X] = world.x,
      [Y] = world.y,
      [BOUND] = world.bound,
      [UNIT] = 1 % n,
      [SUM] = (v[0] + v[1]) % n,
      [PRODUCT] = v[0] * v[1] % n,
      [OPPOSITE] = v[0] * (n - 1) % n,
      [SELECT] = v[0] >> 2 * (v[1] & 3) & 3,
      [SET] = world.set,
      [INSERT] = v[1] | 1U << (v[0] & 3),
      [REMOVE] = v[0] & ~(1U << (v[1] & 3)),
      [ARRAY] = world.array,
      [STORE] = (v[0] & ~(3U << 2 * (v[1] & 3))) | v[2] << 2 * (v[1] & 3),
      [FILLED] = v[0] * 0x55 & ((1U << 2 * n) - 1),
      [AT_MOST_TWO] = n <= 2,
      [EQUAL] = v[0] == v[1],
      [THREE] = v[0] != v[1] && v[0] != v[2] && v[1] != v[2],
      [MARKED] = v[0] == world.marked,
      [MEMBER] = v[1] >> (v[0] & 3) & 1,
      [EQUAL_SETS] = v[0] == v[1],
      [EQUAL_ARRAYS] = v[0] == v[1],
      [NOT] = !v[0],
      [UNEQUAL] = v[0] != v[1],
      [OR] = v[0] || v[1],
  };
  return results[form];
}

static uint32_t value_of(const Formula *formula, uint32_t place, World world) {
  const struct Part *part = &formula->parts[place];
  if (part->form == FORALL) {
    for (world.bound = 0; world.bound < world.size; world.bound++)
      if (!value_of(formula, part->args[0], world))
        return false;
    return true;
  }
  uint32_t values[3] = {0};
  for (uint32_t i = 0; i < part->arity; i++)
    values[i] = value_of(formula, part->args[i], world);
  return apply(part->form, values, world);
}

static uint8_t take_digit(uint32_t *number, uint32_t base) {
  const uint32_t digit = *number % base;
  *number /= base;
  return (uint8_t)digit;
}

static void add_worlds(Worlds *worlds, uint8_t size) {
  for (uint32_t number = 0;; number++) {
    uint32_t rest = number;
    World world = {.size = size};
    world.marked = size == 1 ? size : take_digit(&rest, size + 1);
    world.x = take_digit(&rest, size);
    world.y = take_digit(&rest, size);
    world.set = take_digit(&rest, 1U << size);
    for (uint32_t cell = 0; cell < size; cell++)
      world.array |= take_digit(&rest, size) << 2 * cell;
    if (rest)
      return;
    vec_push(*worlds, world);
  }
}

/* Each level has the worlds that satisfy it, smallest first. Outside a binder q is mod.zero. */
static void write_script(uint32_t moduli, Dice *dice, Text *script, Text *expected) {
  Worlds levels[STEPS + 1] = {0};
  uint32_t depth = 0;
  for (uint32_t size = 1; size <= LARGEST; size++)
    if (moduli >> size & 1)
      add_worlds(&levels[0], (uint8_t)size);
  text_add(script, "(declare-const x Mod) (declare-const y Mod) (define-const q Mod mod.zero)"
                   "(declare-const s (Set Mod)) (declare-const a (Array Mod Mod))");
  for (unsigned step = 0; step < STEPS; step++) {
    if (depth && (!levels[depth].size || !roll(dice, 5))) {
      text_add(script, "\n(pop 1)");
      vec_free(levels[depth]);
      depth--;
    }
    Formula formula = {.count = 0};
    text_add(script, "\n(push 1) (assert ");
    write_part(&formula, script, dice, 'B', 2 + roll(dice, 2));
    text_add(script, ") (check-sat)");
    Worlds *models = &levels[++depth];
    *models = (Worlds){0};
    vec_each (world, levels[depth - 1])
      if (value_of(&formula, 0, *world))
        vec_push(*models, *world);
    text_add(expected, models->size ? "sat\n" : "unsat\n");
    if (models->size && !roll(dice, 3)) {
      text_add(script, " (get-min-cardinality Mod)");
      text_format(expected, "%u\n", models->data[0].size);
    }
  }
  for (uint32_t level = 0; level <= depth; level++)
    vec_free(levels[level]);
}

/* Returns whether some check was refuted. Four elements make so many worlds that they are rare. */
static bool compare_script(uint64_t seed) {
  Dice dice = {seed * 0x9e3779b97f4a7c15U};
  Ring ring = {.moduli = (1 + roll(&dice, 7)) << 1 | (seed % 32 ? 0 : 1U << LARGEST)};
  bool marked = false;
  const DecorumTheorySort finite = {"Mod", DECORUM_ARBITRARY, 0, LARGEST};
  const DecorumTheorySort shiny = {"Mod", DECORUM_SHINY, 0, 0};
  const DecorumTheorySymbol predicate = {"marked", 1, operands, DECORUM_BOOL};
  const DecorumTheory theories[] = {
      {"mark", &shiny, 1, &predicate, 1, &marked, decide_mark, evaluate_mark},
      {"ring", &finite, 1, symbols, SYMBOL_COUNT, &ring, decide_ring, evaluate_ring},
  };
  Text script = {0};
  Text expected = {0};
  /* The axiom makes a check start under relevancy. */
  if (seed % 4 == 1)
    text_add(&script, "(declare-fun idle (Bool) Bool)"
                      "(assert (forall ((b Bool)) (! (idle b) :pattern ((idle b)))))");
  write_script(ring.moduli, &dice, &script, &expected);
  Decorum *decorum = with_theories(theories, COUNT_OF(theories));
  Text found = output_of(decorum, text_string(&script));
  if (strcmp(found.data, text_string(&expected)) != 0)
    fail_msg("seed %u, moduli %#x:\n%s\nexpected\n%sfound\n%s", (unsigned)seed, ring.moduli,
             script.data, expected.data, found.data);
  const bool refuted = strstr(found.data, "unsat");
  text_free(&script);
  text_free(&expected);
  text_free(&found);
  decorum_free(decorum);
  return refuted;
}

static void test_answers_and_smallest_models(void **state) {
  (void)state;
  const char *wanted = getenv("DECORUM_SCRIPTS");
  const uint64_t count = wanted ? strtoull(wanted, NULL, 10) : 64;
  uint64_t refuted = 0;
  for (uint64_t seed = 1; seed <= count; seed++)
    refuted += compare_script(seed);
  assert_true(refuted > count / 4);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(test_answers_and_smallest_models)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
