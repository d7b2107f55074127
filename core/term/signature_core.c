/* Sort rules for the Boolean connectives, equality and arithmetic. */
#include "term/numeral.h"
#include "term/signature_rules.h"

/* (< a b c) is (and (< a b) (< b c)). */
static Term chain(SortCheck *call) {
  if (call->arity == 2)
    return call_make(call, SORT_BOOL, 0);
  for (uint32_t i = 0; i + 1 < call->arity; i++)
    call->args[i] = term_make(call->terms, call->signature->op, SORT_BOOL, 0, 2, call->args + i);
  return term_make(call->terms, OP_AND, SORT_BOOL, 0, call->arity - 1, call->args);
}

Term sort_rule_truth(SortCheck *call) {
  return term_bool(call->signature->op == OP_TRUE);
}

Term sort_rule_not(SortCheck *call) {
  return call_expect(call, 0, SORT_BOOL) ? call_make(call, SORT_BOOL, 0) : NO_TERM;
}

Term sort_rule_junction(SortCheck *call) {
  if (!call_expect_all(call, SORT_BOOL))
    return NO_TERM;
  if (!call->arity)
    return term_bool(call->signature->op == OP_AND);
  return call->arity == 1 ? call->args[0] : call_make(call, SORT_BOOL, 0);
}

Term sort_rule_xor(SortCheck *call) {
  return call_expect_all(call, SORT_BOOL) ? call_fold(call) : NO_TERM;
}

Term sort_rule_implies(SortCheck *call) {
  if (!call_expect_all(call, SORT_BOOL))
    return NO_TERM;
  for (uint32_t i = 0; i + 1 < call->arity; i++)
    call->args[i] = term_make(call->terms, OP_NOT, SORT_BOOL, 0, 1, call->args + i);
  return call_make(call, SORT_BOOL, 0);
}

Term sort_rule_iff(SortCheck *call) {
  return call_expect_all(call, SORT_BOOL) ? chain(call) : NO_TERM;
}

Term sort_rule_equal(SortCheck *call) {
  return call_expect_alike(call, 0) ? chain(call) : NO_TERM;
}

Term sort_rule_distinct(SortCheck *call) {
  if (call->arity == 1)
    return TERM_TRUE;
  return call_expect_alike(call, 0) ? call_make(call, SORT_BOOL, 0) : NO_TERM;
}

Term sort_rule_ite(SortCheck *call) {
  if (!call_expect(call, 0, SORT_BOOL) || !call_expect_alike(call, 1))
    return NO_TERM;
  return call_make(call, call_sort(call, 1), 0);
}

static bool expect_numbers(SortCheck *call) {
  if (sort_is_numeric(call_sort(call, 0)))
    return call_expect_alike(call, 0);
  call_refuse(call, MISMATCH_ARGUMENT, 0, "Int or Real");
  return false;
}

Term sort_rule_sum(SortCheck *call) {
  if (!expect_numbers(call))
    return NO_TERM;
  return call->arity == 1 ? call->args[0] : call_make(call, call_sort(call, 0), 0);
}

Term sort_rule_minus(SortCheck *call) {
  if (!expect_numbers(call))
    return NO_TERM;
  const Op op = call->arity == 1 ? OP_NEG : OP_SUB;
  return term_make(call->terms, op, call_sort(call, 0), 0, call->arity, call->args);
}

Term sort_rule_divide(SortCheck *call) {
  return call_expect_all(call, SORT_REAL) ? call_fold(call) : NO_TERM;
}

Term sort_rule_integer_division(SortCheck *call) {
  return call_expect_all(call, SORT_INT) ? call_fold(call) : NO_TERM;
}

Term sort_rule_abs(SortCheck *call) {
  return expect_numbers(call) ? call_make(call, call_sort(call, 0), 0) : NO_TERM;
}

Term sort_rule_compare(SortCheck *call) {
  return expect_numbers(call) ? chain(call) : NO_TERM;
}

Term sort_rule_to_real(SortCheck *call) {
  return expect_numbers(call) ? term_coerce(call->terms, call->args[0], SORT_REAL) : NO_TERM;
}

Term sort_rule_from_real(SortCheck *call) {
  if (!call_expect(call, 0, SORT_REAL))
    return NO_TERM;
  return call_make(call, call->signature->op == OP_TO_INT ? SORT_INT : SORT_BOOL, 0);
}

Term sort_rule_divisible(SortCheck *call) {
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
