/* Integers and reals: their language, and the descriptor. */
#include "term/numeral.h"
#include "term/signature_rules.h"
#include "theory/arith/arith.h"
#include "theory/arith/evaluate.h"
#include "theory/arith/rewrite.h"

static bool expect_numbers(SortCheck *call) {
  if (sort_is_numeric(call_sort(call, 0)))
    return call_expect_alike(call, 0);
  call_refuse(call, MISMATCH_ARGUMENT, 0, "Int or Real");
  return false;
}

static Term check_sum(SortCheck *call) {
  if (!expect_numbers(call))
    return NO_TERM;
  return call->arity == 1 ? call->args[0] : call_make(call, call_sort(call, 0), 0);
}

static Term check_minus(SortCheck *call) {
  if (!expect_numbers(call))
    return NO_TERM;
  const Op op = call->arity == 1 ? OP_NEG : OP_SUB;
  return term_make(call->terms, op, call_sort(call, 0), 0, call->arity, call->args);
}

static Term check_divide(SortCheck *call) {
  return call_expect_all(call, SORT_REAL) ? call_fold(call) : NO_TERM;
}

static Term check_integer_division(SortCheck *call) {
  return call_expect_all(call, SORT_INT) ? call_fold(call) : NO_TERM;
}

/* As in Z3: the result of `mod`, with the sign of the divisor. */
static Term check_rem(SortCheck *call) {
  Terms *terms = call->terms;
  const Term mod = check_integer_division(call);
  if (!mod)
    return NO_TERM;
  const Term sides[] = {call->args[1], term_integer(terms, SORT_INT, 0)};
  const Term negative = term_make(terms, OP_LT, SORT_BOOL, 0, 2, sides);
  const Term negated = term_make(terms, OP_NEG, SORT_INT, 0, 1, &mod);
  return term_make(terms, OP_ITE, SORT_INT, 0, 3, (Term[]){negative, negated, mod});
}

static Term check_abs(SortCheck *call) {
  return expect_numbers(call) ? call_make(call, call_sort(call, 0), 0) : NO_TERM;
}

static Term check_compare(SortCheck *call) {
  return expect_numbers(call) ? call_chain(call) : NO_TERM;
}

static Term check_to_real(SortCheck *call) {
  return expect_numbers(call) ? term_coerce(call->terms, call->args[0], SORT_REAL) : NO_TERM;
}

static Term check_from_real(SortCheck *call) {
  if (!call_expect(call, 0, SORT_REAL))
    return NO_TERM;
  return call_make(call, call->signature->op == OP_TO_INT ? SORT_INT : SORT_BOOL, 0);
}

static Term check_divisible(SortCheck *call) {
  Terms *terms = call->terms;
  const Term divisor = call->indices[0];
  if (!term_numeral_sign(terms, divisor))
    return call_refuse(call, MISMATCH_INDEX, 0, "a positive index");
  if (!call_expect(call, 0, SORT_INT))
    return NO_TERM;
  const Term remainder = term_make(terms, OP_MOD, SORT_INT, 0, 2, (Term[]){call->args[0], divisor});
  const Term zero = term_integer(terms, SORT_INT, 0);
  return term_make(terms, OP_EQ, SORT_BOOL, 0, 2, (Term[]){remainder, zero});
}

static const Signature signatures[] = {
    {"+", OP_ADD, 0, 1, ANY_ARITY, check_sum},
    {"*", OP_MUL, 0, 1, ANY_ARITY, check_sum},
    {"-", OP_SUB, 0, 1, ANY_ARITY, check_minus},
    {"/", OP_DIVIDE, 0, 2, ANY_ARITY, check_divide},
    {"div", OP_DIV, 0, 2, ANY_ARITY, check_integer_division},
    {"mod", OP_MOD, 0, 2, 2, check_integer_division},
    {"rem", OP_MOD, 0, 2, 2, check_rem},
    {"abs", OP_ABS, 0, 1, 1, check_abs},
    {"<=", OP_LE, 0, 2, ANY_ARITY, check_compare},
    {"<", OP_LT, 0, 2, ANY_ARITY, check_compare},
    {">=", OP_GE, 0, 2, ANY_ARITY, check_compare},
    {">", OP_GT, 0, 2, ANY_ARITY, check_compare},
    {"to_real", OP_TO_REAL, 0, 1, 1, check_to_real},
    {"to_int", OP_TO_INT, 0, 1, 1, check_from_real},
    {"is_int", OP_IS_INT, 0, 1, 1, check_from_real},
    {"divisible", OP_MOD, 1, 1, 1, check_divisible},
    {0},
};

static Term numeral(Domains *domains, Sort sort, uint64_t number) {
  return term_integer(domains->terms, sort, (int64_t)number);
}

/* A division may be by zero. */
static uint64_t open_key(const Terms *terms, Term term) {
  const TermInfo *info = term_info(terms, term);
  if (info->op != OP_DIVIDE && info->op != OP_DIV && info->op != OP_MOD)
    return 0;
  const bool defined =
      term_is_numeral(terms, info->args[1]) && term_numeral_sign(terms, info->args[1]);
  return defined ? 0 : map_pair(OP_DIV, 0);
}

const SortClass int_sorts = {
    .name = "Int", .phrase = "Int", .theory = THEORY_ARITH, .element = true, .value = numeral};

const SortClass real_sorts = {
    .name = "Real", .phrase = "Real", .theory = THEORY_ARITH, .element = true, .value = numeral};

const Theory arith_theory = {
    .name = "arithmetic",
    .signatures = signatures,
    .rewrite = rewrite_arith,
    .rewrite_equal = rewrite_arith_eq,
    .semantics = &arith_semantics,
    .solver = &arith_solver,
    .open_key = open_key,
    .preprocessor = &arith_preprocessor,
};
