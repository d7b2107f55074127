/* The connectives, equality, and the sorts that need no solver: Bool and the declared ones. */
#include "model/domain.h"
#include "term/signature_rules.h"

static Term check_truth(SortCheck *call) {
  return term_bool(call->signature->op == OP_TRUE);
}

static Term check_not(SortCheck *call) {
  return call_expect(call, 0, SORT_BOOL) ? call_make(call, SORT_BOOL, 0) : NO_TERM;
}

static Term check_junction(SortCheck *call) {
  if (!call_expect_all(call, SORT_BOOL))
    return NO_TERM;
  if (!call->arity)
    return term_bool(call->signature->op == OP_AND);
  return call->arity == 1 ? call->args[0] : call_make(call, SORT_BOOL, 0);
}

static Term check_xor(SortCheck *call) {
  return call_expect_all(call, SORT_BOOL) ? call_fold(call) : NO_TERM;
}

static Term check_implies(SortCheck *call) {
  if (!call_expect_all(call, SORT_BOOL))
    return NO_TERM;
  for (uint32_t i = 0; i + 1 < call->arity; i++)
    call->args[i] = term_make(call->terms, OP_NOT, SORT_BOOL, 0, 1, call->args + i);
  return call_make(call, SORT_BOOL, 0);
}

static Term check_iff(SortCheck *call) {
  return call_expect_all(call, SORT_BOOL) ? call_chain(call) : NO_TERM;
}

static Term check_equal(SortCheck *call) {
  return call_expect_alike(call, 0) ? call_chain(call) : NO_TERM;
}

static Term check_distinct(SortCheck *call) {
  if (call->arity == 1)
    return TERM_TRUE;
  return call_expect_alike(call, 0) ? call_make(call, SORT_BOOL, 0) : NO_TERM;
}

static Term check_ite(SortCheck *call) {
  if (!call_expect(call, 0, SORT_BOOL) || !call_expect_alike(call, 1))
    return NO_TERM;
  return call_make(call, call_sort(call, 1), 0);
}

static const Signature signatures[] = {
    {"true", OP_TRUE, 0, 0, 0, check_truth},
    {"false", OP_FALSE, 0, 0, 0, check_truth},
    {"not", OP_NOT, 0, 1, 1, check_not},
    {"and", OP_AND, 0, 0, ANY_ARITY, check_junction},
    {"or", OP_OR, 0, 0, ANY_ARITY, check_junction},
    {"xor", OP_XOR, 0, 1, ANY_ARITY, check_xor},
    {"=>", OP_OR, 0, 2, ANY_ARITY, check_implies},
    {"implies", OP_OR, 0, 2, ANY_ARITY, check_implies},
    {"=", OP_EQ, 0, 2, ANY_ARITY, check_equal},
    {"iff", OP_EQ, 0, 2, ANY_ARITY, check_iff},
    {"distinct", OP_DISTINCT, 0, 1, ANY_ARITY, check_distinct},
    {"ite", OP_ITE, 0, 3, 3, check_ite},
    {0},
};

static uint64_t count_truths(Domains *domains, Sort sort) {
  (void)domains;
  (void)sort;
  return 2;
}

static Term truth(Domains *domains, Sort sort, uint64_t number) {
  (void)domains;
  (void)sort;
  return term_bool(number);
}

static Term element(Domains *domains, Sort sort, uint64_t number) {
  return term_element(domains->terms, sort, (uint32_t)number);
}

const SortClass bool_sorts = {
    .name = "Bool", .phrase = "Bool", .size = count_truths, .value = truth};

const SortClass declared_sorts = {
    .phrase = "a declared sort", .size = domain_given_size, .value = element};

const Theory core_theory = {
    .name = "equality",
    .signatures = signatures,
};
