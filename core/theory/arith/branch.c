/* Branch and bound with backjumping. */
#include "theory/arith/integer.h"

typedef struct Branch {
  Delta bound;
  ArithVar var;
  Side side;
  BoundId id;
  bool is_second;
  IdVec first_conflict; /* the older bounds that refuted the first side */
} Branch;

typedef VEC(Branch) Branches;

ArithVar first_fractional(Simplex *simplex, const IdVec *vars) {
  vec_each (var, *vars)
    if (simplex_is_fractional(simplex, *var))
      return *var;
  return 0;
}

static Feasibility enter(Simplex *simplex, const Branch *branch) {
  assert(simplex->bounds.size == branch->id);
  if (!simplex_assert(simplex, branch->var, branch->side, &branch->bound, 0))
    return INFEASIBLE;
  return simplex_check(simplex);
}

static Feasibility open_branch(Simplex *simplex, Branches *branches, ArithVar var) {
  const Delta *value = simplex_value(simplex, var);
  Branch branch = {.bound = delta_copy(value), .var = var, .id = simplex->bounds.size};
  delta_round(&branch.bound);
  branch.side = delta_compare(&branch.bound, value) < 0 ? UPPER : LOWER;
  vec_push(*branches, branch);
  return enter(simplex, &branch);
}

static void close_branch(Branches *branches) {
  Branch *branch = &branches->data[--branches->size];
  delta_free(&branch->bound);
  vec_free(branch->first_conflict);
}

/* Closes the branches that the conflict finishes, and turns the innermost other one to its second
 * side. False if there is none. */
static bool backjump(Simplex *simplex, Branches *branches) {
  IdVec *conflict = &simplex->conflict;
  for (; branches->size; close_branch(branches)) {
    Branch *branch = &vec_top(*branches);
    conflict->size = ids_sort_unique(conflict->data, conflict->size);
    if (!conflict->size || vec_top(*conflict) != branch->id)
      continue;
    conflict->size--;
    if (branch->is_second) {
      ids_append(conflict, branch->first_conflict.data, branch->first_conflict.size);
      continue;
    }
    ids_append(&branch->first_conflict, conflict->data, conflict->size);
    rational_add(&branch->bound.real, &branch->bound.real,
                 branch->side == UPPER ? &RATIONAL_ONE : &RATIONAL_MINUS_ONE);
    branch->side = side_opposite(branch->side);
    branch->is_second = true;
    simplex_backtrack(simplex, branch->id);
    return true;
  }
  return false;
}

Feasibility branch_and_bound(Simplex *simplex, const IdVec *directions, uint32_t node_limit) {
  const uint32_t base = simplex->bounds.size;
  Branches branches = {0};
  Feasibility result = FEASIBLE;
  for (uint32_t nodes = 0; result != UNDECIDED; nodes++) {
    if (result == INFEASIBLE) {
      if (!backjump(simplex, &branches))
        break;
      result = enter(simplex, &vec_top(branches));
      continue;
    }
    const ArithVar var = first_fractional(simplex, directions);
    if (!var)
      break;
    const bool spent = nodes >= node_limit || budget_spend(simplex->budget, directions->size / 4);
    result = spent ? UNDECIDED : open_branch(simplex, &branches, var);
  }
  while (branches.size)
    close_branch(&branches);
  vec_free(branches);
  simplex_backtrack(simplex, base);
  return result;
}
