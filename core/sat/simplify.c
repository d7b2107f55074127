/* Inprocessing: now and then the search pauses to simplify the formula. The effort is a share of
 * what the search has spent since the last time, so an easy problem pays nothing. */
#include "sat/internal.h"

enum { MIN_EFFORT = 10000 };

bool sat_simplifying(const Sat *sat) {
  return sat->statistics.conflicts >= sat->schedule.simplify &&
         sat_can_afford_pass(sat, sat->schedule.simplify_ticks);
}

static bool may_go_on(Sat *sat) {
  return !sat->inconsistent && !budget_poll(sat->budget);
}

/* A run of short solves would restore the variables as fast as they go, and lose what it has
 * learned about them each time. */
static bool is_long_solve(const Sat *sat) {
  return sat->statistics.conflicts - sat->schedule.solve_start >= sat->options->sat_eliminate_delay;
}

static uint64_t share(uint64_t searched, uint32_t percent) {
  return MIN_EFFORT + searched * percent / 100;
}

static void run_passes(Sat *sat, uint64_t searched) {
  const Options *options = sat->options;
  if (options->sat_substitute)
    sat_substitute(sat);
  if (options->sat_probe && may_go_on(sat))
    sat_probe(sat, share(searched, options->sat_probe_effort));
  if (options->sat_vivify && may_go_on(sat))
    sat_vivify(sat, share(searched, options->sat_vivify_effort));
  if (options->sat_eliminate && may_go_on(sat) && is_long_solve(sat))
    sat_eliminate(sat,
                  share(searched, options->sat_eliminate_effort) + 10 * sat_formula_words(sat));
  TRACE(options, SAT, "simplified to %u units and %u eliminated of %u variables",
        sat_trail(sat)->size, sat->eliminated_count, sat->var_count - 1);
}

static void mark_assumed(Sat *sat, bool assumed) {
  vec_each (lit, sat->assumptions)
    sat->flags[lit_var(*lit)].assumed = assumed;
}

/* Takes two turns of the search loop if it has to backtrack, so that level 0 is propagated. */
void sat_simplify(Sat *sat) {
  if (sat_level(sat)) {
    sat_backtrack(sat, 0);
    return;
  }
  Schedule *schedule = &sat->schedule;
  const uint64_t ticks = sat->ticks;
  sat->probing = true;
  mark_assumed(sat, true);
  sat_compact_removed(sat);
  run_passes(sat, ticks - schedule->simplify_ticks);
  mark_assumed(sat, false);
  sat->probing = false;
  sat->target_size = sat->best_size = 0;
  schedule->mode_ticks += sat->ticks - ticks;
  schedule->simplify_ticks = sat->ticks;
  schedule->simplify =
      sat->statistics.conflicts + sat->options->sat_simplify_interval * ++schedule->simplifications;
}
