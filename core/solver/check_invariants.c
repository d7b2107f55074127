/* What holds of the scopes once the combiner has been loaded. */
#include "solver/internal.h"

#include <stdio.h>

#ifndef NDEBUG

/* A stack with up to this many formulas and assertions is looked at in each check. */
enum { SMALL_STACK = 256 };

static const char *check_layout(const Solver *solver) {
  if (solver->preprocessed != solver->assertions.size || solver->loaded != solver->formulas.size)
    return "every assertion is preprocessed, and every formula loaded";
  Scope end = {.mark = preprocessor_mark(solver->preprocessor),
               .live_before = preprocessor_live_count(solver->preprocessor),
               .first_assertion = solver->preprocessed,
               .first_formula = solver->formulas.size,
               .first_tracked = solver->tracked.size};
  for (uint32_t index = solver->scopes.size; index--; end = solver->scopes.data[index]) {
    const Scope *scope = &solver->scopes.data[index];
    if (index && scope[-1].level >= scope->level)
      return "levels rise from scope to scope";
    if (scope->mark > end.mark || scope->live_before > end.live_before)
      return "marks follow the preprocessor's trail";
    if (scope->first_assertion > end.first_assertion || scope->first_formula > end.first_formula ||
        scope->first_tracked > end.first_tracked)
      return "a scope ends where the next starts";
    for (uint32_t i = scope->first_assertion; i < end.first_assertion; i++)
      if (solver->assertions.data[i].level != scope->level || scope->level > solver->depth)
        return "an assertion is in the scope of its level";
    for (uint32_t i = scope->first_tracked; i < end.first_tracked; i++)
      if (solver->tracked.data[i].assumption != (scope->level > solver->depth))
        return "the assumptions have a scope of their own";
  }
  if (end.mark || end.first_assertion || end.first_formula || end.first_tracked)
    return "nothing lies below the first scope";
  return NULL;
}

static const char *check_formulas(const Solver *solver) {
  vec_each (formula, solver->formulas)
    if (!preprocessor_is_live(solver->preprocessor, *formula))
      return "a loaded formula is live";
  vec_each (tracked, solver->tracked)
    if (!preprocessor_is_live(solver->preprocessor, tracked->formula))
      return "a tracked formula is live";
  vec_each (edited, solver->edited)
    if (edited->position >= solver->loaded ||
        (edited != solver->edited.data && edited[-1].position >= edited->position))
      return "edited formulas are loaded, and in order";
  return NULL;
}

static const char *check_guards(const Solver *solver) {
  const IdVec *assumed = &solver->assumed;
  uint32_t next = 0;
  bool same = true;
  for (uint32_t index = 0; index < solver->scopes.size; index++) {
    const Scope *scope = &solver->scopes.data[index];
    if ((scope->guard != NO_LIT) != (scope->first_formula < end_of_scope(solver, index)))
      return "just the scopes with formulas have a guard";
    if (scope->guard && scope->guard != LIT_TRUE)
      same &= ids_get(assumed, next++) == scope->guard;
  }
  vec_each (edited, solver->edited)
    same &= ids_get(assumed, next++) == edited->lit;
  vec_each (tracked, solver->tracked)
    same &= ids_get(assumed, next++) == tracked->lit;
  if (solver->symmetry_guard)
    same &= ids_get(assumed, next++) == solver->symmetry_guard;
  return same && next == assumed->size
             ? NULL
             : "the search assumes just the guards and the formulas that are not asserted";
}

const char *solver_broken_invariant(const Solver *solver) {
  const char *broken = check_layout(solver);
  if (!broken)
    broken = check_formulas(solver);
  return broken ? broken : check_guards(solver);
}

void solver_check_invariants(Solver *solver) {
  const uint64_t loads = ++solver->loads;
  const bool small = solver->formulas.size + solver->assertions.size <= SMALL_STACK;
  if (!solver->terms->options->check_invariants || (!small && loads & (loads - 1)))
    return;
  const char *broken = solver_broken_invariant(solver);
  if (broken)
    (void)fprintf(stderr, "scope invariant broken: %s\n", broken);
  assert(!broken);
}

#endif
