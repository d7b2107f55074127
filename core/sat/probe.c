/* Failed literals: if propagating a literal alone ends in a conflict, its negation is a unit. Only
 * roots of the binary implication graph are tried, since they reach all the others. */
#include "sat/internal.h"

static bool has_binary(Sat *sat, Lit lit) {
  sat->ticks++;
  vec_each (watch, sat->watches[lit])
    if (watch_is_binary(*watch) && !sat_value(sat, watch->blocker))
      return true;
  return false;
}

/* The last literal on the trail through which all paths to the conflict go. */
static Lit failed_literal(Sat *sat) {
  sat_mark_analyzed(sat, (LitSpan){sat->conflict.data, sat->conflict.size});
  for (uint32_t position = sat_trail(sat)->size, resolved = 0;;) {
    const Lit lit = sat_trail(sat)->data[--position];
    if (!sat->marks[lit_var(lit)])
      continue;
    if (++resolved == sat->analyzed.size)
      return lit;
    sat_mark_analyzed(sat, sat_reason(sat, lit_var(lit)));
  }
}

static void probe(Sat *sat, Lit lit) {
  sat_open_level(sat);
  sat_assign(sat, lit, REASON_DECISION, 0);
  const Lit failed = sat_propagate_clauses(sat) ? NO_LIT : failed_literal(sat);
  sat_unmark(sat, &sat->analyzed);
  budget_spend(sat->budget, sat_trail(sat)->size - vec_top(sat->frames).trail_start);
  sat_backtrack(sat, 0);
  if (!failed)
    return;
  sat_assign(sat, lit_not(failed), REASON_UNIT, 0);
  sat_propagate_clauses(sat);
}

/* Goes on from where it stopped last time. */
void sat_probe(Sat *sat, uint64_t effort) {
  const uint64_t limit = sat->ticks + effort;
  Lit lit = sat->schedule.next_probe;
  for (uint32_t left = 2 * sat->var_count; left && sat->ticks < limit; left--) {
    lit = lit > LIT_FALSE ? lit - 1 : 2 * sat->var_count - 1;
    if (sat_is_open(sat, lit_var(lit)) && has_binary(sat, lit_not(lit)) && !has_binary(sat, lit))
      probe(sat, lit);
    if (sat->inconsistent || budget_spend(sat->budget, 1))
      break;
  }
  sat->schedule.next_probe = lit;
}
