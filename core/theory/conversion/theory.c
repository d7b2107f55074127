/* Conversions: their language, and the descriptor. */
#include "term/bitvec_constant.h"
#include "term/signature_rules.h"
#include "theory/conversion/conversion.h"
#include "theory/conversion/evaluate.h"

static Term check_unsigned(SortCheck *call) {
  return call_expect_kind(call, 0, KIND_BITVEC) ? call_make(call, SORT_INT, 0) : NO_TERM;
}

static Term check_signed(SortCheck *call) {
  Terms *terms = call->terms;
  const Term natural = check_unsigned(call);
  if (!natural)
    return NO_TERM;
  const uint32_t width = term_width(terms, call->args[0]);
  const Term sides[] = {call->args[0], term_bitvec_from_uint(terms, width, 0)};
  const Term negative = term_make(terms, OP_BV_SLT, SORT_BOOL, 0, 2, sides);
  const Term wrapped =
      term_make(terms, OP_SUB, SORT_INT, 0, 2, (Term[]){natural, term_power_of_two(terms, width)});
  return term_make(terms, OP_ITE, SORT_INT, 0, 3, (Term[]){negative, wrapped, natural});
}

static Term check_from_integer(SortCheck *call) {
  const uint32_t width = call->indices[0];
  if (!width)
    return call_refuse(call, MISMATCH_INDEX, 0, "a positive index");
  if (width > call->max_width)
    return call_refuse(call, MISMATCH_WIDTH, 0, NULL);
  return call_expect(call, 0, SORT_INT) ? call_make(call, sort_bitvec(call->terms, width), width)
                                        : NO_TERM;
}

static const Signature signatures[] = {
    {"ubv_to_int", OP_BV_TO_INT, 0, 1, 1, check_unsigned},
    {"bv2nat", OP_BV_TO_INT, 0, 1, 1, check_unsigned},
    {"bv2int", OP_BV_TO_INT, 0, 1, 1, check_unsigned},
    {"sbv_to_int", OP_BV_TO_INT, 0, 1, 1, check_signed},
    {"int_to_bv", OP_INT_TO_BV, 1, 1, 1, check_from_integer},
    {"int2bv", OP_INT_TO_BV, 1, 1, 1, check_from_integer},
    {"nat2bv", OP_INT_TO_BV, 1, 1, 1, check_from_integer},
    {0},
};

const Theory conversion_theory = {
    .name = "conversion",
    .flags = THEORY_IS_TOTAL,
    .signatures = signatures,
    .rewrite = rewrite_conversion,
    .semantics = &conversion_semantics,
    .solver = &conversion_solver,
};
