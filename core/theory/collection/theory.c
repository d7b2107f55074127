/* Sets and bags: their languages, and their descriptors. */
#include "term/signature_rules.h"
#include "theory/collection/collection.h"
#include "theory/collection/evaluate.h"

static SortKind collection_kind(const SortCheck *call) {
  return op_theory(call->signature->op) == THEORY_SET ? KIND_SET : KIND_BAG;
}

static Term check_empty(SortCheck *call) {
  return call_expect_ascribed(call, collection_kind(call)) ? call_make(call, call->ascribed, 0)
                                                           : NO_TERM;
}

static Term check_singleton(SortCheck *call) {
  return call_make(call, sort_make(call->terms, KIND_SET, call_sort(call, 0), NO_SORT), 0);
}

static Term check_insert(SortCheck *call) {
  const uint32_t last = call->arity - 1;
  if (!call_expect_kind(call, last, KIND_SET))
    return NO_TERM;
  for (uint32_t i = 0; i < last; i++)
    if (!call_expect(call, i, call_index_sort(call, last)))
      return NO_TERM;
  const Sort sort = call_sort(call, last);
  for (uint32_t i = 0; i < last; i++)
    call->args[i] = term_make(call->terms, OP_SET_SINGLETON, sort, 0, 1, call->args + i);
  return call_fold(call);
}

static bool expect_collections(SortCheck *call) {
  return call_expect_kind(call, 0, collection_kind(call)) && call_expect_alike(call, 0);
}

static Term check_combine(SortCheck *call) {
  return expect_collections(call) ? call_fold(call) : NO_TERM;
}

static Term check_included(SortCheck *call) {
  return expect_collections(call) ? call_make(call, SORT_BOOL, 0) : NO_TERM;
}

static Term check_member(SortCheck *call) {
  if (!call_expect_kind(call, 1, collection_kind(call)) ||
      !call_expect(call, 0, call_index_sort(call, 1)))
    return NO_TERM;
  return call_make(call, call->signature->op == OP_BAG_COUNT ? SORT_INT : SORT_BOOL, 0);
}

static Term check_bag(SortCheck *call) {
  if (!call_expect(call, 1, SORT_INT))
    return NO_TERM;
  return call_make(call, sort_make(call->terms, KIND_BAG, call_sort(call, 0), NO_SORT), 0);
}

static const Signature set_signatures[] = {
    {"set.empty", OP_SET_EMPTY, 0, 0, 0, check_empty},
    {"set.singleton", OP_SET_SINGLETON, 0, 1, 1, check_singleton},
    {"set.insert", OP_SET_UNION, 0, 2, ANY_ARITY, check_insert},
    {"set.union", OP_SET_UNION, 0, 2, ANY_ARITY, check_combine},
    {"set.inter", OP_SET_INTER, 0, 2, ANY_ARITY, check_combine},
    {"set.minus", OP_SET_MINUS, 0, 2, ANY_ARITY, check_combine},
    {"set.member", OP_SET_MEMBER, 0, 2, 2, check_member},
    {"set.subset", OP_SET_SUBSET, 0, 2, 2, check_included},
    {0},
};

static const Signature bag_signatures[] = {
    {"bag.empty", OP_BAG_EMPTY, 0, 0, 0, check_empty},
    {"bag", OP_BAG_MAKE, 0, 2, 2, check_bag},
    {"bag.count", OP_BAG_COUNT, 0, 2, 2, check_member},
    {"bag.member", OP_BAG_MEMBER, 0, 2, 2, check_member},
    {"bag.union_max", OP_BAG_UNION_MAX, 0, 2, ANY_ARITY, check_combine},
    {"bag.union_disjoint", OP_BAG_UNION_DISJOINT, 0, 2, ANY_ARITY, check_combine},
    {"bag.inter_min", OP_BAG_INTER_MIN, 0, 2, ANY_ARITY, check_combine},
    {"bag.difference_subtract", OP_BAG_SUBTRACT, 0, 2, ANY_ARITY, check_combine},
    {"bag.difference_remove", OP_BAG_REMOVE, 0, 2, ANY_ARITY, check_combine},
    {"bag.subbag", OP_BAG_SUBBAG, 0, 2, 2, check_included},
    {0},
};

static const NameHint missing[] = {
    {" set.card ", "set cardinality"},     {" set.complement set.universe ", "complements of sets"},
    {" set.* ", "such operation on sets"}, {" bag.card ", "bag cardinality"},
    {" bag.* ", "such operation on bags"}, {0},
};

static const NameHint spellings[] = {
    {" emptyset ", "set.empty"}, {" singleton ", "set.singleton"},
    {" insert ", "set.insert"},  {" member ", "set.member"},
    {" union ", "set.union"},    {" intersection ", "set.inter"},
    {" setminus ", "set.minus"}, {" subset ", "set.subset"},
    {" emptybag ", "bag.empty"}, {0},
};

static Term spell(Terms *terms, Sort sort, Term default_cell, const Term *entries, size_t count) {
  const bool set = default_cell == TERM_FALSE;
  Term all = NO_TERM;
  for (size_t i = 0; i < count; i++) {
    const Term one = term_make(terms, set ? OP_SET_SINGLETON : OP_BAG_MAKE, sort, 0, set ? 1 : 2,
                               entries + 2 * i);
    const Op join = set ? OP_SET_UNION : OP_BAG_UNION_DISJOINT;
    all = all ? term_make(terms, join, sort, 0, 2, (Term[]){all, one}) : one;
  }
  return all ? all : term_make(terms, set ? OP_SET_EMPTY : OP_BAG_EMPTY, sort, 0, 0, NULL);
}

const SortClass set_sorts = {.name = "Set",
                             .phrase = "a set",
                             .theory = THEORY_SET,
                             .parameters = 1,
                             .cell = SORT_BOOL,
                             .spell = spell};

const SortClass bag_sorts = {.name = "Bag",
                             .phrase = "a bag",
                             .theory = THEORY_BAG,
                             .parameters = 1,
                             .cell = SORT_INT,
                             .spell = spell};

const Theory set_theory = {
    .name = "set",
    .signatures = set_signatures,
    .missing = missing,
    .spellings = spellings,
    .flags = THEORY_IS_TOTAL | THEORY_IS_CONTAINER,
    .rewrite = rewrite_collection,
    .semantics = &collection_semantics,
    .solver = &collection_solver,
};

const Theory bag_theory = {
    .name = "bag",
    .signatures = bag_signatures,
    .flags = THEORY_IS_TOTAL | THEORY_IS_CONTAINER,
    .rewrite = rewrite_collection,
    .semantics = &collection_semantics,
    .solver = &collection_solver,
};
