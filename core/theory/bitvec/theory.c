/* Bit-vectors: their language, and the descriptor. */
#include "term/bitvec_constant.h"
#include "term/signature_rules.h"
#include "theory/bitvec/bitvec.h"
#include "theory/bitvec/evaluate.h"
#include "theory/bitvec/rewrite.h"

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

static Term check_concat(SortCheck *call) {
  uint64_t width = 0;
  for (uint32_t i = 0; i < call->arity; i++) {
    if (!call_expect_kind(call, i, KIND_BITVEC))
      return NO_TERM;
    width += term_width(call->terms, call->args[i]);
  }
  return call->arity == 1 ? call->args[0] : make_of_width(call, width, 0);
}

static Term check_extract(SortCheck *call) {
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

static Term check_repeat(SortCheck *call) {
  if (!expect_same_width(call))
    return NO_TERM;
  if (!call->indices[0])
    return call_refuse(call, MISMATCH_INDEX, 0, "a positive index");
  return make_of_width(call, first_width(call) * call->indices[0], call->indices[0]);
}

static Term check_extend(SortCheck *call) {
  if (!expect_same_width(call))
    return NO_TERM;
  return make_of_width(call, first_width(call) + call->indices[0], call->indices[0]);
}

static Term check_rotate(SortCheck *call) {
  if (!expect_same_width(call))
    return NO_TERM;
  return call_make(call, call_sort(call, 0), (uint32_t)(call->indices[0] % first_width(call)));
}

static Term check_bits_nary(SortCheck *call) {
  if (!expect_same_width(call))
    return NO_TERM;
  return call->arity == 1 ? call->args[0] : call_make(call, call_sort(call, 0), 0);
}

static Term check_bits_left(SortCheck *call) {
  if (!expect_same_width(call))
    return NO_TERM;
  return call->arity == 1 ? call_make(call, call_sort(call, 0), 0) : call_fold(call);
}

static Term check_bits_to_bit(SortCheck *call) {
  return expect_same_width(call) ? make_of_width(call, 1, 0) : NO_TERM;
}

static Term check_bits_to_bool(SortCheck *call) {
  return expect_same_width(call) ? call_make(call, SORT_BOOL, 0) : NO_TERM;
}

static const Signature signatures[] = {
    {"concat", OP_CONCAT, 0, 1, ANY_ARITY, check_concat},
    {"extract", OP_EXTRACT, 2, 1, 1, check_extract},
    {"repeat", OP_REPEAT, 1, 1, 1, check_repeat},
    {"zero_extend", OP_ZERO_EXTEND, 1, 1, 1, check_extend},
    {"sign_extend", OP_SIGN_EXTEND, 1, 1, 1, check_extend},
    {"rotate_left", OP_ROTATE_LEFT, 1, 1, 1, check_rotate},
    {"rotate_right", OP_ROTATE_RIGHT, 1, 1, 1, check_rotate},
    {"bvand", OP_BV_AND, 0, 1, ANY_ARITY, check_bits_nary},
    {"bvor", OP_BV_OR, 0, 1, ANY_ARITY, check_bits_nary},
    {"bvxor", OP_BV_XOR, 0, 1, ANY_ARITY, check_bits_nary},
    {"bvadd", OP_BV_ADD, 0, 1, ANY_ARITY, check_bits_nary},
    {"bvmul", OP_BV_MUL, 0, 1, ANY_ARITY, check_bits_nary},
    {"bvnot", OP_BV_NOT, 0, 1, 1, check_bits_left},
    {"bvneg", OP_BV_NEG, 0, 1, 1, check_bits_left},
    {"bvsub", OP_BV_SUB, 0, 2, ANY_ARITY, check_bits_left},
    {"bvxnor", OP_BV_XNOR, 0, 2, ANY_ARITY, check_bits_left},
    {"bvnand", OP_BV_NAND, 0, 2, 2, check_bits_left},
    {"bvnor", OP_BV_NOR, 0, 2, 2, check_bits_left},
    {"bvudiv", OP_BV_UDIV, 0, 2, 2, check_bits_left},
    {"bvurem", OP_BV_UREM, 0, 2, 2, check_bits_left},
    {"bvsdiv", OP_BV_SDIV, 0, 2, 2, check_bits_left},
    {"bvsrem", OP_BV_SREM, 0, 2, 2, check_bits_left},
    {"bvsmod", OP_BV_SMOD, 0, 2, 2, check_bits_left},
    {"bvshl", OP_BV_SHL, 0, 2, 2, check_bits_left},
    {"bvlshr", OP_BV_LSHR, 0, 2, 2, check_bits_left},
    {"bvashr", OP_BV_ASHR, 0, 2, 2, check_bits_left},
    {"bvcomp", OP_BV_COMP, 0, 2, 2, check_bits_to_bit},
    {"bvredand", OP_BV_REDAND, 0, 1, 1, check_bits_to_bit},
    {"bvredor", OP_BV_REDOR, 0, 1, 1, check_bits_to_bit},
    {"bvnego", OP_BV_NEGO, 0, 1, 1, check_bits_to_bool},
    {"bvult", OP_BV_ULT, 0, 2, 2, check_bits_to_bool},
    {"bvule", OP_BV_ULE, 0, 2, 2, check_bits_to_bool},
    {"bvugt", OP_BV_UGT, 0, 2, 2, check_bits_to_bool},
    {"bvuge", OP_BV_UGE, 0, 2, 2, check_bits_to_bool},
    {"bvslt", OP_BV_SLT, 0, 2, 2, check_bits_to_bool},
    {"bvsle", OP_BV_SLE, 0, 2, 2, check_bits_to_bool},
    {"bvsgt", OP_BV_SGT, 0, 2, 2, check_bits_to_bool},
    {"bvsge", OP_BV_SGE, 0, 2, 2, check_bits_to_bool},
    {"bvuaddo", OP_BV_UADDO, 0, 2, 2, check_bits_to_bool},
    {"bvsaddo", OP_BV_SADDO, 0, 2, 2, check_bits_to_bool},
    {"bvusubo", OP_BV_USUBO, 0, 2, 2, check_bits_to_bool},
    {"bvssubo", OP_BV_SSUBO, 0, 2, 2, check_bits_to_bool},
    {"bvumulo", OP_BV_UMULO, 0, 2, 2, check_bits_to_bool},
    {"bvsmulo", OP_BV_SMULO, 0, 2, 2, check_bits_to_bool},
    {"bvsdivo", OP_BV_SDIVO, 0, 2, 2, check_bits_to_bool},
    {0},
};

static bool print_head(const Terms *terms, Term term, Text *text) {
  const Op op = term_op(terms, term);
  const uint32_t width = term_width(terms, term);
  const uint32_t low = term_payload(terms, term);
  if (op == OP_EXTRACT)
    text_format(text, "(_ extract %u %u)", low + width - 1, low);
  if (op != OP_BV_CONSTANT)
    return op == OP_EXTRACT;
  text_add(text, "#b");
  char *digits = text_reserve(text, width);
  for (uint32_t i = 0; i < width; i++)
    digits[i] = term_bitvec_bit(terms, term, width - 1 - i) ? '1' : '0';
  text->size += width;
  return true;
}

static uint64_t count_words(Domains *domains, Sort sort) {
  return size_power(2, sort_info(domains->terms, sort)->width);
}

static Term word(Domains *domains, Sort sort, uint64_t number) {
  return term_bitvec_from_uint(domains->terms, sort_info(domains->terms, sort)->width, number);
}

const SortClass bitvec_sorts = {.name = "BitVec",
                                .phrase = "a bit-vector",
                                .theory = THEORY_BITVEC,
                                .element = true,
                                .indexed = true,
                                .size = count_words,
                                .value = word};

const Theory bitvec_theory = {
    .name = "bitvec",
    .flags = THEORY_IS_TOTAL,
    .signatures = signatures,
    .print_head = print_head,
    .rewrite = rewrite_bitvec,
    .rewrite_equal = rewrite_bitvec_eq,
    .rewrite_ite = rewrite_bitvec_ite,
    .semantics = &bitvec_semantics,
    .solver = &bitvec_solver,
    .preprocessor = &bitvec_preprocessor,
};
