/* The search loop. */
#include "sat/internal.h"

/* For a conflict whose literals are about to lose their values. */
static void postpone_conflict(Sat *sat) {
  if (sat->in_conflict)
    sat_record_clause(&sat->pending, sat->conflict.data, sat->conflict.size, true, MAX_GLUE);
  sat->in_conflict = false;
}

void sat_reset(Sat *sat) {
  sat->holding = true;
  sat_retract_extension(sat);
  postpone_conflict(sat);
  sat_backtrack(sat, 0);
  sat->holding = false;
}

static bool inspecting(const Sat *sat) {
  return sat->hooks.inspect && sat->statistics.conflicts >= sat->schedule.inspect;
}

/* Takes two turns of the loop if it has to backtrack, so that the theories propagate first. */
static void inspect(Sat *sat) {
  if (sat_level(sat) > sat_base_level(sat)) {
    sat_backtrack(sat, sat_base_level(sat));
    return;
  }
  sat->schedule.inspect = sat->statistics.conflicts + sat->schedule.inspect_interval;
  sat->schedule.inspect_interval *= 2;
  sat->hooks.inspect(sat->hooks.context);
}

static bool is_conflict_on_trail(const Sat *sat) {
  for (uint32_t i = 0; i < sat->conflict.size; i++)
    if (!sat_value(sat, sat->conflict.data[i]))
      return false;
  return true;
}

static SatFinal final_check(Sat *sat) {
  sat_extend(sat);
  if (!sat->hooks.final_check)
    return SAT_FINAL_ACCEPT;
  const uint32_t active = sat->var_count - sat->eliminated_count;
  const SatFinal verdict = sat->hooks.final_check(sat->hooks.context);
  const bool changed =
      sat->in_conflict || sat->pending.size || sat->var_count - sat->eliminated_count != active;
  if (verdict == SAT_FINAL_ACCEPT && !changed)
    return verdict;
  sat_retract_extension(sat);
  if (sat->in_conflict && !is_conflict_on_trail(sat))
    postpone_conflict(sat);
  return SAT_FINAL_CONTINUE;
}

static bool out_of_budget(Sat *sat) {
  Budget *budget = sat->budget;
  if (!budget->stopped && budget->max_conflicts &&
      sat->statistics.conflicts - sat->schedule.solve_start >= budget->max_conflicts)
    budget->stopped = STOP_CONFLICTS;
  return budget->stopped != STOP_NONE || sat->given_up;
}

void sat_give_up(Sat *sat) {
  sat->given_up = true;
}

static SatResult search(Sat *sat) {
  SatFinal verdict = SAT_FINAL_CONTINUE;
  while (verdict == SAT_FINAL_CONTINUE) {
    sat_propagate(sat);
    if (sat->inconsistent || (sat->in_conflict && !sat_analyze(sat)))
      return SAT_UNSATISFIABLE;
    if (out_of_budget(sat))
      return SAT_UNKNOWN;
    if (sat->propagated < sat_trail(sat)->size)
      continue;
#ifndef NDEBUG
    sat_check_invariants(sat);
#endif
    if (sat_simplifying(sat))
      sat_simplify(sat);
    else if (sat_sweeping(sat))
      sat_sweep(sat);
    else if (sat_level(sat) < sat_base_level(sat)) {
      if (!sat_assume(sat))
        return SAT_UNSATISFIABLE;
    } else if (inspecting(sat))
      inspect(sat);
    else if (sat_reducing(sat))
      sat_reduce(sat);
    else if (sat_switching_mode(sat))
      sat_switch_mode(sat);
    else if (sat_rephasing(sat))
      sat_rephase(sat);
    else if (sat_restarting(sat))
      sat_restart(sat);
    else if (!sat_decide(sat))
      verdict = final_check(sat);
  }
  return SAT_SATISFIABLE;
}

void sat_begin_check(Sat *sat) {
  const uint64_t count = sat->statistics.conflicts - sat->schedule.check_start;
  sat->schedule.check_start = sat->statistics.conflicts - count / 2;
}

bool sat_is_hard(const Sat *sat, Hardness grade) {
  return sat->statistics.conflicts - sat->schedule.check_start >=
         (uint64_t)grade * sat->options->hard_conflicts;
}

SatResult sat_solve(Sat *sat, const Lit *assumptions, uint32_t count) {
  sat_reset(sat);
  sat->holding = true;
  vec_clear(sat->assumptions);
  ids_append(&sat->assumptions, assumptions, count);
  vec_each (lit, sat->assumptions)
    if (sat->flags[lit_var(*lit)].eliminated)
      sat_restore(sat, lit_var(*lit));
  vec_clear(sat->failed);
  sat->target_size = sat->best_size = 0;
  sat->schedule.solve_start = sat->statistics.conflicts;
  sat->schedule.inspect = 0;
  sat->schedule.inspect_interval = sat->options->sat_inspect_interval;
  TRACE(sat->options, SAT, "search over %u variables with %u assumptions", sat->var_count - 1,
        count);
  return search(sat);
}
