/* Conflict analysis: resolves back to the first unique implication point, learns and jumps. */
#include "sat/internal.h"

/* False if it is marked already, or a unit. */
static inline bool mark_analyzed(Sat *sat, Var var) {
  if (sat->marks[var] || sat_is_unit(sat, var))
    return false;
  sat->marks[var] = MARK_SEEN;
  vec_push(sat->analyzed, var);
  return true;
}

void sat_mark_analyzed(Sat *sat, LitSpan lits) {
  for (uint32_t i = 0; i < lits.size; i++)
    mark_analyzed(sat, lit_var(lits.lits[i]));
}

static uint32_t conflict_level(Sat *sat) {
  uint32_t level = 0;
  vec_each (lit, sat->conflict)
    if (!sat_is_unit(sat, lit_var(*lit)))
      level = MAX(level, sat_level_of(sat, *lit));
  return level;
}

/* The levels among the literals, less one. Units and assumptions do not count. */
static uint32_t count_glue(Sat *sat, const Lit *lits, uint32_t size, uint32_t limit) {
  const uint64_t stamp = ++sat->frame_stamp;
  sat->frames.data[0].stamp = stamp;
  sat->frames.data[sat_base_level(sat)].stamp = stamp;
  uint32_t levels = 0;
  for (uint32_t i = 0; i < size && levels <= limit; i++) {
    Frame *frame = &sat->frames.data[sat_level_of(sat, lits[i])];
    levels += frame->stamp != stamp;
    frame->stamp = stamp;
  }
  return levels ? levels - 1 : 0;
}

static void note_use(Sat *sat, ClauseRef ref) {
  if (ref < FIRST_CLAUSE)
    return;
  Clause *clause = sat_clause(sat, ref);
  if (!clause->redundant)
    return;
  clause->used = MAX_USED;
  if (clause->glue <= sat->options->sat_tier1_glue)
    return;
  const uint32_t glue = count_glue(sat, clause->lits, clause->size, clause->glue);
  if (glue < clause->glue)
    clause->glue = glue;
}

/* Adds literals to the resolvent, and returns how many new ones are from the current level. */
static uint32_t resolve(Sat *sat, LitSpan reason) {
  uint32_t opened = 0;
  for (uint32_t i = 0; i < reason.size; i++) {
    const Lit lit = reason.lits[i];
    if (!mark_analyzed(sat, lit_var(lit)))
      continue;
    if (sat_level_of(sat, lit) == sat_level(sat))
      opened++;
    else
      vec_push(sat->learned, lit);
  }
  return opened;
}

/* Fills `learned`. The last open literal is never resolved, so it does no harm that a late or
 * theory implication may have no reason at the current level. */
static void find_implication_point(Sat *sat) {
  vec_clear(sat->learned);
  vec_push(sat->learned, NO_LIT);
  uint32_t open = resolve(sat, (LitSpan){sat->conflict.data, sat->conflict.size});
  for (uint32_t position = sat_trail(sat)->size;;) {
    const Lit lit = sat_trail(sat)->data[--position];
    if (!sat->marks[lit_var(lit)])
      continue;
    if (!--open) {
      sat->learned.data[0] = lit_not(lit);
      return;
    }
    note_use(sat, sat->causes[lit_var(lit)].reason);
    open += resolve(sat, sat_reason(sat, lit_var(lit)));
  }
}

static void learn(Sat *sat, uint32_t glue) {
  Lit *lits = sat->learned.data;
  const uint32_t size = sat->learned.size;
  uint32_t jump = sat_base_level(sat);
  ClauseRef ref = NO_CLAUSE;
  if (size > 1) {
    uint32_t highest = 1;
    for (uint32_t i = 2; i < size; i++)
      if (sat_level_of(sat, lits[i]) > sat_level_of(sat, lits[highest]))
        highest = i;
    SWAP(Lit, lits[1], lits[highest]);
    jump = sat_level_of(sat, lits[1]);
    ref = sat_store_clause(sat, lits, size, true, glue);
  }
  sat_backtrack(sat, jump);
  sat_imply_by_clause(sat, lits, size, ref);
}

void sat_trace_conflicts(Sat *sat) {
  sat->traces = true;
}

bool sat_was_involved(const Sat *sat, Var var) {
  return sat->flags[var].involved || (sat_value(sat, lit_of(var)) && sat_is_unit(sat, var));
}

bool sat_analyze(Sat *sat) {
  assert(sat->in_conflict);
  sat->in_conflict = false;
  sat->statistics.conflicts++;
  sat_trim_explanations(sat);
  note_use(sat, sat->conflict_clause);
  const uint32_t level = conflict_level(sat);
  if (level <= sat_base_level(sat)) {
    sat_analyze_failure(sat);
    return false;
  }
  sat_backtrack(sat, level);
  find_implication_point(sat);
  if (sat->options->sat_minimize)
    sat_minimize(sat);
  const uint32_t glue = count_glue(sat, sat->learned.data, sat->learned.size, MAX_GLUE);
  sat_note_glue(sat, glue);
  sat_note_involved(sat, &sat->analyzed);
  sat_bump_analyzed(sat);
  budget_spend(sat->budget, sat->analyzed.size);
  sat_unmark(sat, &sat->analyzed);
  sat_save_target(sat);
  learn(sat, glue);
  return true;
}
