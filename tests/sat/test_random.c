/* Incremental random formulas against brute force. A mock theory hides some of the clauses, and
 * brings them into play through every hook. */
#include "formula.h"
#include "sat/input.h"
#include "unit.h"

/* So that small formulas meet every technique. */
static void make_eager(Options *options) {
  options->sat_reduce_interval = 2;
  options->sat_mode_interval = 3;
  options->sat_rephase_interval = 2;
  options->sat_stable_restart_interval = 1;
  options->sat_inspect_interval = 1;
  options->sat_simplify_interval = 1;
  options->sat_eliminate_delay = 0;
  options->sat_ticks_per_word = 0;
  options->sat_explanation_words = 0;
}

/* Picks a seed, and sets some of the engine's options to an end of their range. */
static void vary(Options *options, uint64_t *seed) {
  options->random_seed = pick(seed, 4);
  for (size_t i = 0; option_at(i); i++) {
    const OptionInfo *option = option_at(i);
    if (!strncmp(option->name, "sat_", 4) && !pick(seed, 4))
      option_set(options, option, pick(seed, 3) ? option->least : option->most);
  }
}

/* The clauses of each kind of gate: `o` is its output, and a capital is a negation. */
static const char *const GATES[] = {
    "oA Oa",
    "oAB Oa Ob",
    "oABCD Oa Ob Oc Od",
    "oAb oaB Oab OAB",
    "oAB oaC OAb Oac",
    "oAB oAC oBC Oab Oac Obc",
    "oAbc oaBc oabC oABC Oabc OABc OAbC OaBC",
};

typedef struct Mock {
  Sat *sat;
  Budget budget;
  uint64_t seed;
  Circuit circuit;
  VEC(SmallClause) given; /* what the engine has been told for good */
  VEC(SmallClause) hidden;
  IdVec assumptions;
  uint32_t laziness; /* a hidden clause is looked at in one of this many rounds */
  uint32_t level;
  uint32_t extra_vars; /* that may still be created */
  bool quiet;          /* the last hook was a `propagate` that added nothing */
  bool inspected;
} Mock;

static void give(Mock *mock, SmallClause clause) {
  vec_push(mock->given, clause);
  sat_add_clause(mock->sat, clause.lits, clause.size);
}

/* How many literals are not false, and one of them. */
static uint32_t count_open(const Sat *sat, const SmallClause *clause, Lit *open) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < clause->size; i++) {
    if (sat_value(sat, clause->lits[i]) < 0)
      continue;
    *open = clause->lits[i];
    count++;
  }
  return count;
}

/* Enough of them to move the engine's arrays. */
static void create_variables(Mock *mock) {
  if (!mock->extra_vars || pick(&mock->seed, 8))
    return;
  mock->extra_vars--;
  mock->quiet = false;
  for (uint32_t i = 0; i < 30; i++) {
    const Lit fresh = lit_of(sat_new_var(mock->sat));
    give(mock, (SmallClause){{fresh, pick_lit(&mock->seed, &mock->circuit)}, 2});
  }
}

static void reveal(Mock *mock, const SmallClause *clause) {
  mock->quiet = false;
  if (pick(&mock->seed, 2))
    give(mock, *clause);
  else
    sat_add_redundant(mock->sat, clause->lits, clause->size);
}

static void enforce(Mock *mock, uint32_t index) {
  const SmallClause *clause = &mock->hidden.data[index];
  Lit open = NO_LIT;
  if (is_satisfied(mock->sat, clause) || count_open(mock->sat, clause, &open) > 1)
    return;
  mock->quiet = false;
  if (!pick(&mock->seed, 4)) {
    reveal(mock, clause);
  } else if (open) {
    sat_imply(mock->sat, open, index);
  } else {
    Lit reasons[MAX_WIDTH] = {0};
    for (uint32_t i = 0; i < clause->size; i++)
      reasons[i] = lit_not(clause->lits[i]);
    sat_conflict(mock->sat, reasons, clause->size);
    assert_true(sat_in_conflict(mock->sat));
  }
}

static void reveal_any(Mock *mock) {
  if (mock->hidden.size)
    reveal(mock, &mock->hidden.data[pick(&mock->seed, mock->hidden.size)]);
}

static void propagate(void *context) {
  Mock *mock = context;
  assert_int_equal(mock->level, sat_level(mock->sat));
  vec_each (clause, mock->given) {
    Lit open = NO_LIT;
    bool present = true;
    for (uint32_t i = 0; i < clause->size; i++)
      present &= mock->sat->flags[lit_var(clause->lits[i])].frozen;
    assert_true(!present || is_satisfied(mock->sat, clause) ||
                count_open(mock->sat, clause, &open) > 1);
  }
  mock->quiet = true;
  for (uint32_t i = 0; i < mock->hidden.size; i++)
    if (!pick(&mock->seed, mock->laziness))
      enforce(mock, i);
  while (!pick(&mock->seed, 20))
    reveal_any(mock);
  create_variables(mock);
}

static void explain(void *context, Lit lit, uint32_t tag, IdVec *reasons) {
  Mock *mock = context;
  assert_true(sat_value(mock->sat, lit) > 0 && sat_level_of(mock->sat, lit) > 0);
  const SmallClause *clause = &mock->hidden.data[tag];
  for (uint32_t i = 0; i < clause->size; i++)
    if (clause->lits[i] != lit)
      vec_push(*reasons, lit_not(clause->lits[i]));
  create_variables(mock);
}

static void push_level(void *context) {
  Mock *mock = context;
  assert_true(mock->quiet);
  mock->quiet = false;
  mock->level++;
}

static void backtrack(void *context, uint32_t level) {
  Mock *mock = context;
  assert_true(level < mock->level);
  vec_each (lit, mock->sat->assignment.trail)
    assert_true(sat_level_of(mock->sat, *lit) <= level);
  mock->level = level;
  mock->quiet = false;
}

/* Takes an interest in variables that may be eliminated, and may object to their values. */
static void freeze_late(Mock *mock) {
  Sat *sat = mock->sat;
  Lit lits[4];
  for (uint32_t i = 0; i < COUNT_OF(lits); i++) {
    lits[i] = pick_lit(&mock->seed, &mock->circuit);
    lits[i] ^= sat_value(sat, lits[i]) < 0;
    sat_freeze(sat, lit_var(lits[i]));
  }
  if (!circuit_allows(&mock->circuit, lits, COUNT_OF(lits))) {
    sat_conflict(sat, lits, COUNT_OF(lits));
    mock->quiet = false;
  }
}

static SatFinal final_check(void *context) {
  Mock *mock = context;
  assert_true(mock->quiet && mock->inspected);
  for (Var var = 1; var < sat_var_count(mock->sat); var++)
    assert_true(sat_value(mock->sat, lit_of(var)));
  vec_each (clause, mock->given)
    assert_true(is_satisfied(mock->sat, clause));
  if (!pick(&mock->seed, 4))
    freeze_late(mock);
  for (uint32_t i = 0; i < mock->hidden.size; i++)
    enforce(mock, i);
  create_variables(mock);
  return mock->quiet ? SAT_FINAL_ACCEPT : SAT_FINAL_CONTINUE;
}

static void inspect(void *context) {
  Mock *mock = context;
  assert_int_equal(sat_level(mock->sat), mock->assumptions.size != 0);
  vec_each (lit, mock->assumptions)
    assert_true(sat_value(mock->sat, *lit) > 0);
  mock->inspected = true;
  reveal_any(mock);
  sat_prefer(mock->sat, pick_lit(&mock->seed, &mock->circuit));
}

static Lit choose_phase(void *context, Lit lit) {
  Mock *mock = context;
  return lit ^ !pick(&mock->seed, 4);
}

/* The output is true just where one of its clauses needs that. */
static void add_gate(Mock *mock) {
  Circuit *circuit = &mock->circuit;
  Lit pins['z' - 'a'] = {0};
  for (uint32_t i = 0; i < 4; i++)
    pins[i] = pick_lit(&mock->seed, circuit);
  const Var output = sat_new_var(mock->sat);
  pins['o' - 'a'] = lit_of(output);
  Table table = {0};
  add_signal(circuit, output);
  for (const char *text = GATES[pick(&mock->seed, COUNT_OF(GATES))]; *text; text += *text == ' ') {
    SmallClause clause = {0};
    for (; *text > ' '; text++)
      clause.lits[clause.size++] = *text < 'a' ? lit_not(pins[*text - 'A']) : pins[*text - 'a'];
    for (uint32_t word = 0; word < TABLE_WORDS; word++)
      table.words[word] |= ~clause_word(circuit, &clause, word);
    give(mock, clause);
  }
  circuit->tables.data[output] = table;
}

static void add_clauses(Mock *mock, uint32_t hidden_percent) {
  for (uint32_t count = 1 + pick(&mock->seed, 12); count; count--) {
    const SmallClause clause = pick_clause(&mock->seed, &mock->circuit);
    circuit_restrict(&mock->circuit, &clause);
    if (pick(&mock->seed, 100) >= hidden_percent) {
      give(mock, clause);
      continue;
    }
    vec_push(mock->hidden, clause);
    for (uint32_t i = 0; i < clause.size; i++)
      sat_freeze(mock->sat, lit_var(clause.lits[i]));
  }
}

static void check_answer(Mock *mock, SatResult result) {
  IdVec *assumptions = &mock->assumptions;
  if (result == SAT_SATISFIABLE) {
    vec_each (clause, mock->given)
      assert_true(is_satisfied(mock->sat, clause));
    vec_each (clause, mock->hidden)
      assert_true(is_satisfied(mock->sat, clause));
    vec_each (lit, *assumptions)
      assert_true(sat_value(mock->sat, *lit) > 0);
  } else if (result == SAT_UNSATISFIABLE) {
    const IdVec *failed = sat_failed_assumptions(mock->sat);
    assert_false(circuit_allows(&mock->circuit, failed->data, failed->size));
    ids_sort(assumptions->data, assumptions->size);
    vec_each (lit, mock->sat->failed)
      assert_true(ids_contain(assumptions->data, assumptions->size, *lit));
  } else {
    assert_int_not_equal(mock->budget.stopped, STOP_NONE);
  }
}

/* What is fixed between solves must hold in every model. */
static void fix_units(Mock *mock) {
  if (!sat_fix_units(mock->sat)) {
    assert_false(circuit_allows(&mock->circuit, NULL, 0));
    return;
  }
  vec_each (var, mock->circuit.signals) {
    const int value = sat_fixed_value(mock->sat, lit_of(*var));
    const Lit opposite = lit_of(*var) ^ (value > 0);
    assert_false(value && circuit_allows(&mock->circuit, &opposite, 1));
  }
}

/* No change to the order of decisions may lose an open variable. */
static void reorder(Mock *mock) {
  if (!pick(&mock->seed, 40))
    sat_decide_by_scores(mock->sat);
  while (pick(&mock->seed, 2)) {
    const Var var = lit_var(pick_lit(&mock->seed, &mock->circuit));
    sat_raise_activity(mock->sat, var, pick(&mock->seed, 3));
  }
}

static StopReason cancel(void *context) {
  (void)context;
  return STOP_CANCELLED;
}

static void solve(Mock *mock) {
  if (pick(&mock->seed, 2))
    fix_units(mock);
  reorder(mock);
  vec_clear(mock->assumptions);
  for (uint32_t count = pick(&mock->seed, 4); count; count--)
    vec_push(mock->assumptions, pick_lit(&mock->seed, &mock->circuit));
  mock->budget = (Budget){.max_conflicts = pick(&mock->seed, 8) ? 0 : 2};
  if (!pick(&mock->seed, 8))
    mock->budget = (Budget){.poll = cancel, .countdown = (int32_t)pick(&mock->seed, 200)};
  mock->inspected = false;
  if (!pick(&mock->seed, 4))
    mock->sat->schedule.simplify = 0;
  check_answer(mock, sat_solve(mock->sat, mock->assumptions.data, mock->assumptions.size));
  if (pick(&mock->seed, 2))
    sat_reset(mock->sat);
}

static void run(uint64_t seed, bool with_theory) {
  Mock mock = {.seed = hash_step(seed, with_theory)};
  const SatHooks hooks = {&mock,       propagate, explain,      push_level, backtrack,
                          final_check, inspect,   choose_phase, NULL};
  Options options = default_options;
  if (pick(&mock.seed, 4))
    make_eager(&options);
  if (pick(&mock.seed, 2))
    vary(&options, &mock.seed);
  mock.sat = sat_new(with_theory ? hooks : (SatHooks){0}, &mock.budget, &options);
  mock.circuit = circuit_new(mock.sat, 5 + pick(&mock.seed, MAX_INPUTS - 4));
  const uint32_t gates_per_round = pick(&mock.seed, 4) * pick(&mock.seed, 8);
  mock.laziness = 1 + pick(&mock.seed, 3) * pick(&mock.seed, 8);
  mock.extra_vars = pick(&mock.seed, 4) ? 0 : 4;
  const uint32_t hidden_percent = with_theory ? pick(&mock.seed, 11) * pick(&mock.seed, 11) : 0;
  while (circuit_allows(&mock.circuit, NULL, 0)) {
    for (uint32_t i = 0; i < gates_per_round; i++)
      add_gate(&mock);
    add_clauses(&mock, hidden_percent);
    solve(&mock);
    solve(&mock);
  }
  sat_free(mock.sat);
  vec_free(mock.circuit.tables);
  vec_free(mock.circuit.signals);
  vec_free(mock.given);
  vec_free(mock.hidden);
  vec_free(mock.assumptions);
}

static uint64_t run_count(void) {
  const char *count = getenv("DECORUM_SAT_RUNS");
  return count ? strtoull(count, NULL, 10) : 600;
}

static void clauses_agree_with_brute_force(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < run_count(); seed++)
    run(seed, false);
}

static void theory_agrees_with_brute_force(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < run_count(); seed++)
    run(seed, true);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(clauses_agree_with_brute_force),
      cmocka_unit_test(theory_agrees_with_brute_force),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
