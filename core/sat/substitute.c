/* Literals on a cycle of binary implications are equivalent. The cycles are found as strongly
 * connected components (Tarjan), and each one's removable variables are replaced by one literal. */
#include "sat/internal.h"

static const uint32_t FINISHED = UINT32_MAX;

typedef struct Visit {
  Lit lit;
  uint32_t next; /* among the watches of its negation */
  uint32_t number;
} Visit;

typedef struct Components {
  Sat *sat;
  uint32_t *lowest;  /* by literal: zero, the lowest number that it reaches, or FINISHED */
  Lit *replacements; /* by literal, or NO_LIT */
  uint32_t visited;
  IdVec unfinished;
  VEC(Visit) path;
  IdVec replaced; /* variables */
} Components;

/* Chosen by variable, so that the mirror image of a component picks the negation. */
static Lit representative(const Sat *sat, const Lit *lits, uint32_t count) {
  Lit best = lits[0];
  for (uint32_t i = 1; i < count; i++) {
    const bool removable = sat_is_removable(sat, lit_var(lits[i]));
    if (removable == sat_is_removable(sat, lit_var(best)) ? lits[i] < best : !removable)
      best = lits[i];
  }
  return best;
}

static void finish_component(Components *components, Lit root) {
  Sat *sat = components->sat;
  IdVec *unfinished = &components->unfinished;
  uint32_t start = unfinished->size - 1;
  while (unfinished->data[start] != root)
    start--;
  const Lit chosen = representative(sat, unfinished->data + start, unfinished->size - start);
  while (unfinished->size > start) {
    const Lit lit = vec_pop(*unfinished);
    components->lowest[lit] = FINISHED;
    sat->inconsistent |= lit == lit_not(chosen);
    if (lit == chosen || !sat_is_removable(sat, lit_var(lit)))
      continue;
    components->replacements[lit] = chosen;
    if (!lit_is_negative(lit))
      vec_push(components->replaced, lit_var(lit));
  }
}

static void enter(Components *components, Lit lit) {
  components->lowest[lit] = ++components->visited;
  vec_push(components->unfinished, lit);
  vec_push(components->path, (Visit){.lit = lit, .number = components->visited});
}

/* The next implied literal that has not been visited, or NO_LIT. It is looked at again later. */
static Lit advance(Components *components, Visit *visit) {
  const Watches *watches = &components->sat->watches[lit_not(visit->lit)];
  uint32_t *lowest = components->lowest;
  for (; visit->next < watches->size; visit->next++) {
    const Watch watch = watches->data[visit->next];
    if (!watch_is_binary(watch) || sat_value(components->sat, watch.blocker))
      continue;
    if (!lowest[watch.blocker])
      return watch.blocker;
    lowest[visit->lit] = MIN(lowest[visit->lit], lowest[watch.blocker]);
  }
  return NO_LIT;
}

static void explore(Components *components, Lit root) {
  enter(components, root);
  while (components->path.size && !budget_spend(components->sat->budget, 1)) {
    const Lit implied = advance(components, &vec_top(components->path));
    if (implied) {
      enter(components, implied);
      continue;
    }
    const Visit visit = vec_pop(components->path);
    if (components->lowest[visit.lit] == visit.number)
      finish_component(components, visit.lit);
  }
}

static void stack_replaced(Sat *sat, const Lit *replacements, const Lit *lits, uint32_t size,
                           bool redundant, uint32_t glue) {
  sat_record_clause(&sat->stack, lits, size, redundant, glue);
  for (Lit *lit = &vec_top(sat->stack); size; size--, lit--)
    if (replacements[*lit])
      *lit = replacements[*lit];
}

static void extract_binaries(Sat *sat, const Lit *replacements, Lit lit) {
  Watches *watches = &sat->watches[lit];
  uint32_t kept = 0;
  vec_each (watch, *watches) {
    if (!watch_is_binary(*watch) || !(replacements[lit] || replacements[watch->blocker]))
      watches->data[kept++] = *watch;
    else if (lit < watch->blocker)
      stack_replaced(sat, replacements, (Lit[]){lit, watch->blocker}, 2,
                     watch->clause == REDUNDANT_BINARY, 1);
  }
  watches->size = kept;
}

static void extract_clause(Sat *sat, const Lit *replacements, Clause *clause) {
  for (uint32_t i = 0; i < clause->size && !clause->garbage; i++) {
    if (!replacements[clause->lits[i]])
      continue;
    clause->garbage = true;
    stack_replaced(sat, replacements, clause->lits, clause->size, clause->redundant, clause->glue);
  }
}

static void replace(Components *components) {
  Sat *sat = components->sat;
  const Lit *replacements = components->replacements;
  vec_clear(sat->stack);
  for (Lit lit = LIT_TRUE; lit < 2 * sat->var_count; lit++)
    extract_binaries(sat, replacements, lit);
  clause_each (ref, sat, FIRST_CLAUSE)
    extract_clause(sat, replacements, sat_clause(sat, ref));
  sat_collect(sat, FIRST_CLAUSE);
  vec_each (var, components->replaced) {
    const Lit lit = lit_of(*var);
    sat_remove_variable(sat, lit);
    sat_save_removed(sat, (Lit[]){lit, lit_not(replacements[lit])}, 2);
    sat_save_removed(sat, (Lit[]){lit_not(lit), replacements[lit]}, 2);
    sat->flags[lit_var(replacements[lit])].resistant = false;
  }
  sat_import_stacked(sat);
}

void sat_substitute(Sat *sat) {
  const Lit end = 2 * sat->var_count;
  Components components = {.sat = sat,
                           .lowest = memory_zeroed(end, sizeof(uint32_t)),
                           .replacements = memory_zeroed(end, sizeof(Lit))};
  for (Lit lit = LIT_TRUE; lit < end && !sat->budget->stopped; lit++)
    if (!components.lowest[lit] && sat_is_open(sat, lit_var(lit)))
      explore(&components, lit);
  if (components.replaced.size && !sat->inconsistent && !sat->budget->stopped)
    replace(&components);
  free(components.lowest);
  free(components.replacements);
  vec_free(components.unfinished);
  vec_free(components.path);
  vec_free(components.replaced);
}
