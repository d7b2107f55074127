/* Lessons between combiners; see cache/lessons.h.
 *
 * A formula that the teacher did not have as a fact has been edited, and is likely to be again. If
 * there are only a few, they are assumed instead of asserted. Then the clauses that this search
 * learns rest on the others alone, and survive the next edit.
 */
#include "cache/lessons.h"
#include "combine/candidate.h"
#include "solver/internal.h"

#include <math.h>

enum { MOST_UNSTEADY = 64, HARD_CONFLICTS = 50 };

/* Of the most active variable, and from each to the next. */
static const double FIRST_ACTIVITY = 1;
static const double ACTIVITY_DECAY = 0.995;

static bool has_clauses(const Lessons *lessons) {
  uint32_t words = 0;
  for (ClauseKind kind = 0; kind < CLAUSE_KINDS; kind++)
    words += lessons->experience.clauses[kind].size;
  return words;
}

static void find_unsteady(const Solver *solver, const Lessons *lessons, Map *unsteady) {
  Map steady = {0};
  vec_each (premise, lessons->premises)
    map_add(&steady, *premise);
  for (uint32_t i = solver->loaded; i < solver->formulas.size; i++)
    if (!map_get(&steady, solver->formulas.data[i]))
      map_add(unsteady, solver->formulas.data[i]);
  if (unsteady->size > MIN(MOST_UNSTEADY, solver->formulas.size / 2))
    map_clear(unsteady);
  map_free(&steady);
}

static bool premises_hold(const Solver *solver, const Lessons *lessons) {
  IdVec facts = {0};
  list_facts(solver, &facts);
  ids_sort(facts.data, facts.size);
  bool hold = true;
  vec_each (premise, lessons->premises)
    hold = hold && ids_contain(facts.data, facts.size, *premise);
  vec_free(facts);
  return hold;
}

/* Each of these returns how many clauses and phases it took. */
static uint32_t adopt_clauses(Solver *solver, const Lessons *lessons, ClauseKind kind) {
  const IdVec *clauses = &lessons->experience.clauses[kind];
  uint32_t count = 0;
  for (uint32_t at = 0; at < clauses->size && !budget_spend(solver->budget, clauses->data[at]);
       at += 1 + clauses->data[at], count++)
    combiner_adopt_clause(solver->combiner, kind, clauses->data + at + 1, clauses->data[at]);
  return count;
}

static uint32_t adopt_witnesses(Solver *solver, const Lessons *lessons) {
  const IdVec *witnesses = &lessons->witnesses;
  for (uint32_t i = 0; i < witnesses->size; i += 2)
    combiner_note_witness(solver->combiner, witnesses->data[i], witnesses->data[i + 1]);
  return adopt_clauses(solver, lessons, CLAUSES_OF_WITNESSES);
}

static uint32_t adopt_arrangements(Solver *solver, const Lessons *lessons, bool satisfied) {
  uint32_t count = adopt_clauses(solver, lessons, CLAUSES_OF_ARRANGEMENTS);
  if (premises_hold(solver, lessons)) {
    count += adopt_clauses(solver, lessons, CLAUSES_LEARNED);
    solver->reuse.inherited_conflicts = lessons->conflicts;
  }
  const IdVec *phases = &lessons->experience.phases;
  for (uint32_t rank = phases->size; rank-- && !budget_spend(solver->budget, 1);)
    combiner_adopt_phase(solver->combiner, phases->data[rank],
                         FIRST_ACTIVITY * pow(ACTIVITY_DECAY, rank), satisfied);
  return count + phases->size;
}

/* A combiner that has searched before has learned more than any lesson holds. */
static bool wants_lessons(const Solver *solver) {
  const Reuse *reuse = &solver->reuse;
  return reuse->teacher && cursor_left(&reuse->teacher->lessons) &&
         (!solver->taught || solver->loaded < solver->formulas.size) &&
         2 * (uint64_t)solver->loaded <= solver->formulas.size;
}

bool load_with_lessons(Solver *solver) {
  Reuse *reuse = &solver->reuse;
  choose_combiner(solver);
  if (!wants_lessons(solver))
    return load_combiner(solver, NULL);
  Neighbour *teacher = reuse->teacher;
  Lessons lessons =
      read_lessons(solver->terms, solver->preprocessor, &teacher->numbering, teacher->lessons);
  const bool arranges = cache_has_layer(reuse->cache, DECORUM_LAYER_ARRANGEMENTS);
  Map unsteady = {0};
  if (arranges && lessons.conflicts >= HARD_CONFLICTS && has_clauses(&lessons))
    find_unsteady(solver, &lessons, &unsteady);
  if (load_combiner(solver, unsteady.size ? &unsteady : NULL)) {
    uint64_t *adopted = solver->counters.adopted;
    if (cache_has_layer(reuse->cache, DECORUM_LAYER_WITNESSES))
      adopted[DECORUM_LAYER_WITNESSES] += adopt_witnesses(solver, &lessons);
    if (arranges)
      adopted[DECORUM_LAYER_ARRANGEMENTS] +=
          adopt_arrangements(solver, &lessons, teacher->outcome.satisfiable);
    solver->taught |= adopted[DECORUM_LAYER_WITNESSES] || adopted[DECORUM_LAYER_ARRANGEMENTS];
  }
  map_free(&unsteady);
  lessons_free(&lessons);
  return !combiner_is_broken(solver->combiner) && !solver->budget->stopped;
}

void write_own_lessons(void *context, Numbering *numbering, Text *entry) {
  Solver *solver = context;
  const SatResult result = solver->verdict == VERDICT_SAT ? SAT_SATISFIABLE : SAT_UNSATISFIABLE;
  Lessons lessons = {
      .experience = combiner_experience(solver->combiner, result),
      .conflicts = sat_statistics(combiner_sat(solver->combiner))->conflicts +
                   solver->reuse.inherited_conflicts,
  };
  list_facts(solver, &lessons.premises);
  Report report = {0};
  make_plain_report(solver, &report);
  vec_each (use, report.witnesses)
    ids_append(&lessons.witnesses, (Term[]){use->literal, use->variable}, 2);
  report_clear(&report);
  write_lessons(&lessons, solver->terms, solver->preprocessor, numbering, entry);
  lessons_free(&lessons);
}
