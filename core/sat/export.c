/* What a search has learned, for another search to start from. */
#include "sat/internal.h"

static void add_record(IdVec *clauses, const Lit *lits, uint32_t size) {
  vec_push(*clauses, size);
  ids_append(clauses, lits, size);
}

void sat_learned_clauses(const Sat *sat, IdVec *clauses) {
  for (Lit lit = lit_of(lit_var(LIT_TRUE) + 1); lit < lit_of(sat->var_count); lit++) {
    if (sat_value(sat, lit) > 0 && !sat->flags[lit_var(lit)].eliminated &&
        sat_is_unit(sat, lit_var(lit)))
      add_record(clauses, &lit, 1);
    vec_each (watch, sat->watches[lit])
      if (watch->clause == REDUNDANT_BINARY && lit < watch->blocker)
        add_record(clauses, (Lit[]){lit, watch->blocker}, 2);
  }
  clause_each (ref, sat, sat->first_redundant) {
    const Clause *clause = sat_clause(sat, ref);
    if (clause->redundant && !clause->garbage)
      add_record(clauses, clause->lits, clause->size);
  }
}

double sat_activity(const Sat *sat, Var var) {
  return sat->queued ? sat->queue.links[var].stamp : sat->heap.scores[var];
}

void sat_raise_activity(Sat *sat, Var var, double activity) {
  sat_heap_update(&sat->heap, var, sat->heap.scores[var] + activity * sat->increment);
  sat_queue_move_to_front(&sat->queue, var);
  /* A restored variable may still have a value off the trail, which no backtrack takes away. */
  if (!sat->flags[var].eliminated && !sat_is_on_trail(sat, var))
    sat_enqueue(sat, var);
}
