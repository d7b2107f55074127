/* Arrays that no table can hold, such as the identity on Int.
 *
 * Such a term is undetermined, so nothing can mistake it for a value, whose id decides equality. It
 * has a *description* instead: a closed term of lambdas, stores, constant arrays and constructors
 * over values. Selects, selectors and testers look into descriptions. Two are equal if they differ
 * only in stores that change nothing, and different if some index shows it.
 *
 * Each function here asks for one term at a time, and passes on NO_TERM and UNDETERMINED.
 */
#include "model/table.h"
#include "term/substitute.h"
#include "theory/array/evaluate.h"
#include "theory/array/template.h"

enum { TRIED_VALUES = 4, MOST_PAIRWISE = 16 };

static bool is_ready(Term result) {
  return result && result != UNDETERMINED;
}

static bool can_hold_lambda(const Terms *terms, Term term) {
  const SortKind kind = sort_kind(terms, term_sort(terms, term));
  return kind == KIND_ARRAY || kind == KIND_DATATYPE;
}

static Term description_term(Terms *terms, Term term) {
  return term_make(terms, OP_DESCRIPTION, term_sort(terms, term), 0, 1, &term);
}

/* Its value, or else its description. */
static Term need_description(Model *model, Term term) {
  const Term value = model_need(model, term);
  if (value != UNDETERMINED || !can_hold_lambda(model->terms, term))
    return value;
  return model_need(model, description_term(model->terms, term));
}

static Term over_descriptions(Model *model, Term term) {
  const TermInfo info = *term_info(model->terms, term);
  Term *args = memory_allocate(info.arity, sizeof(Term));
  Term result = TERM_TRUE;
  for (uint32_t i = 0; i < info.arity && is_ready(result); i++)
    result = args[i] = info.op == OP_STORE && i == 1 ? model_need(model, info.args[i])
                                                     : need_description(model, info.args[i]);
  if (is_ready(result))
    result = term_remake(model->terms, term, args);
  free(args);
  return result;
}

static Term select_term(Terms *terms, Term array, Term index) {
  const Sort cell = sort_info(terms, term_sort(terms, array))->cell;
  return term_make(terms, OP_SELECT, cell, 0, 2, (Term[]){array, index});
}

static Term find_cell(Model *model, Term array, Term index) {
  Terms *terms = model->terms;
  for (; term_op(terms, array) == OP_STORE; array = term_arg(terms, array, 0)) {
    budget_spend(model->budget, 1);
    if (term_arg(terms, array, 1) == index)
      return term_arg(terms, array, 2);
  }
  if (term_op(terms, array) == OP_LAMBDA)
    return cell_of_lambda(terms, array, index);
  return term_op(terms, array) == OP_TABLE ? table_get(terms, array, index)
                                           : term_arg(terms, array, 0);
}

/* The closed term that a select or selector finds in the description of its first argument. */
static Term find_part(Model *model, Term term) {
  const Terms *terms = model->terms;
  const TermInfo info = *term_info(terms, term);
  const Term index = info.op == OP_SELECT ? model_need(model, info.args[1]) : TERM_TRUE;
  const Term whole = is_ready(index) ? need_description(model, info.args[0]) : index;
  if (!is_ready(whole))
    return whole;
  if (info.op == OP_SELECT)
    return find_cell(model, whole, index);
  const SymbolInfo *selector = symbol_info(terms, info.payload);
  return term_payload(terms, whole) == selector->constructor
             ? term_arg(terms, whole, selector->position)
             : UNDETERMINED;
}

static Term describe(Model *model, Term term) {
  Terms *terms = model->terms;
  Term same = UNDETERMINED;
  switch (term_op(terms, term)) {
  case OP_LAMBDA:
  case OP_STORE:
  case OP_CONST_ARRAY:
  case OP_CONSTRUCT:
    return over_descriptions(model, term);
  case OP_SELECT:
  case OP_FIELD:
    same = find_part(model, term);
    break;
  case OP_ITE:
    same = model_need(model, term_arg(terms, term, 0));
    if (is_ready(same))
      same = term_arg(terms, term, same == TERM_TRUE ? 1 : 2);
    break;
  case OP_CALL:
    same = term_unfold(terms, term);
    break;
  default:
    if (map_get(&model->definitions, term))
      same = map_get(&model->definitions, term);
  }
  return is_ready(same) ? need_description(model, same) : same;
}

/* Comparing */

static Term equality(Terms *terms, Term a, Term b) {
  return term_make(terms, OP_EQ, SORT_BOOL, 0, 2, (Term[]){a, b});
}

/* Frees the formulas. */
static Term need_all(Model *model, IdVec *formulas) {
  const Term all = term_make(model->terms, OP_AND, SORT_BOOL, 0, formulas->size, formulas->data);
  vec_free(*formulas);
  return model_need(model, all);
}

/* Appends the indices of its stores, and returns what they are applied to. */
static Term strip_stores(const Terms *terms, Term array, IdVec *indices) {
  for (; term_op(terms, array) == OP_STORE; array = term_arg(terms, array, 0))
    vec_push(*indices, term_arg(terms, array, 1));
  return array;
}

/* Indices at which two arrays with different bases may differ. */
static void guess_indices(Model *model, Sort sort, IdVec *indices) {
  const uint32_t list = map_get(&model->suggestion_lists, index_slot(model->terms, sort));
  if (list)
    ids_append(indices, model->suggestions.data[list - 1].data,
               model->suggestions.data[list - 1].size);
  for (uint64_t i = 0; i < MIN(domain_size(model->domains, sort), TRIED_VALUES); i++)
    vec_push(*indices, domain_value(model->domains, sort, i));
}

static Term compare_arrays(Model *model, Term a, Term b) {
  Terms *terms = model->terms;
  IdVec items = {0};
  const Term base = strip_stores(terms, a, &items);
  const bool same_base = strip_stores(terms, b, &items) == base;
  if (!same_base)
    guess_indices(model, sort_info(terms, term_sort(terms, a))->index, &items);
  vec_each (item, items)
    *item = equality(terms, select_term(terms, a, *item), select_term(terms, b, *item));
  const Term agree = need_all(model, &items);
  return agree == TERM_TRUE && !same_base ? UNDETERMINED : agree;
}

static Term compare(Model *model, Term left, Term right) {
  Terms *terms = model->terms;
  const Term a = need_description(model, left);
  const Term b = is_ready(a) ? need_description(model, right) : a;
  if (!is_ready(b))
    return b;
  if (a == b)
    return TERM_TRUE;
  if (term_op(terms, a) != OP_CONSTRUCT)
    return compare_arrays(model, a, b);
  if (term_payload(terms, a) != term_payload(terms, b))
    return TERM_FALSE;
  IdVec fields = {0};
  for (uint32_t i = 0; i < term_arity(terms, a); i++)
    vec_push(fields, equality(terms, term_arg(terms, a, i), term_arg(terms, b, i)));
  return need_all(model, &fields);
}

static Term compare_pairs(Model *model, const TermInfo *distinct) {
  IdVec pairs = {0};
  for (uint32_t i = 0; i < distinct->arity; i++) {
    for (uint32_t j = 0; j < i; j++) {
      const Term same = equality(model->terms, distinct->args[j], distinct->args[i]);
      vec_push(pairs, term_make(model->terms, OP_NOT, SORT_BOOL, 0, 1, &same));
    }
  }
  return need_all(model, &pairs);
}

Term retry_with_lambdas(Model *model, Term term) {
  const TermInfo info = *term_info(model->terms, term);
  Term result = UNDETERMINED;
  switch (info.op) {
  case OP_DESCRIPTION:
    return describe(model, info.args[0]);
  case OP_EQ:
    return can_hold_lambda(model->terms, info.args[0]) ? compare(model, info.args[0], info.args[1])
                                                       : UNDETERMINED;
  case OP_DISTINCT:
    return can_hold_lambda(model->terms, info.args[0]) && info.arity <= MOST_PAIRWISE
               ? compare_pairs(model, &info)
               : UNDETERMINED;
  case OP_IS:
    result = need_description(model, info.args[0]);
    return is_ready(result) ? term_bool(term_payload(model->terms, result) == info.payload)
                            : result;
  case OP_SELECT:
  case OP_FIELD:
    result = find_part(model, term);
    break;
  case OP_LAMBDA:
    result = over_descriptions(model, term);
    if (is_ready(result)) {
      const Term table = tabulate(model, result);
      result = table ? table : UNDETERMINED;
    }
    break;
  default:
    break;
  }
  return is_ready(result) ? model_need(model, result) : result;
}

Term describe_with_lambdas(Model *model, Term term) {
  return model_evaluate(model, description_term(model->terms, term));
}
