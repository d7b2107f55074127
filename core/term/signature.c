#include "term/numeral.h"
#include "term/signature_rules.h"

/* Name, operator, indices, fewest and most arguments, rule. */
static const Signature signatures[] = {
    {"true", OP_TRUE, 0, 0, 0, sort_rule_truth},
    {"false", OP_FALSE, 0, 0, 0, sort_rule_truth},
    {"not", OP_NOT, 0, 1, 1, sort_rule_not},
    {"and", OP_AND, 0, 0, ANY_ARITY, sort_rule_junction},
    {"or", OP_OR, 0, 0, ANY_ARITY, sort_rule_junction},
    {"xor", OP_XOR, 0, 1, ANY_ARITY, sort_rule_xor},
    {"=>", OP_OR, 0, 2, ANY_ARITY, sort_rule_implies},
    {"implies", OP_OR, 0, 2, ANY_ARITY, sort_rule_implies},
    {"=", OP_EQ, 0, 2, ANY_ARITY, sort_rule_equal},
    {"iff", OP_EQ, 0, 2, ANY_ARITY, sort_rule_iff},
    {"distinct", OP_DISTINCT, 0, 1, ANY_ARITY, sort_rule_distinct},
    {"ite", OP_ITE, 0, 3, 3, sort_rule_ite},

    {"+", OP_ADD, 0, 1, ANY_ARITY, sort_rule_sum},
    {"*", OP_MUL, 0, 1, ANY_ARITY, sort_rule_sum},
    {"-", OP_SUB, 0, 1, ANY_ARITY, sort_rule_minus},
    {"/", OP_DIVIDE, 0, 2, ANY_ARITY, sort_rule_divide},
    {"div", OP_DIV, 0, 2, ANY_ARITY, sort_rule_integer_division},
    {"mod", OP_MOD, 0, 2, 2, sort_rule_integer_division},
    {"abs", OP_ABS, 0, 1, 1, sort_rule_abs},
    {"<=", OP_LE, 0, 2, ANY_ARITY, sort_rule_compare},
    {"<", OP_LT, 0, 2, ANY_ARITY, sort_rule_compare},
    {">=", OP_GE, 0, 2, ANY_ARITY, sort_rule_compare},
    {">", OP_GT, 0, 2, ANY_ARITY, sort_rule_compare},
    {"to_real", OP_TO_REAL, 0, 1, 1, sort_rule_to_real},
    {"to_int", OP_TO_INT, 0, 1, 1, sort_rule_from_real},
    {"is_int", OP_IS_INT, 0, 1, 1, sort_rule_from_real},
    {"divisible", OP_MOD, 1, 1, 1, sort_rule_divisible},

    {"select", OP_SELECT, 0, 2, 2, sort_rule_select},
    {"store", OP_STORE, 0, 3, 3, sort_rule_store},
    {"const", OP_CONST_ARRAY, 0, 1, 1, sort_rule_const_array},

    {"concat", OP_CONCAT, 0, 1, ANY_ARITY, sort_rule_concat},
    {"extract", OP_EXTRACT, 2, 1, 1, sort_rule_extract},
    {"repeat", OP_REPEAT, 1, 1, 1, sort_rule_repeat},
    {"zero_extend", OP_ZERO_EXTEND, 1, 1, 1, sort_rule_extend},
    {"sign_extend", OP_SIGN_EXTEND, 1, 1, 1, sort_rule_extend},
    {"rotate_left", OP_ROTATE_LEFT, 1, 1, 1, sort_rule_rotate},
    {"rotate_right", OP_ROTATE_RIGHT, 1, 1, 1, sort_rule_rotate},
    {"bvand", OP_BV_AND, 0, 1, ANY_ARITY, sort_rule_bits_nary},
    {"bvor", OP_BV_OR, 0, 1, ANY_ARITY, sort_rule_bits_nary},
    {"bvxor", OP_BV_XOR, 0, 1, ANY_ARITY, sort_rule_bits_nary},
    {"bvadd", OP_BV_ADD, 0, 1, ANY_ARITY, sort_rule_bits_nary},
    {"bvmul", OP_BV_MUL, 0, 1, ANY_ARITY, sort_rule_bits_nary},
    {"bvnot", OP_BV_NOT, 0, 1, 1, sort_rule_bits_left},
    {"bvneg", OP_BV_NEG, 0, 1, 1, sort_rule_bits_left},
    {"bvsub", OP_BV_SUB, 0, 2, ANY_ARITY, sort_rule_bits_left},
    {"bvxnor", OP_BV_XNOR, 0, 2, ANY_ARITY, sort_rule_bits_left},
    {"bvnand", OP_BV_NAND, 0, 2, 2, sort_rule_bits_left},
    {"bvnor", OP_BV_NOR, 0, 2, 2, sort_rule_bits_left},
    {"bvudiv", OP_BV_UDIV, 0, 2, 2, sort_rule_bits_left},
    {"bvurem", OP_BV_UREM, 0, 2, 2, sort_rule_bits_left},
    {"bvsdiv", OP_BV_SDIV, 0, 2, 2, sort_rule_bits_left},
    {"bvsrem", OP_BV_SREM, 0, 2, 2, sort_rule_bits_left},
    {"bvsmod", OP_BV_SMOD, 0, 2, 2, sort_rule_bits_left},
    {"bvshl", OP_BV_SHL, 0, 2, 2, sort_rule_bits_left},
    {"bvlshr", OP_BV_LSHR, 0, 2, 2, sort_rule_bits_left},
    {"bvashr", OP_BV_ASHR, 0, 2, 2, sort_rule_bits_left},
    {"bvcomp", OP_BV_COMP, 0, 2, 2, sort_rule_bits_to_bit},
    {"bvredand", OP_BV_REDAND, 0, 1, 1, sort_rule_bits_to_bit},
    {"bvredor", OP_BV_REDOR, 0, 1, 1, sort_rule_bits_to_bit},
    {"bvnego", OP_BV_NEGO, 0, 1, 1, sort_rule_bits_to_bool},
    {"bvult", OP_BV_ULT, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvule", OP_BV_ULE, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvugt", OP_BV_UGT, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvuge", OP_BV_UGE, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvslt", OP_BV_SLT, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvsle", OP_BV_SLE, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvsgt", OP_BV_SGT, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvsge", OP_BV_SGE, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvuaddo", OP_BV_UADDO, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvsaddo", OP_BV_SADDO, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvusubo", OP_BV_USUBO, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvssubo", OP_BV_SSUBO, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvumulo", OP_BV_UMULO, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvsmulo", OP_BV_SMULO, 0, 2, 2, sort_rule_bits_to_bool},
    {"bvsdivo", OP_BV_SDIVO, 0, 2, 2, sort_rule_bits_to_bool},

    {"set.empty", OP_SET_EMPTY, 0, 0, 0, sort_rule_empty},
    {"set.singleton", OP_SET_SINGLETON, 0, 1, 1, sort_rule_singleton},
    {"set.insert", OP_SET_UNION, 0, 2, ANY_ARITY, sort_rule_insert},
    {"set.union", OP_SET_UNION, 0, 2, ANY_ARITY, sort_rule_combine},
    {"set.inter", OP_SET_INTER, 0, 2, ANY_ARITY, sort_rule_combine},
    {"set.minus", OP_SET_MINUS, 0, 2, ANY_ARITY, sort_rule_combine},
    {"set.member", OP_SET_MEMBER, 0, 2, 2, sort_rule_member},
    {"set.subset", OP_SET_SUBSET, 0, 2, 2, sort_rule_included},

    {"bag.empty", OP_BAG_EMPTY, 0, 0, 0, sort_rule_empty},
    {"bag", OP_BAG_MAKE, 0, 2, 2, sort_rule_bag},
    {"bag.count", OP_BAG_COUNT, 0, 2, 2, sort_rule_member},
    {"bag.member", OP_BAG_MEMBER, 0, 2, 2, sort_rule_member},
    {"bag.union_max", OP_BAG_UNION_MAX, 0, 2, ANY_ARITY, sort_rule_combine},
    {"bag.union_disjoint", OP_BAG_UNION_DISJOINT, 0, 2, ANY_ARITY, sort_rule_combine},
    {"bag.inter_min", OP_BAG_INTER_MIN, 0, 2, ANY_ARITY, sort_rule_combine},
    {"bag.difference_subtract", OP_BAG_SUBTRACT, 0, 2, ANY_ARITY, sort_rule_combine},
    {"bag.difference_remove", OP_BAG_REMOVE, 0, 2, ANY_ARITY, sort_rule_combine},
    {"bag.subbag", OP_BAG_SUBBAG, 0, 2, 2, sort_rule_included},

    {"partial-order", OP_PARTIAL_ORDER, 1, 2, 2, sort_rule_order},
    {"linear-order", OP_LINEAR_ORDER, 1, 2, 2, sort_rule_order},
    {"lattice.join", OP_JOIN, 0, 2, ANY_ARITY, sort_rule_lattice},
    {"lattice.meet", OP_MEET, 0, 2, ANY_ARITY, sort_rule_lattice},
    {"lattice.top", OP_TOP, 0, 0, 0, sort_rule_lattice_bound},
    {"lattice.bottom", OP_BOTTOM, 0, 0, 0, sort_rule_lattice_bound},
};

const Signature *signature_named(const char *name) {
  for (size_t i = 0; i < COUNT_OF(signatures); i++)
    if (signatures[i].name[0] == name[0] && !strcmp(signatures[i].name, name))
      return &signatures[i];
  return NULL;
}

static Term real_numeral(Terms *terms, Term integer) {
  Rational value = RATIONAL_ZERO;
  term_numeral_value(terms, integer, &value);
  const Term real = term_numeral(terms, SORT_REAL, &value);
  rational_free(&value);
  return real;
}

/* Literals become Real literals, so that a problem over the reals mentions no integers. */
Term term_coerce(Terms *terms, Term term, Sort expected) {
  const Sort found = term_sort(terms, term);
  if (found == expected)
    return term;
  if (!sort_fits(found, expected))
    return NO_TERM;
  if (term_is_numeral(terms, term))
    return real_numeral(terms, term);
  if (term_op(terms, term) == OP_NEG && term_is_numeral(terms, term_arg(terms, term, 0))) {
    const Term magnitude = real_numeral(terms, term_arg(terms, term, 0));
    return term_make(terms, OP_NEG, SORT_REAL, 0, 1, &magnitude);
  }
  return term_make(terms, OP_TO_REAL, SORT_REAL, 0, 1, &term);
}

Term call_fold(const SortCheck *call) {
  const Sort sort = call_sort(call, 0);
  Term result = call->args[0];
  for (uint32_t i = 1; i < call->arity; i++)
    result =
        term_make(call->terms, call->signature->op, sort, 0, 2, (Term[]){result, call->args[i]});
  return result;
}

Term call_refuse(SortCheck *call, Mismatch mismatch, uint32_t position, const char *phrase) {
  call->mismatch = mismatch;
  call->position = position;
  call->expected = NO_SORT;
  call->phrase = phrase;
  return NO_TERM;
}

static bool coerce_argument(SortCheck *call, uint32_t position, Sort sort) {
  const Term coerced = term_coerce(call->terms, call->args[position], sort);
  if (coerced) {
    call->args[position] = coerced;
    return true;
  }
  call_refuse(call, MISMATCH_ARGUMENT, position, NULL);
  call->expected = sort;
  return false;
}

bool call_expect(SortCheck *call, uint32_t position, Sort sort) {
  return call_sort(call, position) == sort || coerce_argument(call, position, sort);
}

bool call_expect_all(SortCheck *call, Sort sort) {
  for (uint32_t i = 0; i < call->arity; i++)
    if (!call_expect(call, i, sort))
      return false;
  return true;
}

const char *sort_kind_phrase(SortKind kind) {
  static const char *const phrases[] = {
      [KIND_BOOL] = "Bool",
      [KIND_INT] = "Int",
      [KIND_REAL] = "Real",
      [KIND_BITVEC] = "a bit-vector",
      [KIND_DECLARED] = "a declared sort",
      [KIND_ARRAY] = "an array",
      [KIND_SET] = "a set",
      [KIND_BAG] = "a bag",
      [KIND_DATATYPE] = "a datatype",
  };
  return phrases[kind];
}

bool call_expect_kind(SortCheck *call, uint32_t position, SortKind kind) {
  if (sort_kind(call->terms, call_sort(call, position)) == kind)
    return true;
  call_refuse(call, MISMATCH_ARGUMENT, position, sort_kind_phrase(kind));
  return false;
}

bool call_expect_alike(SortCheck *call, uint32_t first) {
  Sort sort = call_sort(call, first);
  for (uint32_t i = first + 1; sort == SORT_INT && i < call->arity; i++)
    if (call_sort(call, i) == SORT_REAL)
      sort = SORT_REAL;
  for (uint32_t i = first; i < call->arity; i++)
    if (!call_expect(call, i, sort))
      return false;
  return true;
}
