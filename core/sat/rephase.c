/* Stable mode steers towards the longest trail that had no conflict, and now and then starts from
 * other phases (Biere and Fleury). */
#include "sat/internal.h"

/* Called in a conflict, for which the levels below the current one are not to blame. */
void sat_save_target(Sat *sat) {
  const uint32_t size = vec_top(sat->frames).trail_start;
  if (!sat->stable || size <= sat->target_size || !sat->options->sat_target_phases)
    return;
  const bool best = size > sat->best_size;
  sat->target_size = size;
  if (best)
    sat->best_size = size;
  for (uint32_t i = sat->frames.data[1].trail_start; i < size; i++) {
    const Lit lit = sat_trail(sat)->data[i];
    Phases *phases = &sat->phases[lit_var(lit)];
    phases->target = lit_is_negative(lit) ? -1 : 1;
    if (best)
      phases->best = phases->target;
  }
}

bool sat_rephasing(const Sat *sat) {
  return sat->stable && sat->options->sat_rephase &&
         sat->statistics.conflicts >= sat->schedule.rephase;
}

/* Takes turns: best, all false, best, all true. */
void sat_rephase(Sat *sat) {
  Schedule *schedule = &sat->schedule;
  const uint64_t turn = schedule->rephasings++;
  schedule->rephase =
      sat->statistics.conflicts + sat->options->sat_rephase_interval * (schedule->rephasings + 1);
  sat_backtrack(sat, sat_base_level(sat));
  for (Var var = 1; var < sat->var_count; var++) {
    Phases *phases = &sat->phases[var];
    if (turn % 2)
      phases->saved = turn % 4 == 1 ? -1 : 1;
    else if (phases->best)
      phases->saved = phases->best;
    phases->target = 0;
  }
  sat->target_size = 0;
  if (turn % 2 == 0)
    sat->best_size = 0;
}
