/* The operators that every sort has, and the dispatch to each theory's rules. */
#include "term/rewrite.h"

#include "theory/theory.h"

enum { MOST_PAIRWISE = 16 }; /* the most that the option distinct_pairs allows */

const char *const rewrite_names[REWRITE_COUNT] = {
#define REWRITE(id, name) name,
#include "catalog/catalog.def"
};

Term term_plain_eq(Terms *terms, Term a, Term b) {
  return term_make(terms, OP_EQ, SORT_BOOL, 0, 2, (Term[]){MIN(a, b), MAX(a, b)});
}

static bool chooses_between_values(const Terms *terms, Term term) {
  return term_op(terms, term) == OP_ITE && term_is_value(terms, term_arg(terms, term, 1)) &&
         term_is_value(terms, term_arg(terms, term, 2));
}

static Term choice_equals(Terms *terms, Term choice, Term value) {
  const Term *args = term_args(terms, choice);
  return term_ite(terms, args[0], term_bool(args[1] == value), term_bool(args[2] == value));
}

Term term_eq(Terms *terms, Term a, Term b) {
  if (a == b)
    return rewritten(terms, REWRITE_EQUAL_DECIDED, TERM_TRUE);
  if (term_is_value(terms, a))
    SWAP(Term, a, b);
  if (term_is_value(terms, a))
    return rewritten(terms, REWRITE_EQUAL_DECIDED, TERM_FALSE);
  if (term_is_value(terms, b) && chooses_between_values(terms, a))
    return rewritten(terms, REWRITE_EQUAL_CHOICE, choice_equals(terms, a, b));
  if (term_sort(terms, a) == SORT_BOOL)
    return rewrite_boolean_eq(terms, a, b);
  const Theory *owner = theory_table[sort_theory(terms, term_sort(terms, a))];
  return (owner->rewrite_equal ? owner->rewrite_equal : term_plain_eq)(terms, a, b);
}

static Term branch_under(const Terms *terms, Term branch, Term condition, uint32_t position) {
  if (term_op(terms, branch) == OP_ITE && term_arg(terms, branch, 0) == condition)
    return term_arg(terms, branch, position);
  return branch;
}

static Term theory_ite(Terms *terms, Term condition, Term then, Term otherwise) {
  if (term_sort(terms, then) == SORT_BOOL)
    return rewritten(terms, REWRITE_BOOLEAN_ITE,
                     rewrite_boolean_ite(terms, condition, then, otherwise));
  const Theory *owner = theory_table[sort_theory(terms, term_sort(terms, then))];
  return owner->rewrite_ite ? owner->rewrite_ite(terms, condition, then, otherwise) : NO_TERM;
}

Term term_ite(Terms *terms, Term condition, Term then, Term otherwise) {
  if (condition == TERM_TRUE || condition == TERM_FALSE)
    return rewritten(terms, REWRITE_ITE_DECIDED, condition == TERM_TRUE ? then : otherwise);
  if (term_op(terms, condition) == OP_NOT) {
    condition = term_arg(terms, condition, 0);
    SWAP(Term, then, otherwise);
  }
  then = branch_under(terms, then, condition, 1);
  otherwise = branch_under(terms, otherwise, condition, 2);
  if (then == otherwise)
    return rewritten(terms, REWRITE_ITE_DECIDED, then);
  const Term simpler = theory_ite(terms, condition, then, otherwise);
  if (simpler)
    return simpler;
  const Term args[] = {condition, then, otherwise};
  return term_make(terms, OP_ITE, term_sort(terms, then), 0, 3, args);
}

static Term pairwise_distinct(Terms *terms, const Term *args, uint32_t count) {
  Term pairs[MOST_PAIRWISE * MOST_PAIRWISE];
  uint32_t size = 0;
  for (uint32_t i = 0; i < count; i++)
    for (uint32_t j = 0; j < i; j++)
      pairs[size++] = term_not(terms, term_eq(terms, args[i], args[j]));
  return term_and_all(terms, pairs, size);
}

Term term_distinct(Terms *terms, const Term *args, uint32_t count) {
  if (count < 2)
    return TERM_TRUE;
  if (term_sort(terms, args[0]) == SORT_BOOL && count > 2)
    return TERM_FALSE;
  if (count <= terms->options->distinct_pairs)
    return rewritten(terms, REWRITE_DISTINCT_PAIRS, pairwise_distinct(terms, args, count));
  IdVec sorted = {0};
  ids_append(&sorted, args, count);
  bool all_values = true;
  for (uint32_t i = 0; i < count; i++)
    all_values &= term_is_value(terms, args[i]);
  Term result = TERM_FALSE;
  if (ids_sort_unique(sorted.data, count) == count)
    result =
        all_values ? TERM_TRUE : term_make(terms, OP_DISTINCT, SORT_BOOL, 0, count, sorted.data);
  vec_free(sorted);
  return result;
}

Term rewrite(Terms *terms, Application a) {
  switch (a.op) {
  case OP_NOT:
    return term_not(terms, a.args[0]);
  case OP_AND:
    return term_and_all(terms, a.args, a.arity);
  case OP_OR:
    return term_or_all(terms, a.args, a.arity);
  case OP_XOR:
    return term_not(terms, term_eq(terms, a.args[0], a.args[1]));
  case OP_ITE:
    return term_ite(terms, a.args[0], a.args[1], a.args[2]);
  case OP_EQ:
    return term_eq(terms, a.args[0], a.args[1]);
  case OP_DISTINCT:
    return term_distinct(terms, a.args, a.arity);
  default:
    assert(a.op != OP_CALL);
    return (theory_of_op(a.op)->rewrite ? theory_of_op(a.op)->rewrite : rewrite_keep)(terms, a);
  }
}

Term rewrite_like(Terms *terms, Term like, const Term *args) {
  const TermInfo *info = term_info(terms, like);
  if (!info->arity)
    return like;
  return rewrite(terms, (Application){(Op)info->op, info->sort, info->payload, info->arity, args});
}
