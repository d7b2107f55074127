/* Lambdas whose value a table can hold: those over a small sort, and those that have one cell at
 * all but finitely many indices. */
#include "model/table.h"
#include "term/substitute.h"
#include "term/walk.h"
#include "theory/array/evaluate.h"
#include "theory/array/template.h"

Term cell_of_lambda(Terms *terms, Term lambda, Term index) {
  Term *fillers = lambda_fillers(terms, lambda, index);
  const Term cell = term_substitute(terms, lambda_body(terms, lambda), term_arity(terms, lambda),
                                    lambda_slots(terms, lambda), fillers);
  free(fillers);
  return cell;
}

/* Appends the values that an application can tell from all others, in one of its arguments. False
 * if those are not known. */
static bool add_exceptions(Model *model, const TermInfo *user, uint32_t position, IdVec *indices) {
  const Terms *terms = model->terms;
  const uint32_t first = indices->size;
  if (user->op == OP_APPLY) {
    model_points(model, user->payload, indices);
    for (uint32_t i = first; i < indices->size; i++)
      indices->data[i] = term_arg(terms, indices->data[i], position);
    return true;
  }
  if (user->arity != 2 || !term_is_value(terms, user->args[!position]))
    return false;
  if (user->op == OP_EQ || user->op == OP_DISTINCT) {
    vec_push(*indices, user->args[!position]);
    return true;
  }
  if (!op_has((Op)user->op, TRAIT_READ) || position != op_has((Op)user->op, TRAIT_INDEX_SECOND))
    return false;
  table_entries(terms, user->args[!position], indices);
  const uint32_t count = (indices->size - first) / 2;
  for (uint32_t i = 0; i < count; i++)
    indices->data[first + i] = indices->data[first + 2 * i];
  indices->size = first + count;
  return true;
}

/* Lists indices outside which the lambda has one cell. False if it finds no such list. */
static bool list_exceptions(Model *model, Term lambda, IdVec *indices) {
  Terms *terms = model->terms;
  const Term slot = lambda_slots(terms, lambda)[0];
  const Term body = cell_of_lambda(terms, lambda, slot);
  bool listed = body != slot;
  Walk walk = walk_from(terms, body);
  for (Term term = walk_next(&walk); term && listed; term = walk_next(&walk)) {
    if (!term_is_open(terms, term))
      continue;
    const TermInfo info = *term_info(terms, term);
    for (uint32_t i = 0; i < info.arity; i++)
      listed = listed && (info.args[i] != slot || add_exceptions(model, &info, i, indices));
    walk_enter(&walk, term);
  }
  budget_spend(model->budget, walk.seen.size + indices->size);
  walk_free(&walk);
  indices->size = ids_sort_unique(indices->data, indices->size);
  return listed;
}

/* One that is not among the sorted indices, unless those are all. */
static Term other_index(Model *model, Sort sort, const IdVec *indices) {
  Term index = NO_TERM;
  for (uint64_t number = 0; number < domain_size(model->domains, sort); number++) {
    index = domain_value(model->domains, sort, number);
    if (!ids_contain(indices->data, indices->size, index))
      break;
  }
  return index;
}

Term tabulate(Model *model, Term lambda) {
  Terms *terms = model->terms;
  const Sort sort = term_sort(terms, lambda);
  const Sort index_sort = sort_info(terms, sort)->index;
  const uint64_t size = domain_size(model->domains, index_sort);
  IdVec indices = {0};
  bool listed = list_exceptions(model, lambda, &indices);
  if (!listed && size <= LISTED_INDICES) {
    vec_clear(indices);
    for (uint64_t number = 0; number < size; number++)
      vec_push(indices, domain_value(model->domains, index_sort, number));
    ids_sort(indices.data, indices.size);
    listed = true;
  }
  Term array = NO_TERM;
  if (listed) {
    const Term usual = cell_of_lambda(terms, lambda, other_index(model, index_sort, &indices));
    array = term_make(terms, OP_CONST_ARRAY, sort, 0, 1, &usual);
    vec_each (index, indices) {
      const Term args[] = {array, *index, cell_of_lambda(terms, lambda, *index)};
      array = term_make(terms, OP_STORE, sort, 0, 3, args);
    }
  }
  vec_free(indices);
  return array;
}
