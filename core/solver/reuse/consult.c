/* A check with a cache; see reuse.h. */
#include "cache/verdict.h"
#include "solver/internal.h"

/* In units of effort. The first consultation is free. */
enum {
  COST_OF_PART = 512,
  COST_OF_TERM = 4,
  TERMS_FOR_ONE = 8,    /* in the table, but not in the query */
  WORTH_A_SOLVER = 256, /* effort saved, for each term that a second solver has to load */
};

typedef struct Consultation {
  Solver *solver;
  Reuse *reuse;
  Query query;
  Colours colours;
  PartSet missing;
  bool recalled; /* some stored verdict has been used */
} Consultation;

static void drop_results(Reuse *reuse) {
  solver_free(reuse->rest);
  model_free(reuse->model);
  domains_free(reuse->domains);
  reuse->rest = NULL;
  reuse->model = NULL;
  reuse->domains = NULL;
}

void forget_reuse(Reuse *reuse) {
  drop_results(reuse);
  recollection_free(&reuse->recollection);
  reuse->answered = reuse->cached = false;
}

static void earn(Solver *solver, uint64_t effort) {
  solver->reuse.debt -= (int64_t)(effort / solver->terms->options->cache_effort_ratio);
}

static bool recollection_is_model(Solver *solver) {
  Reuse *reuse = &solver->reuse;
  reuse->domains = domains_new(solver->terms);
  reuse->model = model_new(solver->terms, reuse->domains, solver->budget);
  recollection_fill_model(&reuse->recollection, reuse->model);
  if (is_model(solver, reuse->model))
    return true;
  drop_results(reuse);
  return false;
}

static Verdict recall_parts(Consultation *c) {
  DecorumCache *cache = c->reuse->cache;
  Recollection *recollection = &c->reuse->recollection;
  const PartSet all = query_all_parts(&c->query);
  parts_each (number, all) {
    const Recall recall = verdict_recall(cache, &c->query, 1U << number, recollection);
    if (recall == RECALL_REFUTATION)
      return VERDICT_UNSAT;
    if (recall == RECALL_MODEL)
      c->missing &= ~(1U << number);
  }
  const bool several = c->missing & (c->missing - 1);
  if (several && verdict_recall(cache, &c->query, c->missing, recollection) == RECALL_REFUTATION)
    return VERDICT_UNSAT;
  if (c->missing)
    return VERDICT_UNKNOWN;
  if (recollection_is_model(c->solver))
    return VERDICT_SAT;
  recollection_free(recollection);
  c->missing = all;
  return VERDICT_UNKNOWN;
}

static Verdict recall_neighbours(Consultation *c, const Neighbourhood *around) {
  Recollection *recollection = &c->reuse->recollection;
  for (uint32_t i = 0; i < around->count; i++) {
    const Neighbour *neighbour = &around->neighbours[i];
    const bool refutes = neighbour_refutes(neighbour);
    if (!refutes && !neighbour->outcome.satisfiable)
      continue;
    if (refutes)
      recollection_free(recollection);
    recollection_add(recollection, &neighbour->outcome, &neighbour->counterparts,
                     &neighbour->numbering);
    if (refutes)
      return VERDICT_UNSAT;
    if (recollection_is_model(c->solver))
      return VERDICT_SAT;
    recollection_truncate(recollection, recollection->items.size - 1);
    recollection->effort -= neighbour->outcome.effort;
  }
  return VERDICT_UNKNOWN;
}

/* A solver that has searched before knows most of the rest, and has a model of the other parts. */
static bool is_worth_a_second_solver(const Consultation *c) {
  const uint64_t size = query_size(&c->query, c->missing);
  const uint64_t known = query_size(&c->query, query_all_parts(&c->query) & ~c->missing);
  const uint64_t saved = c->reuse->recollection.effort;
  if (!known)
    return false;
  if (c->solver->combiner)
    return size < known && size + 1 < saved / WORTH_A_SOLVER;
  return size < known || size + 1 < saved / WORTH_A_SOLVER;
}

static Solver *solver_of_rest(const Consultation *c, const IdVec *conjuncts) {
  const Solver *solver = c->solver;
  Map unnamed = {0};
  Map named = {0};
  IdVec scratch = {0};
  vec_each (assertion, solver->assertions)
    if (!assertion->named)
      add_conjuncts(solver->terms, assertion->formula, &unnamed, &scratch);
  vec_each (conjunct, *conjuncts)
    if (solver->expects_cores && !map_get(&unnamed, *conjunct))
      map_add(&named, *conjunct);
  Solver *rest = subsolver_of_conjuncts(solver->terms, solver->budget, conjuncts, &named);
  rest->reuse.cache = c->reuse->cache;
  map_free(&unnamed);
  map_free(&named);
  vec_free(scratch);
  return rest;
}

static Verdict search_and_remember(Consultation *c, Solver *searcher, Neighbourhood *around) {
  Reuse *own = &searcher->reuse;
  const uint32_t live = solver_live_terms(searcher);
  own->source = around->count ? &around->neighbours[0] : NULL;
  own->inherited_conflicts = 0;
  const Verdict verdict = check_with_cached_instances(searcher);
  own->source = NULL;
  for (DecorumLayer layer = DECORUM_LAYER_WITNESSES; layer < DECORUM_LAYER_COUNT; layer++)
    cache_count(own->cache, layer,
                searcher->counters.adopted[layer] ||
                    (layer == DECORUM_LAYER_WITNESSES && searcher->counters.guided));
  const uint64_t effort = search_effort(searcher, live);
  earn(c->solver, effort);
  if (verdict != VERDICT_UNKNOWN)
    remember_search(searcher, verdict, effort, &c->query, c->missing, around);
  return verdict;
}

static Verdict search_rest(Consultation *c, Neighbourhood *around) {
  Reuse *reuse = c->reuse;
  Solver *rest = reuse->rest = solver_of_rest(c, &around->conjuncts);
  const Verdict verdict = search_and_remember(c, rest, around);
  if (verdict == VERDICT_UNSAT) {
    recollection_free(&reuse->recollection);
    note_uses(rest, &reuse->recollection.uses);
    reuse->answered = true;
    return verdict;
  }
  if (verdict == VERDICT_UNKNOWN)
    return verdict;
  Model *model = combiner_model(rest->combiner);
  recollection_fill_model(&reuse->recollection, model);
  if (!is_model(c->solver, model))
    return VERDICT_UNKNOWN;
  const uint32_t size = query_size(&c->query, c->missing);
  reuse->answered = c->recalled = true;
  reuse->cached = !rest->counters.sat.conflicts &&
                  2 * (uint64_t)size < query_size(&c->query, query_all_parts(&c->query));
  return verdict;
}

static Verdict answer_from_cache(Consultation *c, Verdict verdict) {
  c->reuse->answered = c->reuse->cached = c->recalled = true;
  earn(c->solver, c->reuse->recollection.effort);
  return verdict;
}

/* Decides the missing parts, alone or as all there is. */
static Verdict decide_missing(Consultation *c, bool alone) {
  DecorumCache *cache = c->reuse->cache;
  if (!alone) {
    forget_reuse(c->reuse);
    c->missing = query_all_parts(&c->query);
  }
  Neighbourhood around = {0};
  neighbourhood_find(&around, cache, &c->query, c->missing, &c->colours);
  Verdict verdict = VERDICT_UNKNOWN;
  if (cache_has_layer(cache, DECORUM_LAYER_VERDICTS))
    verdict = recall_neighbours(c, &around);
  if (verdict != VERDICT_UNKNOWN)
    answer_from_cache(c, verdict);
  else if (!c->solver->budget->stopped)
    verdict = alone ? search_rest(c, &around) : search_and_remember(c, c->solver, &around);
  neighbourhood_free(&around);
  return verdict;
}

/* Asked between passes over the query, each of which takes less time than reading it did. */
static bool is_out_of_budget(const Consultation *c) {
  return budget_spend(c->solver->budget, c->query.size);
}

static Verdict decide(Consultation *c) {
  Verdict verdict = VERDICT_UNKNOWN;
  if (cache_has_layer(c->reuse->cache, DECORUM_LAYER_VERDICTS) && !is_out_of_budget(c)) {
    digest_parts(c->reuse->cache, &c->query, &c->colours);
    verdict = recall_parts(c);
  }
  if (verdict != VERDICT_UNKNOWN)
    return answer_from_cache(c, verdict);
  if (is_worth_a_second_solver(c) && !is_out_of_budget(c))
    verdict = decide_missing(c, true);
  if (verdict == VERDICT_UNKNOWN && !is_out_of_budget(c))
    verdict = decide_missing(c, false);
  return verdict;
}

static Verdict consult(Solver *solver) {
  Reuse *reuse = &solver->reuse;
  IdVec formulas = {0};
  vec_each (assertion, solver->assertions)
    vec_push(formulas, assertion->formula);
  ids_append(&formulas, solver->assumptions.data, solver->assumptions.size);
  Consultation c = {
      solver, reuse, query_split(solver->terms, &formulas), colours_new(solver->terms), 0, false};
  c.missing = query_all_parts(&c.query);
  if (reuse->has_consulted)
    reuse->debt += (int64_t)c.query.parts.size * COST_OF_PART + formulas.size +
                   (int64_t)c.query.size * COST_OF_TERM +
                   terms_count(solver->terms) / TERMS_FOR_ONE;
  reuse->has_consulted = true;
  vec_free(formulas);
  const Verdict verdict = c.missing ? decide(&c) : check_by_search(solver);
  cache_count(reuse->cache, DECORUM_LAYER_VERDICTS, c.recalled);
  TRACE(solver->terms->options, CACHE, "%s for a query of %u parts", c.recalled ? "hit" : "miss",
        c.query.parts.size);
  colours_free(&c.colours);
  query_free(&c.query);
  return verdict;
}

/* Then the search goes on in its combiner. Otherwise a new one loses little, and can take lemmas.
 */
static bool has_learned_before_trial(const Solver *solver) {
  return solver->combiner && sat_statistics(combiner_sat(solver->combiner))->conflicts >
                                 2 * (uint64_t)HARDER * solver->terms->options->hard_conflicts;
}

/* True if the search is over, and false if it has only shown itself to be hard. */
static bool search_on_trial(Solver *solver) {
  const uint32_t live = solver_live_terms(solver);
  const uint64_t limit = stop_when_hard(solver);
  if (check_by_retry_or_search(solver) == VERDICT_UNKNOWN && resume_if_hard(solver, limit)) {
    solver->interrupted = !has_learned_before_trial(solver);
    return false;
  }
  earn(solver, search_effort(solver, live));
  cache_count(solver->reuse.cache, DECORUM_LAYER_VERDICTS, false);
  return true;
}

Verdict check_with_cache(Solver *solver) {
  const uint64_t limit = solver->budget->max_conflicts;
  cache_begin_check(solver->reuse.cache, solver->terms->options);
  const bool over =
      solver->reuse.debt > solver->terms->options->cache_allowance && search_on_trial(solver);
  const Verdict verdict = over ? solver->verdict : consult(solver);
  solver->budget->max_conflicts = limit;
  return verdict;
}
