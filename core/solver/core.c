/* Unsat cores. A second solver searches for them where the check's own is not enough. */
#include "solver/internal.h"

static void append_failed(const Solver *solver, bool assumptions, IdVec *numbers) {
  const IdVec *failed = sat_failed_assumptions(combiner_sat(solver->combiner));
  Map lits = {0};
  vec_each (lit, *failed)
    map_add(&lits, *lit);
  vec_each (tracked, solver->tracked)
    if (tracked->assumption == assumptions && map_get(&lits, tracked->lit))
      vec_push(*numbers, tracked->number);
  map_free(&lits);
}

/* A member of a core is the number of an assertion, or beyond those that of an assumption. */
static Term member_formula(const Solver *solver, uint32_t member) {
  const uint32_t count = solver->assertions.size;
  return member < count ? solver->assertions.data[member].formula
                        : solver->assumptions.data[member - count];
}

/* False if some formula was not tracked, and is a member for that reason alone. */
static bool first_core(Solver *solver, IdVec *members) {
  Map tracked = {0};
  vec_each (entry, solver->tracked)
    if (!entry->assumption)
      map_add(&tracked, entry->number);
  for (uint32_t i = 0; i < solver->assertions.size; i++)
    if (solver->assertions.data[i].named && !map_get(&tracked, i))
      vec_push(*members, i);
  map_free(&tracked);
  const bool tight = !members->size && !solver->asserts_assumptions;
  append_failed(solver, false, members);
  const uint32_t first_assumption = members->size;
  append_failed(solver, true, members);
  for (uint32_t i = 0; solver->asserts_assumptions && i < solver->assumptions.size; i++)
    vec_push(*members, i);
  for (uint32_t i = first_assumption; i < members->size; i++)
    members->data[i] += solver->assertions.size;
  ids_sort(members->data, members->size);
  return tight;
}

/* Checks the members but the one at `spared`. If they are enough, keeps those that were needed. */
static Verdict shrink(const Solver *solver, Solver *second, IdVec *members, uint32_t spared) {
  IdVec tried = {0};
  IdVec formulas = {0};
  for (uint32_t i = 0; i < members->size; i++) {
    if (i != spared) {
      vec_push(tried, members->data[i]);
      vec_push(formulas, member_formula(solver, members->data[i]));
    }
  }
  const Verdict verdict = solver_check(second, formulas.data, formulas.size);
  if (verdict == VERDICT_UNSAT) {
    vec_clear(*members);
    append_failed(second, true, members);
    vec_each (member, *members)
      *member = tried.data[*member];
  }
  vec_free(tried);
  vec_free(formulas);
  return verdict;
}

/* A member that was needed stays in every smaller core, so those before `next` stay where they are.
 */
static bool minimise(const Solver *solver, Solver *second, IdVec *members) {
  bool minimal = true;
  for (uint32_t next = 0; next < members->size && !solver->budget->stopped;) {
    const Verdict verdict = shrink(solver, second, members, next);
    minimal &= verdict != VERDICT_UNKNOWN;
    next += verdict != VERDICT_UNSAT;
  }
  return minimal && !solver->budget->stopped;
}

Solver *second_solver(const Solver *solver, bool with_named) {
  Solver *second = solver_new(solver->terms, solver->budget);
  solver_expect_cores(second, true);
  vec_each (assertion, solver->assertions)
    if (with_named || !assertion->named)
      solver_assert(second, assertion->formula, false);
  return second;
}

void solver_failed_assumptions(Solver *solver, IdVec *assumptions) {
  assert(solver->verdict == VERDICT_UNSAT);
  if (!solver->asserts_assumptions) {
    append_failed(solver, true, assumptions);
    return;
  }
  Solver *second = second_solver(solver, true);
  if (solver_check(second, solver->assumptions.data, solver->assumptions.size) == VERDICT_UNSAT)
    append_failed(second, true, assumptions);
  else
    for (uint32_t i = 0; i < solver->assumptions.size; i++)
      vec_push(*assumptions, i);
  solver_free(second);
}

bool solver_core(Solver *solver, bool minimal, IdVec *assertions, IdVec *assumptions) {
  assert(solver->verdict == VERDICT_UNSAT);
  IdVec members = {0};
  const bool tight = first_core(solver, &members);
  bool as_asked = true;
  if (!tight || minimal) {
    Solver *second = second_solver(solver, false);
    if (!tight)
      shrink(solver, second, &members, UINT32_MAX);
    as_asked = !minimal || minimise(solver, second, &members);
    solver_free(second);
  }
  vec_each (member, members) {
    if (*member < solver->assertions.size)
      vec_push(*assertions, *member);
    else
      vec_push(*assumptions, *member - solver->assertions.size);
  }
  vec_free(members);
  return as_asked;
}
