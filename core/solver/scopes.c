/* Keeps the preprocessor's scopes in step with the assertion stack. */
#include "solver/internal.h"

static void drop_scope(Solver *solver) {
  const Scope scope = vec_pop(solver->scopes);
  preprocessor_undo(solver->preprocessor, scope.mark);
  solver->preprocessed = scope.first_assertion;
  solver->formulas.size = scope.first_formula;
  solver->tracked.size = scope.first_tracked;
  solver->loaded = MIN(solver->loaded, scope.first_formula);
  if (scope.guard == LIT_TRUE) {
    discard_combiner(solver);
  } else if (scope.guard) {
    combiner_drop_guard(solver->combiner, scope.guard);
    solver->dead_guards++;
  }
}

/* Adds a batch to the scope of its level. `numbers` go with the tracked formulas. */
static Preprocessed add_batch(Solver *solver, uint32_t level, const IdVec *assertions,
                              IdVec *tracked, const IdVec *numbers) {
  const Scope start = {
      .level = level,
      .mark = preprocessor_mark(solver->preprocessor),
      .live_before = preprocessor_live_count(solver->preprocessor),
      .first_assertion = solver->preprocessed,
      .first_formula = solver->formulas.size,
      .first_tracked = solver->tracked.size,
  };
  const uint64_t revivals = preprocessor_revivals(solver->preprocessor);
  const Preprocessed result =
      preprocess(solver->preprocessor, assertions, tracked, &solver->formulas);
  if (result != PREPROCESSED) {
    preprocessor_undo(solver->preprocessor, start.mark);
    solver->formulas.size = start.first_formula;
    return result;
  }
  if (!solver->scopes.size || vec_top(solver->scopes).level != level)
    vec_push(solver->scopes, start);
  vec_top(solver->scopes).revived += preprocessor_revivals(solver->preprocessor) - revivals;
  const bool assumption = level > solver->depth;
  for (uint32_t i = 0; i < tracked->size; i++)
    vec_push(solver->tracked, (Tracked){tracked->data[i], ids_get(numbers, i), assumption, NO_LIT});
  return result;
}

static Preprocessed add_next_level(Solver *solver) {
  const uint32_t level = solver->assertions.data[solver->preprocessed].level;
  IdVec plain = {0};
  IdVec tracked = {0};
  IdVec numbers = {0};
  uint32_t end = solver->preprocessed;
  for (; end < solver->assertions.size && solver->assertions.data[end].level == level; end++) {
    const Assertion assertion = solver->assertions.data[end];
    if (assertion.named && solver->expects_cores) {
      vec_push(tracked, assertion.formula);
      vec_push(numbers, end);
    } else {
      vec_push(plain, assertion.formula);
    }
  }
  const Preprocessed result = add_batch(solver, level, &plain, &tracked, &numbers);
  if (result == PREPROCESSED)
    solver->preprocessed = end;
  vec_free(plain);
  vec_free(tracked);
  vec_free(numbers);
  return result;
}

static Preprocessed add_assumptions(Solver *solver) {
  IdVec tracked = {0};
  if (solver->asserts_assumptions)
    return add_batch(solver, UINT32_MAX, &solver->assumptions, &tracked, &tracked);
  IdVec numbers = {0};
  for (uint32_t i = 0; i < solver->assumptions.size; i++) {
    vec_push(tracked, solver->assumptions.data[i]);
    vec_push(numbers, i);
  }
  const Preprocessed result = add_batch(solver, UINT32_MAX, &(IdVec){0}, &tracked, &numbers);
  vec_free(tracked);
  vec_free(numbers);
  return result;
}

static void start_again(Solver *solver) {
  discard_combiner(solver);
  while (solver->scopes.size)
    drop_scope(solver);
  preprocessor_undo(solver->preprocessor, 0);
}

bool update_scopes(Solver *solver) {
  if (solver->combiner)
    combiner_reset(solver->combiner);
  while (solver->scopes.size && vec_top(solver->scopes).level > solver->lowest_depth)
    drop_scope(solver);
  solver->lowest_depth = solver->depth;
  for (;;) {
    Preprocessed result = PREPROCESSED;
    while (result == PREPROCESSED && solver->preprocessed < solver->assertions.size)
      result = add_next_level(solver);
    if (result == PREPROCESSED && solver->assumptions.size)
      result = add_assumptions(solver);
    if (result != PREPROCESS_RESTART)
      return result == PREPROCESSED;
    start_again(solver);
  }
}
