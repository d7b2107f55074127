/* The search alternates between a focused mode, better at refuting, and a stable mode, better at
 * finding models (Oh). Each gets the same effort, in turns that grow quadratically. */
#include "sat/internal.h"

static void choose_order(Sat *sat) {
  const bool queued = !sat->stable && !sat->scores_only;
  if (sat->queued == queued)
    return;
  sat->queued = queued;
  for (Var var = 1; var < sat->var_count; var++)
    if (!sat->flags[var].eliminated)
      sat_enqueue(sat, var);
}

void sat_decide_by_scores(Sat *sat) {
  sat->scores_only = true;
  choose_order(sat);
}

bool sat_switching_mode(const Sat *sat) {
  if (!sat->schedule.mode_switches)
    return sat->options->sat_switch_modes &&
           sat->statistics.conflicts >= sat->options->sat_mode_interval;
  return sat->ticks >= sat->schedule.mode_ticks;
}

void sat_switch_mode(Sat *sat) {
  Schedule *schedule = &sat->schedule;
  if (!schedule->mode_switches)
    schedule->mode_unit_ticks = sat->ticks + sat->var_count;
  const uint64_t turn = ++schedule->mode_switches / 2 + 1;
  schedule->mode_ticks = sat->ticks + schedule->mode_unit_ticks * turn * turn;
  sat_backtrack(sat, sat_base_level(sat));
  sat->stable = !sat->stable;
  TRACE(sat->options, SAT, "%s mode", sat->stable ? "stable" : "focused");
  choose_order(sat);
  schedule->stable_restarts = 0;
  schedule->restart = sat->statistics.conflicts;
}
