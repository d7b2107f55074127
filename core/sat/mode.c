/* The search alternates between a focused mode, better at refuting, and a stable mode, better at
 * finding models (Oh). Each gets the same effort, in turns that grow quadratically. */
#include "sat/internal.h"

bool sat_switching_mode(const Sat *sat) {
  if (!sat->schedule.mode_switches)
    return sat->statistics.conflicts >= sat->tuning.mode_interval;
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
  schedule->stable_restarts = 0;
  schedule->restart = sat->statistics.conflicts;
}
