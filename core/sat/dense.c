#include "sat/dense.h"

static void rescore(Dense *dense, Var var) {
  const Sat *sat = dense->sat;
  if (!sat_is_removable(sat, var))
    return;
  const double positive = dense->counts[lit_of(var)];
  const double negative = dense->counts[lit_not(lit_of(var))];
  sat_heap_update(&dense->candidates, var, -(positive * negative + positive + negative));
  if (!dense->candidates.positions[var] && !sat->flags[var].resistant)
    sat_heap_insert(&dense->candidates, var);
}

static void connect(Dense *dense, ClauseRef ref) {
  Sat *sat = dense->sat;
  const Clause *clause = sat_clause(sat, ref);
  uint32_t signature = 0;
  for (uint32_t i = 0; i < clause->size; i++)
    signature |= dense_signature(clause->lits[i]);
  for (uint32_t i = 0; i < clause->size; i++) {
    sat_watch(sat, clause->lits[i], signature, ref);
    dense->counts[clause->lits[i]]++;
  }
  if (!clause->checked)
    vec_push(dense->unchecked, ref);
}

static void unwatch_all(Sat *sat) {
  for (Lit lit = LIT_TRUE; lit < 2 * sat->var_count; lit++)
    sat->watches[lit].size = 0;
}

void dense_enter(Dense *dense, Sat *sat, uint64_t effort) {
  const uint32_t vars = sat->var_count;
  *dense = (Dense){.sat = sat,
                   .counts = memory_zeroed(2 * (size_t)vars, sizeof(uint32_t)),
                   .marked = memory_zeroed(2 * (size_t)vars, sizeof(bool)),
                   .candidates = {.scores = memory_zeroed(vars, sizeof(double)),
                                  .positions = memory_zeroed(vars, sizeof(uint32_t))},
                   .applied = sat_trail(sat)->size,
                   .polled = sat->ticks,
                   .limit = sat->ticks + effort};
  if (sat->schedule.swept_units < sat_trail(sat)->size)
    sat_sweep(sat);
  for (Lit lit = LIT_TRUE; lit < 2 * vars; lit++)
    vec_each (watch, sat->watches[lit])
      if (watch_is_binary(*watch) && lit < watch->blocker)
        sat_allocate_clause(sat, (Lit[]){lit, watch->blocker}, 2, watch->clause == REDUNDANT_BINARY,
                            1);
  unwatch_all(sat);
  clause_each (ref, sat, FIRST_CLAUSE)
    if (!sat_clause(sat, ref)->redundant && !sat_clause(sat, ref)->garbage)
      connect(dense, ref);
  for (Var var = 1; var < vars; var++)
    rescore(dense, var);
}

/* Redundant clauses were not listed, so they may still have eliminated or assigned variables. */
static void revise_redundant(Sat *sat, Clause *clause) {
  bool assigned = false;
  for (uint32_t i = 0; i < clause->size; i++) {
    clause->garbage |= sat->flags[lit_var(clause->lits[i])].eliminated;
    assigned |= sat_value(sat, clause->lits[i]) != 0;
  }
  if (assigned && !clause->garbage)
    sat_record_clause(&sat->stack, clause->lits, clause->size, true, clause->glue);
  clause->garbage |= assigned;
}

void dense_leave(Dense *dense) {
  Sat *sat = dense->sat;
  unwatch_all(sat);
  vec_clear(sat->stack);
  clause_each (ref, sat, FIRST_CLAUSE) {
    Clause *clause = sat_clause(sat, ref);
    if (clause->redundant)
      revise_redundant(sat, clause);
    if (clause->garbage || clause->size > 2)
      continue;
    sat_store_clause(sat, clause->lits, 2, clause->redundant, 1);
    clause->garbage = true;
  }
  sat_collect(sat, FIRST_CLAUSE);
  sat_import_stacked(sat);
  free(dense->counts);
  free(dense->marked);
  free(dense->candidates.scores);
  free(dense->candidates.positions);
  vec_free(dense->candidates.members);
  vec_free(dense->unchecked);
  vec_free(dense->subsumed);
}

bool dense_must_stop(Dense *dense) {
  Sat *sat = dense->sat;
  const uint64_t steps = sat->ticks - dense->polled;
  dense->polled = sat->ticks;
  return budget_spend(sat->budget, (uint32_t)MIN(steps, UINT32_MAX)) || sat->inconsistent ||
         sat->ticks > dense->limit;
}

static void add_unit(Sat *sat, Lit lit) {
  if (!sat_value(sat, lit))
    sat_assign(sat, lit, REASON_UNIT, 0);
  sat->inconsistent |= sat_value(sat, lit) < 0;
}

/* The literals may have been assigned, but not yet applied. */
void dense_add(Dense *dense, const Lit *lits, uint32_t size) {
  assert(size);
  if (size == 1) {
    add_unit(dense->sat, lits[0]);
    return;
  }
  connect(dense, sat_allocate_clause(dense->sat, lits, size, false, size - 1));
  for (uint32_t i = 0; i < size; i++)
    rescore(dense, lit_var(lits[i]));
  dense->sat->ticks += size;
}

static void lose_occurrence(Dense *dense, Lit lit) {
  dense->counts[lit]--;
  dense->sat->flags[lit_var(lit)].resistant = false;
  dense->sat->ticks++;
  rescore(dense, lit_var(lit));
}

void dense_remove(Dense *dense, ClauseRef ref) {
  Clause *clause = sat_clause(dense->sat, ref);
  if (clause->garbage)
    return;
  clause->garbage = true;
  for (uint32_t i = 0; i < clause->size; i++)
    lose_occurrence(dense, clause->lits[i]);
}

/* Leaves the clause in the literal's list. */
static void drop_literal(Dense *dense, ClauseRef ref, Lit lit) {
  Clause *clause = sat_clause(dense->sat, ref);
  if (clause->garbage)
    return;
  if (clause->size == 2) {
    add_unit(dense->sat, clause->lits[0] ^ clause->lits[1] ^ lit);
    dense_remove(dense, ref);
    return;
  }
  const uint32_t index = ids_index(clause->lits, clause->size, lit);
  dense->sat->ticks += index / 16;
  clause->lits[index] = clause->lits[--clause->size];
  clause->lits[clause->size] = NO_LIT;
  lose_occurrence(dense, lit);
  if (clause->checked)
    vec_push(dense->unchecked, ref);
  clause->checked = false;
}

void dense_strengthen(Dense *dense, ClauseRef ref, Lit lit) {
  drop_literal(dense, ref, lit);
  Watches *list = &dense->sat->watches[lit];
  uint32_t index = 0;
  while (list->data[index].clause != ref)
    index++;
  dense->sat->ticks += index / 16;
  list->data[index] = list->data[--list->size];
}

void dense_apply_units(Dense *dense) {
  Sat *sat = dense->sat;
  while (dense->applied < sat_trail(sat)->size && !sat->inconsistent) {
    const Lit unit = sat_trail(sat)->data[dense->applied++];
    vec_each (entry, sat->watches[unit])
      dense_remove(dense, entry->clause);
    vec_each (entry, sat->watches[lit_not(unit)])
      drop_literal(dense, entry->clause, lit_not(unit));
    sat->watches[unit].size = sat->watches[lit_not(unit)].size = 0;
  }
}

void dense_flush(Dense *dense, Lit lit) {
  Watches *list = &dense->sat->watches[lit];
  if (list->size == dense->counts[lit])
    return;
  dense->sat->ticks += list->size;
  uint32_t kept = 0;
  vec_each (entry, *list)
    if (!sat_clause(dense->sat, entry->clause)->garbage)
      list->data[kept++] = *entry;
  list->size = kept;
}
