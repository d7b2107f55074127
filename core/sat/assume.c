/* Assumptions are the decisions of level 1. A conflict there is traced back to those it needs. */
#include "sat/internal.h"

void sat_collect_decisions(Sat *sat, LitSpan false_lits, IdVec *decisions) {
  sat_mark_analyzed(sat, false_lits);
  for (uint32_t i = 0; i < sat->analyzed.size; i++) {
    const Var var = sat->analyzed.data[i];
    const Cause cause = sat->causes[var];
    if (cause.reason == REASON_DECISION)
      vec_push(*decisions, sat_trail(sat)->data[cause.position]);
    else
      sat_mark_analyzed(sat, sat_reason(sat, var));
  }
  sat_note_involved(sat, &sat->analyzed);
  sat_unmark(sat, &sat->analyzed);
}

void sat_analyze_failure(Sat *sat) {
  sat_collect_decisions(sat, (LitSpan){sat->conflict.data, sat->conflict.size}, &sat->failed);
  if (!sat->failed.size)
    sat->inconsistent = true;
}

bool sat_assume(Sat *sat) {
  assert(!sat_level(sat));
  sat_open_level(sat);
  vec_each (lit, sat->assumptions) {
    const int value = sat_value(sat, *lit);
    if (!value)
      sat_assign(sat, *lit, REASON_DECISION, 0);
    if (value >= 0)
      continue;
    sat_collect_decisions(sat, (LitSpan){lit, 1}, &sat->failed);
    vec_push(sat->failed, *lit);
    return false;
  }
  return true;
}

const IdVec *sat_failed_assumptions(const Sat *sat) {
  return &sat->failed;
}
