/* Picks the next decision: the caller's preference, or else the first in the queue, or else the
 * most active variable, or else the newest, for which a seed may take a neighbour. */
#include "sat/internal.h"

void sat_set_phase(Sat *sat, Lit lit) {
  assert(lit_var(lit) < sat->var_count);
  sat->phases[lit_var(lit)].requested = lit_is_negative(lit) ? -1 : 1;
}

void sat_save_phase(Sat *sat, Lit lit) {
  assert(lit_var(lit) < sat->var_count);
  sat->phases[lit_var(lit)].saved = lit_is_negative(lit) ? -1 : 1;
}

bool sat_phase(const Sat *sat, Lit lit) {
  if (sat_value(sat, lit))
    return sat_value(sat, lit) > 0;
  const Phases phases = sat->phases[lit_var(lit)];
  return ((phases.requested ? phases.requested : phases.saved) < 0) == lit_is_negative(lit);
}

void sat_prefer(Sat *sat, Lit lit) {
  sat_set_phase(sat, lit);
  vec_push(sat->preferred, lit_var(lit));
}

void sat_set_optional(Sat *sat, Var var, bool optional) {
  if (optional)
    sat_freeze(sat, var);
  else if (sat->flags[var].optional)
    sat_enqueue(sat, var);
  sat->flags[var].optional = optional;
}

static bool has_preference(Sat *sat) {
  while (sat->preferred.size && !sat_is_open(sat, vec_top(sat->preferred)))
    sat->preferred.size--;
  return sat->preferred.size;
}

static Var next_in_queue(Sat *sat) {
  Var var = sat->queue.cursor;
  while (var && !sat_is_undecided(sat, var))
    var = sat->queue.links[var].older;
  sat->queue.cursor = var;
  return var;
}

/* Zero if everything is assigned. */
Var sat_next_variable(Sat *sat) {
  if (sat->queued)
    return next_in_queue(sat);
  ScoreHeap *heap = &sat->heap;
  for (; heap->members.size; sat_heap_pop(heap))
    if (sat_is_undecided(sat, heap->members.data[0].var))
      return heap->members.data[0].var;
  while (sat->unscored && !sat_is_undecided(sat, sat->unscored))
    sat->unscored--;
  if (!sat->options->random_seed || !sat->unscored)
    return sat->unscored;
  const Var neighbour = sat_random_neighbour(sat, sat->unscored);
  return sat_is_undecided(sat, neighbour) ? neighbour : sat->unscored;
}

static Lit choose_phase(Sat *sat, Var var) {
  Phases *phases = &sat->phases[var];
  const int8_t requested = phases->requested;
  if (requested) {
    phases->requested = 0;
    return lit_of(var) + (requested < 0);
  }
  const int8_t phase = sat->stable && phases->target ? phases->target : phases->saved;
  const Lit lit = lit_of(var) + (phase < 0);
  if (sat->hooks.choose_phase && sat->flags[var].frozen)
    return sat->hooks.choose_phase(sat->hooks.context, lit);
  return lit;
}

/* False if nothing is left to decide. */
bool sat_decide(Sat *sat) {
  /* Counting spares the heap the removal of assigned variables. */
  if (sat_trail(sat)->size + sat->eliminated_count + 1 == sat->var_count) {
    vec_clear(sat->preferred);
    return false;
  }
  Var var = has_preference(sat) ? vec_pop(sat->preferred) : 0;
  Lit lit = !var && sat->hooks.decide ? sat->hooks.decide(sat->hooks.context) : NO_LIT;
  if (!var && !lit)
    var = sat_next_variable(sat);
  if (var)
    lit = choose_phase(sat, var);
  if (!lit)
    return false;
  assert(sat_is_open(sat, lit_var(lit)));
  sat->statistics.decisions++;
  sat_open_level(sat);
  sat_assign(sat, lit, REASON_DECISION, 0);
  return true;
}
