/* Bounded variable elimination: a variable's clauses give way to their resolvents, if those are not
 * many more. The slack doubles each time that no candidate is left. */
#include "sat/dense.h"

/* Pushes the size and literals of the resolvent, and returns the size; zero for a tautology. The
 * literals of `first` are marked. */
static uint32_t resolve(Dense *dense, const Clause *first, const Clause *second, Var var) {
  IdVec *stack = &dense->sat->stack;
  vec_reserve(*stack, (size_t)stack->size + first->size + second->size);
  Lit *lits = stack->data + stack->size + 1;
  uint32_t size = 0;
  dense->sat->ticks += 1 + second->size / 8;
  for (uint32_t i = 0; i < second->size; i++) {
    const Lit lit = second->lits[i];
    if (lit_var(lit) == var || dense->marked[lit])
      continue;
    if (dense->marked[lit_not(lit)])
      return 0;
    lits[size++] = lit;
  }
  for (uint32_t i = 0; i < first->size; i++)
    if (lit_var(first->lits[i]) != var)
      lits[size++] = first->lits[i];
  stack->data[stack->size] = size;
  stack->size += 1 + size;
  return size;
}

/* Leaves the resolvents on the stack. False if they are too many or too long. */
static bool gather_resolvents(Dense *dense, Var var) {
  Sat *sat = dense->sat;
  const Watches *positive = &sat->watches[lit_of(var)];
  const Watches *negative = positive + 1;
  vec_clear(sat->stack);
  if (!positive->size || !negative->size)
    return true;
  const Gate gate = dense_find_gate(dense, var);
  const uint32_t allowed = positive->size + negative->size + sat->schedule.elimination_slack;
  uint32_t count = 0;
  bool bounded = true;
  for (uint32_t i = 0; bounded && i < positive->size; i++) {
    const Clause *first = sat_clause(sat, positive->data[i].clause);
    const uint32_t partners = i < gate.sizes[0] ? negative->size : gate.sizes[1];
    dense_mark(dense, first, true);
    sat->ticks += first->size / 8;
    for (uint32_t j = 0; bounded && j < partners; j++) {
      const uint32_t size = resolve(dense, first, sat_clause(sat, negative->data[j].clause), var);
      count += size != 0;
      bounded = count <= allowed && size <= sat->options->sat_eliminate_size;
    }
    dense_mark(dense, first, false);
  }
  return bounded;
}

static void remove_clauses(Dense *dense, Lit lit) {
  Sat *sat = dense->sat;
  vec_each (entry, sat->watches[lit]) {
    const Clause *clause = sat_clause(sat, entry->clause);
    sat_save_removed(sat, clause->lits, clause->size);
    dense_remove(dense, entry->clause);
  }
  sat->watches[lit].size = 0;
}

static void try_variable(Dense *dense, Var var) {
  Sat *sat = dense->sat;
  const Lit lit = lit_of(var);
  const Lit pivot = dense->counts[lit] <= dense->counts[lit_not(lit)] ? lit : lit_not(lit);
  sat->flags[var].resistant = true;
  if (dense->counts[pivot] &&
      dense->counts[lit_not(pivot)] > sat->options->sat_eliminate_occurrences)
    return;
  dense_flush(dense, lit);
  dense_flush(dense, lit_not(lit));
  if (!gather_resolvents(dense, var))
    return;
  sat_remove_variable(sat, pivot);
  remove_clauses(dense, pivot);
  remove_clauses(dense, lit_not(pivot));
  for (uint32_t at = 0; at < sat->stack.size; at += 1 + sat->stack.data[at])
    dense_add(dense, sat->stack.data + at + 1, sat->stack.data[at]);
  dense_subsume(dense);
}

static bool has_candidate(const Sat *sat) {
  for (Var var = 1; var < sat->var_count; var++)
    if (sat_is_removable(sat, var) && !sat->flags[var].resistant)
      return true;
  return false;
}

static void raise_slack(Sat *sat) {
  uint32_t *slack = &sat->schedule.elimination_slack;
  if (*slack == sat->options->sat_eliminate_slack)
    return;
  *slack = *slack ? MIN(2 * *slack, sat->options->sat_eliminate_slack) : 1;
  for (Var var = 1; var < sat->var_count; var++)
    sat->flags[var].resistant = false;
}

void sat_eliminate(Sat *sat, uint64_t effort) {
  if (!has_candidate(sat))
    return;
  Dense dense;
  dense_enter(&dense, sat, effort);
  dense_subsume(&dense);
  while (dense.candidates.members.size && !dense_must_stop(&dense)) {
    const Var var = sat_heap_pop(&dense.candidates);
    if (sat_is_removable(sat, var))
      try_variable(&dense, var);
  }
  if (!dense.candidates.members.size)
    raise_slack(sat);
  dense_leave(&dense);
}
