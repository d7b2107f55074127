/* Random terms, narrow and around the sizes of machine words: the rewriter, the equation solver and
 * the circuits must agree with the evaluator. */
#include "fixture.h"
#include "theory/bitvec/rewrite.h"

enum { WORDS = 3, VALUES = 3, POOL = WORDS + VALUES + 14 };

static const uint32_t widths[] = {1, 2, 3, 4, 5, 8, 31, 32, 33, 63, 64, 65, 97};

typedef struct Pair {
  Term raw;
  Term normal;
} Pair;

typedef struct Pool {
  Terms *terms;
  uint64_t seed;
  uint32_t width;
  bool arithmetic; /* only what polynomials are made of */
  Term words[WORDS];
  Pair made[POOL]; /* all of one width */
  uint32_t count;
} Pool;

static uint32_t below(Pool *pool, uint32_t bound) {
  return random_below(&pool->seed, bound);
}

static Term random_value(Pool *pool) {
  mpz_t number;
  mpz_init(number);
  const uint32_t kind = below(pool, 4);
  if (kind == 0)
    mpz_setbit(number, below(pool, 2) ? pool->width - 1 : below(pool, pool->width));
  for (uint32_t i = 0; kind == 1 && i < pool->width; i++)
    if (below(pool, 2))
      mpz_setbit(number, i);
  mpz_add_ui(number, number, below(pool, kind == 2 ? pool->width + 3 : 3));
  mpz_sub_ui(number, number, 1);
  const Term value = term_bitvec_from_mpz(pool->terms, pool->width, number);
  mpz_clear(number);
  return value;
}

static Pair pick(Pool *pool) {
  const uint32_t range = below(pool, 2) ? pool->count : MIN(pool->count, 3);
  return pool->made[pool->count - 1 - below(pool, range)];
}

/* A width of zero makes a formula. */
static Pair make(Pool *pool, Op op, uint32_t width, uint32_t payload, uint32_t arity,
                 const Pair *args) {
  Term raw[3];
  Term normal[3];
  for (uint32_t i = 0; i < arity; i++) {
    raw[i] = args[i].raw;
    normal[i] = args[i].normal;
  }
  const Sort sort = width ? sort_bitvec(pool->terms, width) : SORT_BOOL;
  const Term kept = term_make(pool->terms, op, sort, payload, arity, raw);
  return (Pair){kept, rewrite(pool->terms, (Application){op, sort, payload, arity, normal})};
}

static Pair random_atom(Pool *pool, bool equality) {
  const Op op = equality ? OP_EQ : (Op)(OP_BV_ULT + below(pool, OP_BV_SDIVO - OP_BV_ULT + 1));
  Pair args[2];
  args[0] = pick(pool);
  args[1] = pick(pool);
  return make(pool, op, 0, 0, op == OP_BV_NEGO ? 1 : 2, args);
}

static Pair slice(Pool *pool, uint32_t width) {
  const Pair whole = pick(pool);
  const uint32_t low = below(pool, 2) ? 0 : below(pool, pool->width - width + 1);
  return make(pool, OP_EXTRACT, width, low, 1, &whole);
}

static Pair random_wiring(Pool *pool) {
  const uint32_t width = pool->width;
  const uint32_t part = 1 + below(pool, width);
  Pair args[2] = {slice(pool, part)};
  const uint32_t kind = below(pool, 4);
  if (kind == 0 && part < width) {
    args[1] = slice(pool, width - part);
    return make(pool, OP_CONCAT, width, 0, 2, args);
  }
  if (kind == 1) {
    args[0] = make(pool, below(pool, 2) ? OP_BV_REDAND : OP_BV_REDOR, 1, 0, 1, args);
    return make(pool, OP_REPEAT, width, width, 1, args);
  }
  if (kind == 2) {
    assert(part);
    const uint32_t times = width / part + 1;
    args[0] = make(pool, OP_REPEAT, times * part, times, 1, args);
    return make(pool, OP_EXTRACT, width, 1, 1, args);
  }
  return make(pool, below(pool, 2) ? OP_ZERO_EXTEND : OP_SIGN_EXTEND, width, width - part, 1, args);
}

static Pair random_term(Pool *pool) {
  static const Op ops[] = {OP_BV_ADD,  OP_BV_SUB,  OP_BV_MUL,  OP_BV_NEG,      OP_BV_NOT,
                           OP_BV_SHL,  OP_BV_AND,  OP_BV_OR,   OP_BV_XOR,      OP_BV_NAND,
                           OP_BV_NOR,  OP_BV_XNOR, OP_BV_UDIV, OP_BV_UREM,     OP_BV_SDIV,
                           OP_BV_SREM, OP_BV_SMOD, OP_BV_LSHR, OP_BV_ASHR,     OP_ITE,
                           OP_ITE,     OP_ITE,     OP_BV_XOR,  OP_ROTATE_LEFT, OP_ROTATE_RIGHT};
  if (!pool->arithmetic && !below(pool, 4))
    return random_wiring(pool);
  const Op op = ops[below(pool, pool->arithmetic ? 6 : COUNT_OF(ops))];
  Pair args[3];
  for (int i = 0; i < 3; i++)
    args[i] = pick(pool);
  if (op == OP_ITE) {
    args[0] = random_atom(pool, below(pool, 2));
    return make(pool, op, pool->width, 0, 3, args);
  }
  if (op == OP_ROTATE_LEFT || op == OP_ROTATE_RIGHT)
    return make(pool, op, pool->width, below(pool, 2 * pool->width), 1, args);
  if (op == OP_BV_NOT || op == OP_BV_NEG)
    return make(pool, op, pool->width, 0, 1, args);
  const bool associative =
      op == OP_BV_ADD || op == OP_BV_MUL || (op >= OP_BV_AND && op <= OP_BV_XOR);
  return make(pool, op, pool->width, 0, associative ? 2 + below(pool, 2) : 2, args);
}

static Pool random_pool(uint32_t round, uint32_t width, uint32_t size) {
  Pool pool = {.terms = terms_new(), .seed = (uint64_t)round << 32, .width = width};
  pool.arithmetic = !below(&pool, 3);
  while (pool.count < size) {
    Pair next;
    if (pool.count < VALUES)
      next.raw = next.normal = random_value(&pool);
    else if (pool.count < VALUES + WORDS)
      next.raw = next.normal = pool.words[pool.count - VALUES] = declare_word(pool.terms, width);
    else
      next = random_term(&pool);
    pool.made[pool.count++] = next;
  }
  return pool;
}

static void random_values(Pool *pool, Term *values) {
  for (int i = 0; i < WORDS; i++)
    values[i] = i && !below(pool, 4) ? values[i - 1] : random_value(pool);
}

static Term value_at(Pool *pool, Term term, const Term *values) {
  return evaluate_at(pool->terms, term, pool->words, values, WORDS);
}

static void check_pair(Pool *pool, Pair pair) {
  Term values[WORDS];
  random_values(pool, values);
  const Term expected = value_at(pool, pair.raw, values);
  assert_int_equal(value_at(pool, pair.normal, values), expected);
  const Pair equal = make(pool, OP_EQ, 0, 0, 2, (Pair[]){pair, {expected, expected}});
  assert_int_equal(value_at(pool, equal.normal, values), TERM_TRUE);
}

static void rewriting_keeps_values(void **state) {
  (void)state;
  for (uint32_t round = 0; round < 1500; round++) {
    Pool pool = random_pool(round, widths[round % COUNT_OF(widths)], POOL);
    for (uint32_t i = WORDS + VALUES; i < POOL; i++) {
      check_pair(&pool, pool.made[i]);
      check_pair(&pool, random_atom(&pool, i % 2));
    }
    terms_free(pool.terms);
  }
}

static bool anything(void *context, Term constant) {
  (void)context;
  (void)constant;
  return true;
}

static void solutions_are_equivalent(void **state) {
  (void)state;
  uint32_t solved = 0;
  for (uint32_t round = 0; round < 3000; round++) {
    Pool pool = random_pool(round, 1 + round % 3, WORDS + VALUES + 3);
    const Term equality = random_atom(&pool, true).normal;
    const uint32_t symbols = pool.terms->symbols.size;
    Term constant = NO_TERM;
    Term definition = NO_TERM;
    if (solve_bitvec_eq(pool.terms, equality, anything, NULL, &constant, &definition) &&
        pool.terms->symbols.size == symbols) {
      solved++;
      for (int sample = 0; sample < 8; sample++) {
        Term values[WORDS];
        random_values(&pool, values);
        const bool holds = value_at(&pool, constant, values) == value_at(&pool, definition, values);
        assert_int_equal(value_at(&pool, equality, values), term_bool(holds));
      }
    }
    terms_free(pool.terms);
  }
  assert_true(solved > 300);
}

static void check_in_scope(Pool *pool, Solver *solver, Term term) {
  Term values[WORDS];
  Term pins[2 * WORDS];
  random_values(pool, values);
  for (size_t i = 0; i < WORDS; i++)
    pin(pool->terms, pool->words[i], values[i], pins + 2 * i);
  const Term right = raw_binary(pool->terms, OP_EQ, term, value_at(pool, term, values));
  const Term wrong = raw_not(pool->terms, right);
  solver_push(solver);
  for (size_t i = 0; i < COUNT_OF(pins); i++)
    solver_assert(solver, pins[i], false);
  assert_int_equal(solver_check(solver, &wrong, 1), VERDICT_UNSAT);
  assert_int_equal(solver_check(solver, &right, 1), VERDICT_SAT);
  solver_pop(solver, 1);
}

static void circuits_compute_values(void **state) {
  (void)state;
  for (uint32_t round = 0; round < 130; round++) {
    Pool pool = random_pool(round, widths[round % COUNT_OF(widths)], WORDS + VALUES + 6);
    Budget budget = {0};
    Solver *solver = solver_new(pool.terms, &budget);
    for (int i = 0; i < 2; i++) {
      check_in_scope(&pool, solver, pick(&pool).raw);
      check_in_scope(&pool, solver, random_atom(&pool, i).raw);
    }
    solver_free(solver);
    terms_free(pool.terms);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rewriting_keeps_values),
      cmocka_unit_test(solutions_are_equivalent),
      cmocka_unit_test(circuits_compute_values),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
