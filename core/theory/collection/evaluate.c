/* A set is read as the bag that holds each of its members once. */
#include "theory/collection/evaluate.h"

#include "model/table.h"
#include "term/numeral.h"

static void read_count(const Terms *terms, Term cell, mpq_t count) {
  if (term_sort(terms, cell) == SORT_BOOL)
    mpq_set_ui(count, cell == TERM_TRUE, 1);
  else
    term_numeral_to_mpq(terms, cell, count);
}

static Term empty_table(Terms *terms, Sort sort) {
  const bool is_set = sort_kind(terms, sort) == KIND_SET;
  return table_constant(terms, sort, is_set ? TERM_FALSE : term_integer(terms, SORT_INT, 0));
}

static Term apply_to_cells(Terms *terms, Op op, Term left, Term right) {
  mpq_t a;
  mpq_t b;
  mpq_inits(a, b, NULL);
  read_count(terms, left, a);
  read_count(terms, right, b);
  if (op == OP_BAG_UNION_DISJOINT)
    mpq_add(a, a, b);
  else if (op == OP_SET_MINUS || op == OP_BAG_SUBTRACT)
    mpq_sub(a, a, b);
  else if (op != OP_BAG_REMOVE &&
           (mpq_cmp(b, a) > 0) == (op == OP_SET_UNION || op == OP_BAG_UNION_MAX))
    mpq_set(a, b);
  if (mpq_sgn(a) < 0 || (op == OP_BAG_REMOVE && mpq_sgn(b)))
    mpq_set_ui(a, 0, 1);
  const Term cell = term_sort(terms, left) == SORT_BOOL ? term_bool(mpq_sgn(a))
                                                        : term_numeral_from_mpq(terms, SORT_INT, a);
  mpq_clears(a, b, NULL);
  return cell;
}

/* Outside the second operand an intersection is empty, and every other result is the first. */
static Term apply_to_tables(Model *model, Op op, Term left, Term right) {
  Terms *terms = model->terms;
  const bool is_union = op == OP_SET_UNION || op == OP_BAG_UNION_MAX || op == OP_BAG_UNION_DISJOINT;
  const bool is_intersection = op == OP_SET_INTER || op == OP_BAG_INTER_MIN;
  if ((is_union || is_intersection) && table_size(terms, right) > table_size(terms, left))
    SWAP(Term, left, right);
  Term result = is_intersection ? empty_table(terms, term_sort(terms, left)) : left;
  IdVec entries = {0};
  table_entries(terms, right, &entries);
  for (uint32_t i = 0; i < entries.size; i += 2) {
    const Term element = entries.data[i];
    const Term cell =
        apply_to_cells(terms, op, table_get(terms, left, element), entries.data[i + 1]);
    result = table_put(terms, result, element, cell);
  }
  budget_spend(model->budget, 8 * entries.size);
  vec_free(entries);
  return result;
}

static Term evaluate(Model *model, Application a) {
  Terms *terms = model->terms;
  const Term *args = a.args;
  switch (a.op) {
  case OP_SET_EMPTY:
  case OP_BAG_EMPTY:
    return empty_table(terms, a.sort);
  case OP_SET_SINGLETON:
    return table_put(terms, empty_table(terms, a.sort), args[0], TERM_TRUE);
  case OP_BAG_MAKE:
    if (term_numeral_sign(terms, args[1]) <= 0)
      return empty_table(terms, a.sort);
    return table_put(terms, empty_table(terms, a.sort), args[0], args[1]);
  case OP_SET_MEMBER:
  case OP_BAG_COUNT:
    return table_get(terms, args[1], args[0]);
  case OP_BAG_MEMBER:
    return term_bool(term_numeral_sign(terms, table_get(terms, args[1], args[0])) > 0);
  case OP_SET_SUBSET:
  case OP_BAG_SUBBAG:
    return term_bool(!table_size(terms, apply_to_tables(model, OP_BAG_SUBTRACT, args[0], args[1])));
  default:
    return apply_to_tables(model, a.op, args[0], args[1]);
  }
}

const Semantics collection_semantics = {.evaluate = evaluate};
