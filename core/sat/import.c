/* Clauses from the caller, which may meet any state of the trail. */
#include "sat/internal.h"

/* Copies the clause to `imported`, without repeats and units. False if it is always true. */
static bool normalize(Sat *sat, const Lit *lits, uint32_t count) {
  IdVec *clause = &sat->imported;
  vec_clear(*clause);
  vec_reserve(*clause, count);
  bool needed = true;
  for (uint32_t i = 0; needed && i < count; i++) {
    const Lit lit = lits[i];
    assert(lit_var(lit) && lit_var(lit) < sat->var_count);
    const int fixed = sat_fixed_value(sat, lit);
    const uint8_t sign = lit_is_negative(lit) ? 2 : 1;
    uint8_t *mark = &sat->marks[lit_var(lit)];
    if (fixed || *mark) {
      needed = fixed < 0 || *mark == sign;
      continue;
    }
    *mark = sign;
    clause->data[clause->size++] = lit;
  }
  vec_each (lit, *clause)
    sat->marks[lit_var(*lit)] = 0;
  return needed;
}

/* Early true literals make the best watches, then unassigned ones, then late false ones. */
static uint32_t watch_rank(const Sat *sat, Lit lit) {
  const int value = sat_value(sat, lit);
  if (!value)
    return UINT32_MAX / 2;
  return value < 0 ? sat_level_of(sat, lit) : UINT32_MAX - sat_level_of(sat, lit);
}

static void choose_watches(const Sat *sat, Lit *lits, uint32_t size) {
  for (uint32_t slot = 0; slot < 2 && slot < size; slot++) {
    uint32_t best = slot;
    for (uint32_t i = slot + 1; i < size; i++)
      if (watch_rank(sat, lits[i]) > watch_rank(sat, lits[best]))
        best = i;
    SWAP(Lit, lits[slot], lits[best]);
  }
}

static void import_clause(Sat *sat, const Lit *given, uint32_t count, bool redundant,
                          uint32_t glue) {
  if (sat->inconsistent || !normalize(sat, given, count))
    return;
  Lit *lits = sat->imported.data;
  const uint32_t size = sat->imported.size;
  if (!size) {
    sat->inconsistent = true;
    return;
  }
  for (uint32_t i = 0; sat->eliminated_count && i < size; i++)
    if (sat->flags[lit_var(lits[i])].eliminated)
      sat_restore(sat, lit_var(lits[i]));
  if (sat_level(sat))
    choose_watches(sat, lits, size);
  const ClauseRef ref =
      size > 1 ? sat_store_clause(sat, lits, size, redundant, MIN(glue, size - 1)) : NO_CLAUSE;
  if (size > 1 && sat_value(sat, lits[1]) >= 0)
    return;
  if (sat_value(sat, lits[0]) < 0) {
    const uint32_t level = sat_level_of(sat, lits[0]);
    if (size > 1 && sat_level_of(sat, lits[1]) == level) {
      sat_set_conflict(sat, lits, size, ref);
      return;
    }
    sat_backtrack(sat, level - 1);
  }
  sat_imply_by_clause(sat, lits, size, ref);
}

void sat_record_clause(IdVec *records, const Lit *lits, uint32_t size, bool redundant,
                       uint32_t glue) {
  vec_push(*records, size);
  vec_push(*records, 2 * glue + redundant);
  ids_append(records, lits, size);
}

/* Stops at a conflict. The other clauses keep their place until it has been analysed. */
void sat_import_pending(Sat *sat) {
  while (sat->pending_head < sat->pending.size) {
    const uint32_t *record = sat->pending.data + sat->pending_head;
    if (sat->in_conflict || budget_spend(sat->budget, 1 + record[0]))
      return;
    sat->pending_head += 2 + record[0];
    import_clause(sat, record + 2, record[0], record[1] & 1, record[1] / 2);
  }
  sat->pending.size = sat->pending_head = 0;
}

static void add_clause(Sat *sat, const Lit *lits, uint32_t count, bool redundant) {
  if (sat->holding)
    sat_record_clause(&sat->pending, lits, count, redundant, MAX_GLUE);
  else
    import_clause(sat, lits, count, redundant, MAX_GLUE);
}

void sat_add_clause(Sat *sat, const Lit *lits, uint32_t count) {
  add_clause(sat, lits, count, false);
}

void sat_add_redundant(Sat *sat, const Lit *lits, uint32_t count) {
  add_clause(sat, lits, count, true);
}

bool sat_has_pending(const Sat *sat) {
  return sat->pending.size != 0;
}

void sat_import_stacked(Sat *sat) {
  assert(!sat_level(sat));
  for (uint32_t at = 0; at < sat->stack.size; at += 2 + sat->stack.data[at]) {
    const uint32_t *record = sat->stack.data + at;
    import_clause(sat, record + 2, record[0], record[1] & 1, record[1] / 2);
  }
  sat_propagate_clauses(sat);
}
