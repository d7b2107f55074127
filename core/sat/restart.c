/* Focused mode restarts when recent clauses have more glue than usual (Audemard and Simon), stable
 * mode after Luby's intervals. Both keep the decisions that would be made again (van der Tak et
 * al.). */
#include "sat/internal.h"

enum { FAST_WINDOW = 33, SLOW_WINDOW = 100000 };

static void update(Average *average, double sample, uint32_t window) {
  average->samples += average->samples < window;
  average->value += (sample - average->value) / average->samples;
}

void sat_note_glue(Sat *sat, uint32_t glue) {
  if (sat->stable)
    return;
  update(&sat->fast_glue, glue, FAST_WINDOW);
  update(&sat->slow_glue, glue, SLOW_WINDOW);
}

bool sat_restarting(const Sat *sat) {
  if (sat->statistics.conflicts < sat->schedule.restart || sat_level(sat) <= sat_base_level(sat) ||
      !sat->options->sat_restart)
    return false;
  const double margin = (100 + sat->options->sat_restart_margin) / 100.0;
  return sat->stable || sat->fast_glue.value > margin * sat->slow_glue.value;
}

/* 1, 1, 2, 1, 1, 2, 4, ... from index 1. */
static uint64_t luby(uint64_t index) {
  while (index & (index + 1))
    index -= (1ULL << (63 - __builtin_clzll(index))) - 1;
  return (index + 1) / 2;
}

static uint32_t reusable_level(Sat *sat) {
  const Var next = sat_next_variable(sat);
  if (!next)
    return sat_level(sat);
  uint32_t level = sat_base_level(sat);
  while (level < sat_level(sat)) {
    const Lit decision = sat_trail(sat)->data[sat->frames.data[level + 1].trail_start];
    if (sat_activity(sat, lit_var(decision)) <= sat_activity(sat, next))
      break;
    level++;
  }
  return level;
}

void sat_restart(Sat *sat) {
  Schedule *schedule = &sat->schedule;
  sat->statistics.restarts++;
  sat_backtrack(sat, sat->options->sat_reuse_trail ? reusable_level(sat) : sat_base_level(sat));
  schedule->restart = sat->statistics.conflicts;
  if (sat->stable)
    schedule->restart +=
        sat->options->sat_stable_restart_interval * luby(++schedule->stable_restarts);
  else
    schedule->restart += sat->options->sat_restart_interval;
}
