#include "solver/internal.h"

Solver *subsolver_new(Terms *terms, Budget *parent, WorkLimits limits) {
  if (!limits.conflicts && !limits.polls)
    return solver_new(terms, parent);
  Budget *child = NEW(Budget);
  *child = budget_child(parent, limits);
  Solver *subsolver = solver_new(terms, child);
  subsolver->child_budget = child;
  return subsolver;
}

Budget *subsolver_budget(const Solver *subsolver) {
  return subsolver->budget;
}

void subsolver_renew(Solver *subsolver) {
  Budget *child = subsolver->child_budget;
  assert(child);
  budget_settle(child);
  *child = budget_child(child->parent, (WorkLimits){child->max_conflicts, child->max_polls});
}

Combiner *subsolver_combiner(Solver *subsolver) {
  assert(!subsolver->has_checked);
  if (!subsolver->combiner)
    choose_combiner(subsolver);
  return subsolver->combiner;
}

Solver *subsolver_of_stack(const Solver *solver, bool with_named) {
  Solver *subsolver = subsolver_new(solver->terms, solver->budget, (WorkLimits){0});
  solver_expect_cores(subsolver, true);
  vec_each (assertion, solver->assertions)
    if (with_named || !assertion->named)
      solver_assert(subsolver, assertion->formula, false);
  return subsolver;
}

Solver *subsolver_repeating(const Solver *solver) {
  Solver *subsolver = subsolver_of_stack(solver, true);
  solver_check(subsolver, solver->assumptions.data, solver->assumptions.size);
  return subsolver;
}

Solver *subsolver_of_conjuncts(Terms *terms, Budget *budget, const IdVec *conjuncts,
                               const Map *named) {
  Solver *solver = subsolver_new(terms, budget, (WorkLimits){0});
  solver_expect_cores(solver, named->size);
  vec_each (conjunct, *conjuncts) {
    const Term term = conjunct_term(*conjunct);
    const Term formula = *conjunct & 1 ? term_make(terms, OP_NOT, SORT_BOOL, 0, 1, &term) : term;
    solver_assert(solver, formula, map_get(named, *conjunct));
  }
  return solver;
}
