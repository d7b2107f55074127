/* Creating the engine and its variables. */
#include "sat/internal.h"

enum { INITIAL_VARIABLES = 64, MAX_VARIABLES = 1 << 30 };

#define RESIZE(array, count) ((array) = memory_resize((array), (count), sizeof *(array)))

static void grow_variables(Sat *sat) {
  if (sat->var_capacity >= MAX_VARIABLES)
    memory_exhausted();
  const size_t capacity = sat->var_capacity ? 2 * (size_t)sat->var_capacity : INITIAL_VARIABLES;
  RESIZE(sat->assignment.values, 2 * capacity);
  RESIZE(sat->assignment.levels, capacity);
  RESIZE(sat->watches, 2 * capacity);
  RESIZE(sat->causes, capacity);
  RESIZE(sat->phases, capacity);
  RESIZE(sat->flags, capacity);
  RESIZE(sat->marks, capacity);
  RESIZE(sat->queue.links, capacity);
  RESIZE(sat->heap.scores, capacity);
  RESIZE(sat->heap.positions, capacity);
  vec_reserve(sat->assignment.trail, capacity);
  sat->var_capacity = (uint32_t)capacity;
}

static void apply_seed(Sat *sat, Var var) {
  if (sat_random(sat, var) < UINT32_MAX / SEED_SPREAD)
    sat->phases[var].saved = 1;
  sat_queue_move_to_front(&sat->queue, sat_random_neighbour(sat, var));
}

Var sat_new_var(Sat *sat) {
  if (sat->var_count == sat->var_capacity)
    grow_variables(sat);
  const Var var = sat->var_count++;
  const Lit lit = lit_of(var);
  sat->assignment.values[lit] = sat->assignment.values[lit_not(lit)] = 0;
  sat->assignment.levels[var] = 0;
  sat->watches[lit] = sat->watches[lit_not(lit)] = (Watches){0};
  sat->causes[var] = (Cause){0};
  sat->phases[var] = (Phases){.saved = -1};
  sat->flags[var] = (VarFlags){0};
  sat->marks[var] = 0;
  sat->heap.scores[var] = 0;
  sat->heap.positions[var] = 0;
  sat_queue_append(&sat->queue, var);
  if (sat->options->random_seed && var)
    apply_seed(sat, var);
  sat->unscored = var;
  sat->queue.cursor = sat->queue.newest;
  return var;
}

Sat *sat_new(SatHooks hooks, Budget *budget, const Options *options) {
  Sat *sat = NEW(Sat);
  sat->hooks = hooks;
  sat->budget = budget;
  sat->options = options;
  sat->increment = 1;
  sat->queued = true;
  sat->first_redundant = UINT32_MAX;
  sat->schedule.reduce = options->sat_reduce_interval;
  sat->schedule.rephase = options->sat_rephase_interval;
  sat->schedule.simplify = options->sat_simplify_interval;
  vec_cover(sat->arena, FIRST_CLAUSE);
  vec_cover(sat->frames, 1);
  sat_new_var(sat);
  sat_freeze(sat, sat_new_var(sat));
  sat_assign(sat, LIT_TRUE, REASON_UNIT, 0);
  return sat;
}

void sat_free(Sat *sat) {
  if (!sat)
    return;
  free(sat->assignment.values);
  free(sat->assignment.levels);
  vec_free(sat->assignment.trail);
  free(sat->watches);
  free(sat->causes);
  free(sat->phases);
  free(sat->flags);
  free(sat->marks);
  vec_free(sat->arena);
  arena_free(&sat->pool.arena);
  vec_free(sat->frames);
  vec_free(sat->late);
  vec_free(sat->explanations);
  vec_free(sat->reasons);
  vec_free(sat->pending);
  vec_free(sat->imported);
  vec_free(sat->conflict);
  vec_free(sat->removed);
  vec_free(sat->removed_records);
  vec_free(sat->extended);
  vec_free(sat->assumptions);
  vec_free(sat->failed);
  vec_free(sat->learned);
  vec_free(sat->analyzed);
  vec_free(sat->touched);
  vec_free(sat->levels);
  vec_free(sat->stack);
  vec_free(sat->keys);
  vec_free(sat->sorted_keys);
  free(sat->queue.links);
  free(sat->heap.scores);
  free(sat->heap.positions);
  vec_free(sat->heap.members);
  vec_free(sat->preferred);
  free(sat);
}

uint32_t sat_var_count(const Sat *sat) {
  return sat->var_count;
}

void sat_freeze(Sat *sat, Var var) {
  assert(var && var < sat->var_count);
  sat->flags[var].frozen = true;
  if (sat->flags[var].eliminated)
    sat_restore(sat, var);
}

const SatStatistics *sat_statistics(const Sat *sat) {
  return &sat->statistics;
}
