/* Sort rules for arrays, sets, bags, orders and lattices. */
#include "term/signature_rules.h"

static SortKind collection_kind(const SortCheck *call) {
  return op_theory(call->signature->op) == THEORY_SET ? KIND_SET : KIND_BAG;
}

static bool expect_ascribed(SortCheck *call, SortKind kind) {
  if (call->ascribed && sort_kind(call->terms, call->ascribed) == kind)
    return true;
  call_refuse(call, MISMATCH_ASCRIPTION, 0, sort_kind_phrase(kind));
  return false;
}

static Sort index_sort_at(const SortCheck *call, uint32_t position) {
  return sort_info(call->terms, call_sort(call, position))->index;
}

static Sort cell_sort_at(const SortCheck *call, uint32_t position) {
  return sort_info(call->terms, call_sort(call, position))->cell;
}

static bool expect_array_and_index(SortCheck *call) {
  return call_expect_kind(call, 0, KIND_ARRAY) && call_expect(call, 1, index_sort_at(call, 0));
}

Term sort_rule_select(SortCheck *call) {
  return expect_array_and_index(call) ? call_make(call, cell_sort_at(call, 0), 0) : NO_TERM;
}

Term sort_rule_store(SortCheck *call) {
  if (!expect_array_and_index(call) || !call_expect(call, 2, cell_sort_at(call, 0)))
    return NO_TERM;
  return call_make(call, call_sort(call, 0), 0);
}

Term sort_rule_const_array(SortCheck *call) {
  if (!expect_ascribed(call, KIND_ARRAY) ||
      !call_expect(call, 0, sort_info(call->terms, call->ascribed)->cell))
    return NO_TERM;
  return call_make(call, call->ascribed, 0);
}

Term sort_rule_empty(SortCheck *call) {
  return expect_ascribed(call, collection_kind(call)) ? call_make(call, call->ascribed, 0)
                                                      : NO_TERM;
}

Term sort_rule_singleton(SortCheck *call) {
  return call_make(call, sort_set(call->terms, call_sort(call, 0)), 0);
}

Term sort_rule_insert(SortCheck *call) {
  const uint32_t last = call->arity - 1;
  if (!call_expect_kind(call, last, KIND_SET))
    return NO_TERM;
  for (uint32_t i = 0; i < last; i++)
    if (!call_expect(call, i, index_sort_at(call, last)))
      return NO_TERM;
  const Sort sort = call_sort(call, last);
  for (uint32_t i = 0; i < last; i++)
    call->args[i] = term_make(call->terms, OP_SET_SINGLETON, sort, 0, 1, call->args + i);
  return call_fold(call);
}

static bool expect_collections(SortCheck *call) {
  return call_expect_kind(call, 0, collection_kind(call)) && call_expect_alike(call, 0);
}

Term sort_rule_combine(SortCheck *call) {
  return expect_collections(call) ? call_fold(call) : NO_TERM;
}

Term sort_rule_included(SortCheck *call) {
  return expect_collections(call) ? call_make(call, SORT_BOOL, 0) : NO_TERM;
}

Term sort_rule_member(SortCheck *call) {
  if (!call_expect_kind(call, 1, collection_kind(call)) ||
      !call_expect(call, 0, index_sort_at(call, 1)))
    return NO_TERM;
  return call_make(call, call->signature->op == OP_BAG_COUNT ? SORT_INT : SORT_BOOL, 0);
}

Term sort_rule_bag(SortCheck *call) {
  if (!call_expect(call, 1, SORT_INT))
    return NO_TERM;
  return call_make(call, sort_bag(call->terms, call_sort(call, 0)), 0);
}

Term sort_rule_order(SortCheck *call) {
  return call_expect_alike(call, 0) ? call_make(call, SORT_BOOL, call->indices[0]) : NO_TERM;
}

Term sort_rule_lattice(SortCheck *call) {
  if (!call_expect_kind(call, 0, KIND_DECLARED) || !call_expect_alike(call, 0))
    return NO_TERM;
  return call_fold(call);
}

Term sort_rule_lattice_bound(SortCheck *call) {
  return expect_ascribed(call, KIND_DECLARED) ? call_make(call, call->ascribed, 0) : NO_TERM;
}
