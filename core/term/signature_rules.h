/* The rules that the table of signatures names, and what they share. */
#ifndef DECORUM_TERM_SIGNATURE_RULES_H
#define DECORUM_TERM_SIGNATURE_RULES_H

#include "term/signature.h"

typedef Term SortRule(SortCheck *call);

SortRule sort_rule_truth, sort_rule_not, sort_rule_junction, sort_rule_xor, sort_rule_implies,
    sort_rule_iff, sort_rule_equal, sort_rule_distinct, sort_rule_ite;
SortRule sort_rule_sum, sort_rule_minus, sort_rule_divide, sort_rule_integer_division,
    sort_rule_abs, sort_rule_compare, sort_rule_to_real, sort_rule_from_real, sort_rule_divisible;
SortRule sort_rule_concat, sort_rule_extract, sort_rule_repeat, sort_rule_extend, sort_rule_rotate,
    sort_rule_bits_nary, sort_rule_bits_left, sort_rule_bits_to_bit, sort_rule_bits_to_bool;
SortRule sort_rule_select, sort_rule_store, sort_rule_const_array, sort_rule_empty,
    sort_rule_singleton, sort_rule_insert, sort_rule_combine, sort_rule_member, sort_rule_included,
    sort_rule_bag, sort_rule_order, sort_rule_lattice, sort_rule_lattice_bound;

static inline Sort call_sort(const SortCheck *call, uint32_t position) {
  return term_sort(call->terms, call->args[position]);
}

/* The call's operator over all its arguments. */
static inline Term call_make(const SortCheck *call, Sort sort, uint32_t payload) {
  return term_make(call->terms, call->signature->op, sort, payload, call->arity, call->args);
}

/* The call's operator as a binary one, associated to the left. */
Term call_fold(const SortCheck *call);

/* Records a mismatch, and returns NO_TERM. */
Term call_refuse(SortCheck *call, Mismatch mismatch, uint32_t position, const char *phrase);

/* Each checks arguments, coerces them, and records a mismatch if it returns false. */
bool call_expect(SortCheck *call, uint32_t position, Sort sort);
bool call_expect_all(SortCheck *call, Sort sort);
bool call_expect_kind(SortCheck *call, uint32_t position, SortKind kind);

/* The arguments from `first` on get one sort. */
bool call_expect_alike(SortCheck *call, uint32_t first);

/* What a sort of that kind is called in a message: "an array". */
const char *sort_kind_phrase(SortKind kind);

#endif
