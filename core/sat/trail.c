/* Levels, backtracking and late implications. */
#include "sat/internal.h"

void sat_open_level(Sat *sat) {
  assert(sat->propagated == sat->assignment.trail.size && sat->late_settled == sat->late.size);
  vec_push(sat->frames,
           (Frame){.trail_start = sat->assignment.trail.size, .late_start = sat->late.size});
  sat->assignment.level++;
  if (sat->hooks.push_level && !sat->probing)
    sat->hooks.push_level(sat->hooks.context);
}

static void unsettle_late(Sat *sat, uint32_t start, uint32_t level) {
  uint32_t kept = start;
  for (uint32_t i = start; i < sat->late.size; i++)
    if (sat->late.data[i].level <= level)
      sat->late.data[kept++] = sat->late.data[i];
  sat->late.size = kept;
  sat->late_settled = start;
}

void sat_backtrack(Sat *sat, uint32_t level) {
  SatAssignment *assignment = &sat->assignment;
  if (level >= assignment->level)
    return;
  const Frame frame = sat->frames.data[level + 1];
  const bool probing = sat->probing;
  int8_t *values = assignment->values;
  const Lit *end = assignment->trail.data + assignment->trail.size;
  for (const Lit *next = assignment->trail.data + frame.trail_start; next != end; next++) {
    const Lit lit = *next;
    values[lit] = values[lit_not(lit)] = 0;
    if (probing)
      continue;
    sat->phases[lit_var(lit)].saved = lit_is_negative(lit) ? -1 : 1;
    sat_enqueue(sat, lit_var(lit));
  }
  assignment->trail.size = sat->propagated = frame.trail_start;
  assignment->level = level;
  sat->frames.size = level + 1;
  unsettle_late(sat, frame.late_start, level);
  if (!level)
    vec_clear(sat->explanations);
  if (sat->hooks.backtrack && !sat->probing)
    sat->hooks.backtrack(sat->hooks.context, level);
}

uint32_t sat_position(const Sat *sat, Lit lit) {
  return sat->causes[lit_var(lit)].position;
}

bool sat_is_on_trail(const Sat *sat, Var var) {
  const uint32_t position = sat->causes[var].position;
  return position < sat_trail(sat)->size && lit_var(sat_trail(sat)->data[position]) == var;
}

void sat_set_conflict(Sat *sat, const Lit *lits, uint32_t size, ClauseRef clause) {
  sat->in_conflict = true;
  sat->conflict_clause = clause;
  vec_clear(sat->conflict);
  ids_append(&sat->conflict, lits, size);
}

void sat_imply_by_clause(Sat *sat, const Lit *lits, uint32_t size, ClauseRef clause) {
  LateImplication implication = {.lit = lits[0], .reason = REASON_UNIT};
  if (size > 1)
    implication = (LateImplication){lits[0], clause, lits[1], sat_level_of(sat, lits[1])};
  if (!sat_value(sat, lits[0]))
    sat_assign(sat, lits[0], implication.reason, implication.detail);
  if (implication.level < sat_level_of(sat, lits[0]))
    vec_push(sat->late, implication);
}

/* A clause whose implied literal has become false is found through its watch; a unit has none. */
void sat_settle_late(Sat *sat) {
  uint32_t kept = sat->late_settled;
  for (uint32_t i = kept; i < sat->late.size; i++) {
    const LateImplication late = sat->late.data[i];
    const int value = sat_value(sat, late.lit);
    if (!value)
      sat_assign(sat, late.lit, late.reason, late.detail);
    else if (value < 0 && late.reason == REASON_UNIT)
      sat_set_conflict(sat, &late.lit, 1, NO_CLAUSE);
    if (late.level < sat_level(sat))
      sat->late.data[kept++] = late;
  }
  sat->late.size = sat->late_settled = kept;
}
