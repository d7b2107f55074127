/* Gives the combiner the scopes' formulas, each under its scope's guard. */
#include "solver/internal.h"

/* Without a guard a scope's formulas are simplified like facts. But one that is mostly made of
 * popped terms, such as those of eliminated constants, will pass them on to the next. A scope
 * that dwarfs all below it needs no guard, since it takes the combiner with it anyway. A search
 * that follows a guide also writes the next, for which conflict analysis must see every step. */
static bool needs_guard(const Solver *solver, uint32_t index) {
  const Scope *scope = &solver->scopes.data[index];
  const uint32_t live_after = index + 1 < solver->scopes.size
                                  ? scope[1].live_before
                                  : preprocessor_live_count(solver->preprocessor);
  const bool recurring = 2 * scope->revived > live_after;
  const bool dominant =
      live_after / solver->terms->options->solver_dominant_scope > scope->live_before;
  const bool traced = solver->attempts.guide && solver->attempts.guide->words.size;
  return traced || (scope->level && (recurring || !dominant));
}

uint32_t end_of_scope(const Solver *solver, uint32_t index) {
  return index + 1 < solver->scopes.size ? solver->scopes.data[index + 1].first_formula
                                         : solver->formulas.size;
}

static void load_facts(Solver *solver, uint32_t end, const Map *edited) {
  const Term *formulas = solver->formulas.data;
  IdVec facts = {0};
  for (uint32_t i = solver->loaded; i < end; i++)
    if (!map_get(edited, formulas[i]))
      vec_push(facts, formulas[i]);
  combiner_assert(solver->combiner, facts.data, facts.size, LIT_TRUE);
  vec_free(facts);
  for (uint32_t i = solver->loaded; i < end; i++)
    if (map_get(edited, formulas[i]))
      vec_push(solver->edited, (Edited){i, combiner_assumption(solver->combiner, formulas[i])});
}

static void load_scope(Solver *solver, uint32_t index, const Map *edited) {
  Scope *scope = &solver->scopes.data[index];
  const uint32_t end = end_of_scope(solver, index);
  if (solver->loaded < end) {
    if (!scope->guard)
      scope->guard = needs_guard(solver, index) ? combiner_new_guard(solver->combiner) : LIT_TRUE;
    if (edited && scope->guard == LIT_TRUE)
      load_facts(solver, end, edited);
    else
      combiner_assert(solver->combiner, solver->formulas.data + solver->loaded,
                      end - solver->loaded, scope->guard);
    solver->loaded = end;
  }
  if (scope->guard && scope->guard != LIT_TRUE)
    vec_push(solver->assumed, scope->guard);
}

bool load_combiner(Solver *solver, const Map *edited) {
  if (solver->symmetry_guard) {
    combiner_drop_guard(solver->combiner, solver->symmetry_guard);
    solver->symmetry_guard = NO_LIT;
    solver->dead_guards++;
  }
  solver->waste += dead_weight(solver);
  vec_clear(solver->assumed);
  for (uint32_t i = 0; i < solver->scopes.size; i++)
    load_scope(solver, i, edited);
  vec_each (formula, solver->edited)
    vec_push(solver->assumed, formula->lit);
  vec_each (tracked, solver->tracked) {
    tracked->lit = combiner_assumption(solver->combiner, tracked->formula);
    vec_push(solver->assumed, tracked->lit);
  }
#ifndef NDEBUG
  solver_check_invariants(solver);
#endif
  return !combiner_is_broken(solver->combiner);
}

void list_facts(const Solver *solver, IdVec *facts) {
  uint32_t next = 0;
  for (uint32_t index = 0; index < solver->scopes.size; index++) {
    const Scope *scope = &solver->scopes.data[index];
    const uint32_t end = scope->guard == LIT_TRUE ? end_of_scope(solver, index) : 0;
    for (uint32_t i = scope->first_formula; i < end; i++) {
      if (next < solver->edited.size && solver->edited.data[next].position == i)
        next++;
      else
        vec_push(*facts, solver->formulas.data[i]);
    }
  }
}

void load_symmetry_clauses(Solver *solver) {
  IdVec clauses = {0};
  preprocess_hard_problem(solver->preprocessor, &solver->formulas, solver->tracked.size, &clauses);
  if (clauses.size) {
    combiner_reset(solver->combiner);
    solver->symmetry_guard = combiner_new_guard(solver->combiner);
    combiner_assert(solver->combiner, clauses.data, clauses.size, solver->symmetry_guard);
    vec_push(solver->assumed, solver->symmetry_guard);
  }
  vec_free(clauses);
}
