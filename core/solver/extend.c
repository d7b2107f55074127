/* A search builds and verifies a whole model, so a long series of checks that each add a little
 * would take quadratic time. If the new assertions have constants that no value in the last model
 * depends on, a sub-solver looks for values of those alone, with all the others held fixed. */
#include "solver/internal.h"
#include "term/substitute.h"
#include "term/walk.h"
#include "theory/theory.h"

/* Starting a sub-solver costs about as much as this many terms. */
enum { SUBSOLVER_TERMS = 32, EXTENSION_CONFLICTS = 20, EXTENSION_POLLS = 8 };

/* Whether its value follows from those of constants, and means the same in any model. */
static bool is_self_contained(const Terms *terms, Term term) {
  const Sort sort = term_sort(terms, term);
  const Op op = term_op(terms, term);
  return (sort == SORT_BOOL || sort_class(terms, sort)->element) && !term_is_open(terms, term) &&
         (!op_has(op, TRAIT_SYMBOL) || op == OP_CALL || term_is_constant(terms, term));
}

/* False if the formulas have more than `limit` terms, or one that is not self-contained. */
static bool list_constants(Solver *solver, const IdVec *formulas, uint32_t limit,
                           IdVec *constants) {
  Terms *terms = solver->terms;
  Walk walk = {.terms = terms};
  ids_append(&walk.stack, formulas->data, formulas->size);
  bool suitable = true;
  walk_each (term, &walk) {
    suitable = walk.seen.size <= limit && is_self_contained(terms, term) &&
               !budget_spend(solver->budget, 2);
    if (!suitable)
      break;
    if (term_is_constant(terms, term))
      vec_push(*constants, term);
    else if (term_op(terms, term) == OP_CALL)
      walk_push(&walk, term_unfold(terms, term));
    else
      walk_enter(&walk, term);
  }
  walk_free(&walk);
  return suitable;
}

/* Keeps the unread constants, and adds an equality for each of the others. */
static bool fix_read_constants(Model *model, IdVec *constants, IdVec *formulas) {
  /* Evaluating a defined constant reads those in its definition. */
  vec_each (constant, *constants)
    if (!model_is_unread(model, *constant) && !model_evaluate(model, *constant))
      return false;
  uint32_t unread = 0;
  vec_each (constant, *constants) {
    if (model_is_unread(model, *constant)) {
      constants->data[unread++] = *constant;
      continue;
    }
    const Term sides[] = {*constant, model_evaluate(model, *constant)};
    vec_push(*formulas, term_make(model_terms(model), OP_EQ, SORT_BOOL, 0, 2, sides));
  }
  constants->size = unread;
  return unread;
}

/* Copies self-contained terms into another table. */
typedef struct Copier {
  Rebuilder rebuilder;
  Terms *target;
} Copier;

static Term copy_step(Rebuilder *rebuilder, Term term) {
  Terms *source = rebuilder->terms;
  Terms *target = ((Copier *)rebuilder)->target;
  const TermInfo info = *term_info(source, term);
  if (info.op == OP_CALL)
    return rebuild_need(rebuilder, term_unfold(source, term));
  const Sort sort =
      sort_make(target, sort_kind(source, info.sort), term_width(source, term), NO_SORT);
  if (term_is_constant(source, term)) {
    const char *name = symbol_info(source, info.payload)->name;
    return term_apply(target, symbol_new(target, SYMBOL_DECLARED, name, 0, NULL, sort), NULL);
  }
  if (op_has((Op)info.op, TRAIT_WORDS))
    return term_make_words(target, (Op)info.op, sort, info.payload, info.args);
  const Term *args = rebuild_arguments(rebuilder, term);
  return args ? term_make(target, (Op)info.op, sort, info.payload, info.arity, args) : NO_TERM;
}

/* A solver has arrays as long as its table of terms, so this one gets a small table of its own. */
static bool solve_for(Solver *solver, Model *model, const IdVec *formulas, const IdVec *constants) {
  Terms *small = terms_new();
  small->options = solver->terms->options;
  Copier there = {{solver->terms, .step = copy_step}, small};
  Copier back = {{small, .step = copy_step}, solver->terms};
  Solver *subsolver =
      subsolver_new(small, solver->budget, (WorkLimits){EXTENSION_CONFLICTS, EXTENSION_POLLS});
  vec_each (formula, *formulas)
    solver_assert(subsolver, rebuild(&there.rebuilder, *formula), false);
  const bool solved = solver_check(subsolver, NULL, 0) == VERDICT_SAT;
  vec_each (constant, *constants) {
    const Term copy = rebuild(&there.rebuilder, *constant);
    const Term value = solved ? model_evaluate(solver_model(subsolver), copy) : NO_TERM;
    if (value)
      model_set_unread(model, *constant, rebuild(&back.rebuilder, value));
  }
  solver_free(subsolver);
  rebuilder_free(&there.rebuilder);
  rebuilder_free(&back.rebuilder);
  terms_free(small);
  return solved;
}

bool extend_model(Solver *solver, Model *model, uint32_t first) {
  const uint32_t ratio = solver->terms->options->solver_extension_ratio;
  const uint32_t affordable = ratio ? model_value_count(model) / ratio : 0;
  const uint64_t count = (uint64_t)solver->assertions.size - first + solver->assumptions.size;
  if (affordable < SUBSOLVER_TERMS + count)
    return false;
  IdVec formulas = {0};
  IdVec constants = {0};
  for (uint32_t i = first; i < solver->assertions.size; i++)
    vec_push(formulas, solver->assertions.data[i].formula);
  ids_append(&formulas, solver->assumptions.data, solver->assumptions.size);
  const bool extended =
      list_constants(solver, &formulas, affordable - SUBSOLVER_TERMS, &constants) &&
      fix_read_constants(model, &constants, &formulas) &&
      solve_for(solver, model, &formulas, &constants);
  vec_free(formulas);
  vec_free(constants);
  return extended;
}
