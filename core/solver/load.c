/* Gives the combiner the scopes' formulas, and decides when a new one is cheaper than the old. */
#include "combine/experience.h"
#include "solver/internal.h"

/* In the time that a check spends on one term: building one anew, and learning one clause again. */
enum { BUILD_COST = 16, CONFLICT_COST = 64, SMALL_PROBLEM = 128 };

/* A scope this many times larger than all below it takes the combiner with it when it goes. */
enum { DOMINANT_FACTOR = 8 };

void discard_combiner(Solver *solver) {
  combiner_free(solver->combiner);
  solver->combiner = NULL;
  solver->loaded = 0;
  solver->taught = false;
  vec_clear(solver->unsteady);
  solver->symmetry_guard = NO_LIT;
  vec_each (scope, solver->scopes)
    scope->guard = NO_LIT;
}

static uint64_t dead_weight(const Solver *solver) {
  return (uint64_t)preprocessor_dead_count(solver->preprocessor) + solver->dead_guards;
}

bool has_dead_terms(const Solver *solver) {
  return dead_weight(solver) > 0;
}

static bool is_worth_keeping(const Solver *solver) {
  const uint64_t live = preprocessor_live_count(solver->preprocessor) + SMALL_PROBLEM;
  const uint64_t conflicts = sat_statistics(combiner_sat(solver->combiner))->conflicts;
  return dead_weight(solver) <= live &&
         solver->waste <= BUILD_COST * live + CONFLICT_COST * conflicts;
}

void choose_combiner(Solver *solver) {
  if (solver->combiner && is_worth_keeping(solver))
    return;
  discard_combiner(solver);
  preprocessor_forget_dead(solver->preprocessor);
  solver->combiner = combiner_new(solver->terms, solver->budget);
  if (solver->reuse.cache)
    combiner_keep_lemmas(solver->combiner);
  solver->dead_guards = 0;
  solver->waste = 0;
}

/* Without a guard a scope's formulas are simplified like facts. But one that is mostly made of
 * popped terms, such as those of eliminated constants, will pass them on to the next. */
static bool needs_guard(const Solver *solver, uint32_t index) {
  const Scope *scope = &solver->scopes.data[index];
  const uint32_t live_after = index + 1 < solver->scopes.size
                                  ? scope[1].live_before
                                  : preprocessor_live_count(solver->preprocessor);
  const bool recurring = 2 * scope->revived > live_after;
  return scope->level && (recurring || live_after / DOMINANT_FACTOR <= scope->live_before);
}

static uint32_t end_of_scope(const Solver *solver, uint32_t index) {
  return index + 1 < solver->scopes.size ? solver->scopes.data[index + 1].first_formula
                                         : solver->formulas.size;
}

static void load_facts(Solver *solver, uint32_t end, const Map *unsteady) {
  const Term *formulas = solver->formulas.data;
  IdVec facts = {0};
  for (uint32_t i = solver->loaded; i < end; i++)
    if (!map_get(unsteady, formulas[i]))
      vec_push(facts, formulas[i]);
  combiner_assert(solver->combiner, facts.data, facts.size, LIT_TRUE);
  vec_free(facts);
  for (uint32_t i = solver->loaded; i < end; i++)
    if (map_get(unsteady, formulas[i]))
      vec_push(solver->unsteady, (Unsteady){i, combiner_assumption(solver->combiner, formulas[i])});
}

static void load_scope(Solver *solver, uint32_t index, const Map *unsteady) {
  Scope *scope = &solver->scopes.data[index];
  const uint32_t end = end_of_scope(solver, index);
  if (solver->loaded < end) {
    if (!scope->guard)
      scope->guard = needs_guard(solver, index) ? combiner_new_guard(solver->combiner) : LIT_TRUE;
    if (unsteady && scope->guard == LIT_TRUE)
      load_facts(solver, end, unsteady);
    else
      combiner_assert(solver->combiner, solver->formulas.data + solver->loaded,
                      end - solver->loaded, scope->guard);
    solver->loaded = end;
  }
  if (scope->guard && scope->guard != LIT_TRUE)
    vec_push(solver->assumed, scope->guard);
}

bool load_combiner(Solver *solver, const Map *unsteady) {
  if (solver->symmetry_guard) {
    combiner_drop_guard(solver->combiner, solver->symmetry_guard);
    solver->symmetry_guard = NO_LIT;
    solver->dead_guards++;
  }
  solver->waste += dead_weight(solver);
  vec_clear(solver->assumed);
  for (uint32_t i = 0; i < solver->scopes.size; i++)
    load_scope(solver, i, unsteady);
  vec_each (formula, solver->unsteady)
    vec_push(solver->assumed, formula->lit);
  vec_each (tracked, solver->tracked) {
    tracked->lit = combiner_assumption(solver->combiner, tracked->formula);
    vec_push(solver->assumed, tracked->lit);
  }
  return !combiner_is_broken(solver->combiner);
}

void list_facts(const Solver *solver, IdVec *facts) {
  uint32_t next = 0;
  for (uint32_t index = 0; index < solver->scopes.size; index++) {
    const Scope *scope = &solver->scopes.data[index];
    const uint32_t end = scope->guard == LIT_TRUE ? end_of_scope(solver, index) : 0;
    for (uint32_t i = scope->first_formula; i < end; i++) {
      if (next < solver->unsteady.size && solver->unsteady.data[next].position == i)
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
