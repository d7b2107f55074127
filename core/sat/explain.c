/* Implications and conflicts of the theories. An explanation is asked for when analysis first needs
 * it, and kept while its literal stays assigned. */
#include "sat/internal.h"

void sat_imply(Sat *sat, Lit lit, uint32_t tag) {
  assert(sat->flags[lit_var(lit)].frozen);
  sat_assign(sat, lit, REASON_THEORY, tag);
}

void sat_conflict(Sat *sat, const Lit *reasons, uint32_t count) {
  if (sat->in_conflict)
    return;
  sat_set_conflict(sat, reasons, count, NO_CLAUSE);
  vec_each (lit, sat->conflict) {
    assert(sat_value(sat, *lit) > 0);
    *lit = lit_not(*lit);
  }
}

bool sat_in_conflict(const Sat *sat) {
  return sat->in_conflict;
}

void sat_explain(Sat *sat, Var var) {
  const Cause cause = sat->causes[var];
  assert(cause.reason == REASON_THEORY && sat->assignment.levels[var]);
  IdVec *reasons = &sat->reasons;
  vec_clear(*reasons);
  sat->hooks.explain(sat->hooks.context, sat->assignment.trail.data[cause.position], cause.detail,
                     reasons);
  IdVec *records = &sat->explanations;
  const uint32_t start = records->size;
  vec_reserve(*records, (size_t)start + 2 + reasons->size);
  records->size += 2;
  vec_each (lit, *reasons) {
    assert(sat_value(sat, *lit) > 0 && sat->causes[lit_var(*lit)].position < cause.position);
    if (sat_level_of(sat, *lit))
      records->data[records->size++] = lit_not(*lit);
  }
  records->data[start] = cause.detail;
  records->data[start + 1] = records->size - start - 2;
  sat->causes[var].reason = REASON_EXPLAINED;
  sat->causes[var].detail = start;
}

/* Forgets all explanations once there are enough to pay for a walk along the trail. */
void sat_trim_explanations(Sat *sat) {
  const IdVec *trail = sat_trail(sat);
  if (!sat_level(sat) ||
      sat->explanations.size < sat->options->sat_explanation_words * (size_t)trail->size)
    return;
  for (uint32_t i = sat->frames.data[1].trail_start; i < trail->size; i++) {
    Cause *cause = &sat->causes[lit_var(trail->data[i])];
    if (cause->reason == REASON_EXPLAINED)
      *cause = (Cause){REASON_THEORY, sat->explanations.data[cause->detail], i};
  }
  vec_clear(sat->explanations);
}
