/* Unsat cores. A sub-solver searches for them where the check's own is not enough. */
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

static void note_use(const Solver *solver, uint32_t member, Use use, Map *seen, Map *uses) {
  IdVec conjuncts = {0};
  add_conjuncts(solver->terms, member_formula(solver, member), seen, &conjuncts);
  vec_each (conjunct, conjuncts)
    map_put(uses, *conjunct, use);
  vec_free(conjuncts);
}

void note_uses(Solver *solver, Map *uses) {
  const uint32_t count = solver->assertions.size;
  Map tracked = {0};
  Map seen = {0};
  IdVec failed = {0};
  vec_each (entry, solver->tracked)
    map_add(&tracked, entry->number + (entry->assumption ? count : 0));
  for (uint32_t member = 0; member < count + solver->assumptions.size; member++)
    if (!map_get(&tracked, member))
      note_use(solver, member, USE_UNTRACKED, &seen, uses);
  append_failed(solver, false, &failed);
  vec_each (number, failed)
    note_use(solver, *number, USE_NEEDED, &seen, uses);
  vec_clear(failed);
  append_failed(solver, true, &failed);
  vec_each (position, failed)
    note_use(solver, count + *position, USE_NEEDED, &seen, uses);
  if (combiner_has_relevancy(solver->combiner))
    for (uint32_t member = 0; member < count + solver->assumptions.size; member++)
      note_use(solver, member, USE_TERMS, &seen, uses);
  map_free(&tracked);
  map_free(&seen);
  vec_free(failed);
}

/* first_core for a refutation that is known by the uses of its conjuncts. Members from `first` on
 * are candidates, if they are named or assumed. */
static bool recalled_core(const Solver *solver, uint32_t first, IdVec *members) {
  const uint32_t count = solver->assertions.size;
  Map seen = {0};
  IdVec conjuncts = {0};
  bool tight = true;
  for (uint32_t i = 0; i < count; i++)
    if (i < first || !solver->assertions.data[i].named)
      add_conjuncts(solver->terms, member_formula(solver, i), &seen, &conjuncts);
  for (uint32_t member = first; member < count + solver->assumptions.size; member++) {
    vec_clear(conjuncts);
    add_conjuncts(solver->terms, member_formula(solver, member), &seen, &conjuncts);
    Use use = USE_NONE;
    vec_each (conjunct, conjuncts) {
      const Use own = (Use)map_get(&solver->reuse.recollection.uses, *conjunct);
      use = own == USE_TERMS ? use : MAX(use, own);
    }
    if (use)
      vec_push(*members, member);
    tight &= use != USE_UNTRACKED;
  }
  map_free(&seen);
  vec_free(conjuncts);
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
      *member = ids_get(&tried, *member);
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

void solver_failed_assumptions(Solver *solver, IdVec *assumptions) {
  assert(solver->verdict == VERDICT_UNSAT);
  if (solver->reuse.answered) {
    IdVec members = {0};
    const bool tight = recalled_core(solver, solver->assertions.size, &members);
    for (uint32_t i = 0; tight && i < members.size; i++)
      vec_push(*assumptions, members.data[i] - solver->assertions.size);
    vec_free(members);
    if (tight)
      return;
  } else if (!solver->asserts_assumptions) {
    append_failed(solver, true, assumptions);
    return;
  }
  Solver *second = subsolver_repeating(solver);
  if (second->verdict == VERDICT_UNSAT)
    append_failed(second, true, assumptions);
  else
    for (uint32_t i = 0; i < solver->assumptions.size; i++)
      vec_push(*assumptions, i);
  solver_free(second);
}

bool solver_core(Solver *solver, bool minimal, IdVec *assertions, IdVec *assumptions) {
  assert(solver->verdict == VERDICT_UNSAT);
  IdVec members = {0};
  const bool tight =
      solver->reuse.answered ? recalled_core(solver, 0, &members) : first_core(solver, &members);
  bool as_asked = true;
  if (!tight || minimal) {
    Solver *second = subsolver_of_stack(solver, false);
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
