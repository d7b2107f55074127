/* At level 0, drops false literals and satisfied clauses, such as those of a closed scope. */
#include "sat/internal.h"

bool sat_sweeping(const Sat *sat) {
  return !sat_level(sat) && sat_trail(sat)->size != sat->schedule.swept_units &&
         sat->options->sat_sweep && sat_can_afford_pass(sat, sat->schedule.sweep_ticks);
}

/* Keeps only the watches of open binary clauses. */
static void sweep_watches(Sat *sat, Lit lit) {
  Watches *watches = &sat->watches[lit];
  uint32_t kept = 0;
  if (!sat_value(sat, lit))
    vec_each (watch, *watches)
      if (watch_is_binary(*watch) && !sat_value(sat, watch->blocker))
        watches->data[kept++] = *watch;
  watches->size = kept;
}

static void sweep_clause(Sat *sat, Clause *clause) {
  uint32_t open = 0;
  for (uint32_t i = 0; i < clause->size; i++) {
    const int value = sat_value(sat, clause->lits[i]);
    clause->garbage |= value > 0;
    open += !value;
  }
  if (clause->garbage && !clause->redundant)
    for (uint32_t i = 0; i < clause->size; i++)
      sat->flags[lit_var(clause->lits[i])].resistant = false;
  if (clause->garbage || open == clause->size)
    return;
  assert(open >= 2);
  uint32_t kept = 0;
  for (uint32_t i = 0; i < clause->size; i++) {
    const Lit lit = clause->lits[i];
    clause->lits[i] = NO_LIT;
    if (!sat_value(sat, lit))
      clause->lits[kept++] = lit;
  }
  clause->size = kept;
  clause->checked = false;
  clause->glue = MIN(clause->glue, kept - 1);
  if (kept > 2)
    return;
  clause->garbage = true;
  sat_store_clause(sat, clause->lits, 2, clause->redundant, 1);
}

void sat_sweep(Sat *sat) {
  assert(!sat_level(sat) && sat->propagated == sat_trail(sat)->size && !sat->late.size);
  for (Lit lit = LIT_TRUE; lit < 2 * sat->var_count; lit++)
    sweep_watches(sat, lit);
  clause_each (ref, sat, FIRST_CLAUSE)
    sweep_clause(sat, sat_clause(sat, ref));
  sat_collect(sat, FIRST_CLAUSE);
  sat->schedule.swept_units = sat_trail(sat)->size;
  sat->schedule.sweep_ticks = sat->ticks;
}
