/* Every operator, on every argument of one to four bits, against the reference. */
#include "fixture.h"
#include "reference.h"
#include "theory/bitvec/evaluate.h"

enum { MAX_WIDTH = 4 };

typedef struct Case {
  Terms *terms;
  Solver *solver;
  Application application; /* without its arguments */
  Term words[2];
  Term values[2];
  Term expected;
} Case;

typedef void Check(const Case *);

static Application applied(const Case *c, const Term *args) {
  Application application = c->application;
  application.args = args;
  return application;
}

static void check_all_arguments(Case *c, Check *check, int width) {
  const Application a = c->application;
  const int result_width = (int)sort_info(c->terms, a.sort)->width;
  Budget budget = {0};
  c->solver = solver_new(c->terms, &budget);
  for (int s = 0; s < 1 << width; s++) {
    for (int t = 0; t < (a.arity == 2 ? 1 << width : 1); t++) {
      const int result = reference(a.op, (int)a.payload, s, t, width);
      c->values[0] = term_bitvec_from_uint(c->terms, width, s);
      c->values[1] = term_bitvec_from_uint(c->terms, width, t);
      c->expected = result_width
                        ? term_bitvec_from_uint(c->terms, result_width, wrap(result, result_width))
                        : term_bool(result);
      check(c);
    }
  }
  solver_free(c->solver);
}

/* The width of an application, 0 for a formula and -1 where the indices do not fit. */
static int result_width_of(Op op, int index, int kept, int width) {
  if (op == OP_EXTRACT)
    return index + kept <= width ? kept : -1;
  if (kept > 1)
    return -1;
  if (op == OP_REPEAT)
    return index ? index * width : -1;
  if (op == OP_ZERO_EXTEND || op == OP_SIGN_EXTEND)
    return width + index;
  if (op == OP_ROTATE_LEFT || op == OP_ROTATE_RIGHT)
    return width;
  if (index)
    return -1;
  if (op == OP_BV_COMP || op == OP_BV_REDAND || op == OP_BV_REDOR)
    return 1;
  if (op == OP_CONCAT)
    return 2 * width;
  return op == OP_EQ || op >= OP_BV_ULT ? 0 : width;
}

static bool is_unary(Op op) {
  return (op >= OP_EXTRACT && op <= OP_BV_NOT) || op == OP_BV_REDAND || op == OP_BV_REDOR ||
         op == OP_BV_NEG || op == OP_BV_NEGO;
}

static void check_operator(Check *check, Op op) {
  for (int width = 1; width <= MAX_WIDTH; width++) {
    Case c = {.terms = terms_new()};
    c.words[0] = declare_word(c.terms, width);
    c.words[1] = declare_word(c.terms, width);
    for (int index = 0; index <= MAX_WIDTH + 1; index++) {
      for (int kept = 1; kept <= width; kept++) {
        const int result_width = result_width_of(op, index, kept, width);
        if (result_width < 0)
          continue;
        const Sort sort = result_width ? sort_bitvec(c.terms, result_width) : SORT_BOOL;
        c.application = (Application){op, sort, index, is_unary(op) ? 1 : 2, NULL};
        check_all_arguments(&c, check, width);
      }
    }
    terms_free(c.terms);
  }
}

static void check_operators(Check *check) {
  for (Op op = OP_NONE; op < (Op)OP_COUNT; op++)
    if (op_theory(op) == THEORY_BITVEC && op != OP_BV_CONSTANT)
      check_operator(check, op);
}

static void check_evaluator(const Case *c) {
  assert_int_equal(evaluate_bitvec(c->terms, applied(c, c->values)), c->expected);
}

static void check_rewritten(const Case *c, Term a, Term b) {
  const Term normal = rewrite(c->terms, applied(c, (Term[]){a, b}));
  assert_int_equal(evaluate_at(c->terms, normal, c->words, c->values, 2), c->expected);
}

static void check_rewriter(const Case *c) {
  assert_int_equal(rewrite(c->terms, applied(c, c->values)), c->expected);
  check_rewritten(c, c->words[0], c->words[1]);
  check_rewritten(c, c->words[0], c->values[1]);
  check_rewritten(c, c->values[0], c->words[1]);
  if (c->values[0] == c->values[1])
    check_rewritten(c, c->words[0], c->words[0]);
}

/* The circuit must allow the expected result, and no other. */
static void check_circuit(const Case *c, Term a, Term b) {
  Term assumptions[5];
  pin(c->terms, c->words[0], c->values[0], assumptions);
  pin(c->terms, c->words[1], c->values[1], assumptions + 2);
  const Term result = rewrite_keep(c->terms, applied(c, (Term[]){a, b}));
  assumptions[4] = raw_binary(c->terms, OP_EQ, result, c->expected);
  assert_int_equal(solver_check(c->solver, assumptions, 5), VERDICT_SAT);
  assumptions[4] = raw_not(c->terms, assumptions[4]);
  assert_int_equal(solver_check(c->solver, assumptions, 5), VERDICT_UNSAT);
}

static void check_blaster(const Case *c) {
  check_circuit(c, c->words[0], c->words[1]);
  check_circuit(c, c->words[0], c->values[1]);
}

static void evaluator_agrees(void **state) {
  (void)state;
  check_operators(check_evaluator);
}

static void rewriter_agrees(void **state) {
  (void)state;
  check_operators(check_rewriter);
  check_operator(check_rewriter, OP_EQ);
}

static void blaster_agrees(void **state) {
  (void)state;
  check_operators(check_blaster);
  check_operator(check_blaster, OP_EQ);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(evaluator_agrees),
      cmocka_unit_test(rewriter_agrees),
      cmocka_unit_test(blaster_agrees),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
