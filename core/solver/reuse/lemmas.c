/* Cached lemmas, into a search and out of it; see cache/lemmas.h.
 *
 * A formula that the source did not have as a fact has been edited, and is likely to be again. If
 * there are only a few, they are assumed instead of asserted. Then the clauses that this search
 * learns rest on the others alone, and survive the next edit.
 */
#include "combine/candidate.h"
#include "solver/internal.h"

#include <math.h>

/* Of the most active variable, and from each to the next. */
static const double FIRST_ACTIVITY = 1;
static const double ACTIVITY_DECAY = 0.995;

static bool has_clauses(const CachedLemmas *lemmas) {
  uint32_t words = 0;
  for (ClauseKind kind = 0; kind < CLAUSE_KINDS; kind++)
    words += lemmas->clauses[kind].size;
  return words;
}

static void find_edited(const Solver *solver, const CachedLemmas *lemmas, Map *edited) {
  Map premises = {0};
  vec_each (premise, lemmas->premises)
    map_add(&premises, *premise);
  for (uint32_t i = solver->loaded; i < solver->formulas.size; i++)
    if (!map_get(&premises, solver->formulas.data[i]))
      map_add(edited, solver->formulas.data[i]);
  if (edited->size > MIN(solver->terms->options->cache_edited_formulas, solver->formulas.size / 2))
    map_clear(edited);
  map_free(&premises);
}

static bool premises_hold(const Solver *solver, const CachedLemmas *lemmas) {
  IdVec facts = {0};
  list_facts(solver, &facts);
  ids_sort(facts.data, facts.size);
  bool hold = true;
  vec_each (premise, lemmas->premises)
    hold = hold && ids_contain(facts.data, facts.size, *premise);
  vec_free(facts);
  return hold;
}

/* Each of these returns how many clauses and phases it took. */
static uint32_t adopt_clauses(Solver *solver, const CachedLemmas *lemmas, ClauseKind kind) {
  const IdVec *clauses = &lemmas->clauses[kind];
  uint32_t count = 0;
  for (uint32_t at = 0; at < clauses->size && !budget_spend(solver->budget, clauses->data[at]);
       at += 1 + clauses->data[at], count++)
    combiner_adopt_clause(solver->combiner, kind, clauses->data + at + 1, clauses->data[at]);
  return count;
}

static uint32_t adopt_witnesses(Solver *solver, const CachedLemmas *lemmas) {
  const IdVec *witnesses = &lemmas->witnesses;
  for (uint32_t i = 0; i < witnesses->size; i += 2)
    combiner_note_witness(solver->combiner, witnesses->data[i], witnesses->data[i + 1]);
  return adopt_clauses(solver, lemmas, CLAUSES_OF_WITNESSES);
}

static uint32_t adopt_arrangements(Solver *solver, const CachedLemmas *lemmas, bool satisfied) {
  uint32_t count = adopt_clauses(solver, lemmas, CLAUSES_OF_ARRANGEMENTS);
  if (premises_hold(solver, lemmas)) {
    count += adopt_clauses(solver, lemmas, CLAUSES_LEARNED);
    solver->reuse.inherited_conflicts = lemmas->conflicts;
  }
  const IdVec *phases = &lemmas->phases;
  for (uint32_t rank = phases->size; rank-- && !budget_spend(solver->budget, 1);)
    combiner_adopt_phase(solver->combiner, phases->data[rank],
                         FIRST_ACTIVITY * pow(ACTIVITY_DECAY, rank), satisfied);
  return count + phases->size;
}

/* A combiner that has searched before has learned more than the cache holds. */
static bool wants_lemmas(const Solver *solver) {
  const Reuse *reuse = &solver->reuse;
  return reuse->source && cursor_left(&reuse->source->lemmas) &&
         (!solver->has_cached_lemmas || solver->loaded < solver->formulas.size) &&
         2 * (uint64_t)solver->loaded <= solver->formulas.size;
}

/* With triggers, a lemma's terms and a learned clause could prove what the formulas alone do not.
 */
static bool may_share_lemmas(const Solver *solver) {
  return !combiner_has_relevancy(solver->combiner);
}

bool load_with_cached_lemmas(Solver *solver) {
  Reuse *reuse = &solver->reuse;
  reuse->work_at_load = budget_work(solver->budget);
  choose_combiner(solver);
  if (!wants_lemmas(solver))
    return load_combiner(solver, NULL);
  Neighbour *source = reuse->source;
  CachedLemmas lemmas =
      read_lemmas(solver->terms, solver->preprocessor, &source->numbering, source->lemmas);
  const bool arranges = cache_has_layer(reuse->cache, DECORUM_LAYER_ARRANGEMENTS);
  Map edited = {0};
  if (arranges && lemmas.conflicts >= solver->terms->options->hard_conflicts &&
      has_clauses(&lemmas))
    find_edited(solver, &lemmas, &edited);
  if (load_combiner(solver, edited.size ? &edited : NULL) && may_share_lemmas(solver)) {
    uint64_t *adopted = solver->counters.adopted;
    if (cache_has_layer(reuse->cache, DECORUM_LAYER_WITNESSES))
      adopted[DECORUM_LAYER_WITNESSES] += adopt_witnesses(solver, &lemmas);
    if (arranges)
      adopted[DECORUM_LAYER_ARRANGEMENTS] +=
          adopt_arrangements(solver, &lemmas, source->outcome.satisfiable);
    solver->has_cached_lemmas |=
        adopted[DECORUM_LAYER_WITNESSES] || adopted[DECORUM_LAYER_ARRANGEMENTS];
  }
  map_free(&edited);
  cached_lemmas_free(&lemmas);
  return !combiner_is_broken(solver->combiner) && !solver->budget->stopped;
}

void write_own_lemmas(void *context, Numbering *numbering, Text *entry) {
  Solver *solver = context;
  if (!may_share_lemmas(solver))
    return;
  const SatResult result = solver->verdict == VERDICT_SAT ? SAT_SATISFIABLE : SAT_UNSATISFIABLE;
  CachedLemmas lemmas = combiner_export_lemmas(solver->combiner, result);
  lemmas.conflicts =
      sat_statistics(combiner_sat(solver->combiner))->conflicts + solver->reuse.inherited_conflicts;
  list_facts(solver, &lemmas.premises);
  Report report = {0};
  make_plain_report(solver, &report);
  vec_each (use, report.witnesses)
    ids_append(&lemmas.witnesses, (Term[]){use->literal, use->variable}, 2);
  report_clear(&report);
  write_lemmas(&lemmas, solver->terms, solver->preprocessor, numbering, entry);
  cached_lemmas_free(&lemmas);
}
