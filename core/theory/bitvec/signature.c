/* Sort rules for bit-vectors. */
#include "term/signature_rules.h"

static bool expect_same_width(SortCheck *call) {
  return call_expect_kind(call, 0, KIND_BITVEC) && call_expect_all(call, call_sort(call, 0));
}

static uint64_t first_width(const SortCheck *call) {
  return term_width(call->terms, call->args[0]);
}

static Term make_of_width(SortCheck *call, uint64_t width, uint32_t payload) {
  if (width > call->max_width)
    return call_refuse(call, MISMATCH_WIDTH, 0, NULL);
  return call_make(call, sort_bitvec(call->terms, (uint32_t)width), payload);
}

Term sort_rule_concat(SortCheck *call) {
  uint64_t width = 0;
  for (uint32_t i = 0; i < call->arity; i++) {
    if (!call_expect_kind(call, i, KIND_BITVEC))
      return NO_TERM;
    width += term_width(call->terms, call->args[i]);
  }
  return call->arity == 1 ? call->args[0] : make_of_width(call, width, 0);
}

Term sort_rule_extract(SortCheck *call) {
  const uint32_t high = call->indices[0];
  const uint32_t low = call->indices[1];
  if (!expect_same_width(call))
    return NO_TERM;
  if (low > high)
    return call_refuse(call, MISMATCH_INDEX, 0, "its higher index first");
  if (high >= first_width(call))
    return call_refuse(call, MISMATCH_INDEX, 0, "indices below the width of its argument");
  return make_of_width(call, (uint64_t)high - low + 1, low);
}

Term sort_rule_repeat(SortCheck *call) {
  if (!expect_same_width(call))
    return NO_TERM;
  if (!call->indices[0])
    return call_refuse(call, MISMATCH_INDEX, 0, "a positive index");
  return make_of_width(call, first_width(call) * call->indices[0], call->indices[0]);
}

Term sort_rule_extend(SortCheck *call) {
  if (!expect_same_width(call))
    return NO_TERM;
  return make_of_width(call, first_width(call) + call->indices[0], call->indices[0]);
}

Term sort_rule_rotate(SortCheck *call) {
  if (!expect_same_width(call))
    return NO_TERM;
  return call_make(call, call_sort(call, 0), (uint32_t)(call->indices[0] % first_width(call)));
}

Term sort_rule_bits_nary(SortCheck *call) {
  if (!expect_same_width(call))
    return NO_TERM;
  return call->arity == 1 ? call->args[0] : call_make(call, call_sort(call, 0), 0);
}

Term sort_rule_bits_left(SortCheck *call) {
  if (!expect_same_width(call))
    return NO_TERM;
  return call->arity == 1 ? call_make(call, call_sort(call, 0), 0) : call_fold(call);
}

Term sort_rule_bits_to_bit(SortCheck *call) {
  return expect_same_width(call) ? make_of_width(call, 1, 0) : NO_TERM;
}

Term sort_rule_bits_to_bool(SortCheck *call) {
  return expect_same_width(call) ? call_make(call, SORT_BOOL, 0) : NO_TERM;
}
