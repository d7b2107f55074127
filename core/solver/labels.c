/* The labels on the path that a model takes through the formulas: a true disjunction needs just one
 * of its arguments, and the labels under the others do not count. */
#include "solver/internal.h"
#include "term/substitute.h"

/* Pushes the arguments that give a formula its value. */
static void push_reasons(Model *model, Term formula, Term value, IdVec *stack) {
  Terms *terms = model_terms(model);
  const Op op = term_op(terms, formula);
  const bool one_suffices = op == (value == TERM_TRUE ? OP_OR : OP_AND);
  if (op == OP_CALL) {
    vec_push(*stack, term_unfold(terms, formula));
  } else if (op == OP_ITE) {
    const Term condition = term_arg(terms, formula, 0);
    vec_push(*stack,
             term_arg(terms, formula, model_evaluate(model, condition) == TERM_TRUE ? 1 : 2));
    vec_push(*stack, condition);
  } else if (one_suffices) {
    for (uint32_t i = 0; i < term_arity(terms, formula); i++) {
      if (model_evaluate(model, term_arg(terms, formula, i)) == value) {
        vec_push(*stack, term_arg(terms, formula, i));
        break;
      }
    }
  } else if (!op_has(op, TRAIT_BINDER)) {
    for (uint32_t i = term_arity(terms, formula); i--;)
      if (term_sort(terms, term_arg(terms, formula, i)) == SORT_BOOL)
        vec_push(*stack, term_arg(terms, formula, i));
  }
}

static void find_in_model(Solver *solver, IdVec *symbols) {
  Model *model = solver_model(solver);
  IdVec stack = {0};
  Map seen = {0};
  ids_append(&stack, solver->assumptions.data, solver->assumptions.size);
  vec_each (assertion, solver->assertions)
    vec_push(stack, assertion->formula);
  while (stack.size && !budget_spend(solver->budget, 2)) {
    const Term formula = vec_pop(stack);
    const Term value = map_get(&seen, formula) ? NO_TERM : model_evaluate(model, formula);
    map_put(&seen, formula, true);
    if (!value)
      continue;
    const Op op = term_op(solver->terms, formula);
    if (op == (value == TERM_TRUE ? OP_LABEL_TRUE : OP_LABEL_FALSE))
      vec_push(*symbols, term_payload(solver->terms, formula));
    push_reasons(model, formula, value, &stack);
  }
  vec_free(stack);
  map_free(&seen);
}

/* Only the search knows the values of a candidate's quantifiers. A verified model may come from the
 * cache or from an earlier check, and so without any search. */
void solver_labels(Solver *solver, IdVec *symbols) {
  assert(solver->candidate);
  if (solver->verdict != VERDICT_SAT && !solver->reuse.answered &&
      combiner_has_relevancy(solver->combiner))
    combiner_labels(solver->combiner, symbols);
  else
    find_in_model(solver, symbols);
}
