/* An eliminated variable takes its clauses with it. They give it a value in each model of the rest,
 * and they return if the variable is needed again (Fazekas, Biere and Scholl).
 *
 * A record in `removed` is a pivot literal, the record's length, and then each clause as its size
 * and its literals. The clauses that contain the pivot come first. The pivot of a variable that has
 * been restored is NO_LIT.
 */
#include "sat/internal.h"

enum { RECORD_HEADER_WORDS = 2 };

/* Starts a record, which sat_save_removed fills. */
void sat_remove_variable(Sat *sat, Lit pivot) {
  const Var var = lit_var(pivot);
  assert(sat_is_removable(sat, var));
  sat->flags[var].eliminated = true;
  sat->eliminated_count++;
  sat->causes[var].detail = sat->removed.size;
  vec_push(sat->removed_records, sat->removed.size);
  vec_push(sat->removed, pivot);
  vec_push(sat->removed, RECORD_HEADER_WORDS);
}

/* Stores the literal of the record's variable first. */
void sat_save_removed(Sat *sat, const Lit *lits, uint32_t size) {
  vec_push(sat->removed, size);
  ids_append(&sat->removed, lits, size);
  uint32_t *record = sat->removed.data + vec_top(sat->removed_records);
  Lit *saved = record + record[1] + 1;
  record[1] += 1 + size;
  uint32_t own = 0;
  while (lit_var(saved[own]) != lit_var(record[0]))
    own++;
  SWAP(Lit, saved[0], saved[own]);
}

/* The clauses may name variables that were eliminated later. Importing them restores those. */
void sat_restore(Sat *sat, Var var) {
  assert(sat->flags[var].eliminated);
  uint32_t *record = sat->removed.data + sat->causes[var].detail;
  for (uint32_t at = RECORD_HEADER_WORDS; at < record[1]; at += 1 + record[at])
    sat_record_clause(&sat->pending, record + at + 1, record[at], false, MAX_GLUE);
  record[0] = NO_LIT;
  sat->flags[var].eliminated = false;
  sat->eliminated_count--;
  sat_enqueue(sat, var);
}

void sat_compact_removed(Sat *sat) {
  if (sat->removed_records.size == sat->eliminated_count)
    return;
  vec_clear(sat->removed_records);
  uint32_t end = 0;
  for (uint32_t start = 0, length; start < sat->removed.size; start += length) {
    const uint32_t *record = sat->removed.data + start;
    length = record[1];
    if (!record[0])
      continue;
    sat->causes[lit_var(record[0])].detail = end;
    vec_push(sat->removed_records, end);
    memmove(sat->removed.data + end, record, length * sizeof *record);
    end += length;
  }
  sat->removed.size = end;
}

/* If a clause needs the pivot, then the resolvents, which hold, satisfy the opposite clauses. */
static bool needs_pivot(const Sat *sat, const uint32_t *record) {
  const uint32_t *end = record + record[1];
  for (const uint32_t *clause = record + RECORD_HEADER_WORDS;
       clause != end && clause[1] == record[0]; clause += 1 + clause[0]) {
    uint32_t i = 2;
    while (i <= clause[0] && sat_value(sat, clause[i]) < 0)
      i++;
    if (i > clause[0])
      return true;
  }
  return false;
}

/* Completes an assignment of all other variables. */
void sat_extend(Sat *sat) {
  SatAssignment *assignment = &sat->assignment;
  for (uint32_t i = sat->removed_records.size; i--;) {
    const uint32_t *record = sat->removed.data + sat->removed_records.data[i];
    if (!record[0])
      continue;
    const Lit lit = needs_pivot(sat, record) ? record[0] : lit_not(record[0]);
    assignment->values[lit] = 1;
    assignment->values[lit_not(lit)] = -1;
    assignment->levels[lit_var(lit)] = MAX(assignment->level, 1);
    sat->phases[lit_var(lit)].saved = lit_is_negative(lit) ? -1 : 1;
    vec_push(sat->extended, lit);
  }
  budget_spend(sat->budget, sat->removed_records.size);
}

void sat_retract_extension(Sat *sat) {
  vec_each (lit, sat->extended)
    sat->assignment.values[*lit] = sat->assignment.values[lit_not(*lit)] = 0;
  vec_clear(sat->extended);
}
