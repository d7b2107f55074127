/* Backward subsumption: a clause removes those that contain it, and strengthens those that would
 * but for the sign of one literal. Any of them is in the lists of its rarest variable. */
#include "sat/dense.h"

enum { MAX_OCCURRENCES = 1000, MAX_SIZE = 100 };

static uint32_t occurrences(const Dense *dense, Lit lit) {
  return dense->counts[lit] + dense->counts[lit_not(lit)];
}

/* The subsumer's `size` literals are marked. */
static void compare(Dense *dense, uint32_t size, ClauseRef ref) {
  const Clause *clause = sat_clause(dense->sat, ref);
  dense->sat->ticks++;
  if (clause->garbage || clause->size < size || clause->size > MAX_SIZE)
    return;
  uint32_t shared = 0;
  Lit opposite = NO_LIT;
  for (uint32_t i = 0; i < clause->size; i++) {
    const Lit lit = clause->lits[i];
    shared += dense->marked[lit];
    if (dense->marked[lit_not(lit)])
      opposite = lit;
  }
  if (shared + (opposite != NO_LIT) < size)
    return;
  vec_push(dense->subsumed, ref);
  vec_push(dense->subsumed, opposite);
}

static void find_subsumed(Dense *dense, ClauseRef ref) {
  Sat *sat = dense->sat;
  const Clause *clause = sat_clause(sat, ref);
  Lit rarest = clause->lits[0];
  uint32_t signature = 0;
  for (uint32_t i = 0; i < clause->size; i++) {
    signature |= dense_signature(clause->lits[i]);
    if (occurrences(dense, clause->lits[i]) < occurrences(dense, rarest))
      rarest = clause->lits[i];
  }
  if (occurrences(dense, rarest) > MAX_OCCURRENCES)
    return;
  dense_mark(dense, clause, true);
  for (Lit sign = 0; sign < 2; sign++) {
    sat->ticks += 1 + sat->watches[rarest ^ sign].size / 8;
    vec_each (entry, sat->watches[rarest ^ sign])
      if (!(signature & ~entry->blocker) && entry->clause != ref)
        compare(dense, clause->size, entry->clause);
  }
  dense_mark(dense, clause, false);
}

void dense_subsume(Dense *dense) {
  dense_apply_units(dense);
  while (dense->sat->options->sat_subsume && dense->unchecked.size && !dense_must_stop(dense)) {
    const ClauseRef ref = vec_pop(dense->unchecked);
    Clause *clause = sat_clause(dense->sat, ref);
    clause->checked = true;
    if (clause->garbage || clause->size > MAX_SIZE)
      continue;
    find_subsumed(dense, ref);
    while (dense->subsumed.size) {
      const Lit lost = vec_pop(dense->subsumed);
      const ClauseRef other = vec_pop(dense->subsumed);
      if (lost)
        dense_strengthen(dense, other, lost);
      else
        dense_remove(dense, other);
    }
    dense_apply_units(dense);
  }
}
