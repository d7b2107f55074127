#include "solver/internal.h"
#include "term/user_theories.h"

enum { EASY_BRANCHES = 100, EASY_FINAL_CHECKS = 400 };

Solver *solver_new(Terms *terms, Budget *budget) {
  Solver *solver = NEW(Solver);
  solver->terms = terms;
  solver->budget = budget;
  solver->preprocessor = preprocessor_new(terms, budget);
  return solver;
}

void solver_free(Solver *solver) {
  if (!solver)
    return;
  forget_reuse(&solver->reuse);
  combiner_free(solver->combiner);
  vec_free(solver->edited);
  for (TheoryId id = 0; id < THEORY_COUNT; id++)
    if (solver->confirmations[id])
      theory_table[id]->forget(solver->confirmations[id]);
  preprocessor_free(solver->preprocessor);
  vec_free(solver->assertions);
  vec_free(solver->scopes);
  vec_free(solver->formulas);
  vec_free(solver->tracked);
  vec_free(solver->assumptions);
  vec_free(solver->assumed);
  report_clear(&solver->report);
  profile_free(&solver->profile);
  if (solver->child_budget)
    budget_settle(solver->child_budget);
  free(solver->child_budget);
  free(solver);
}

void solver_assert(Solver *solver, Term formula, bool named) {
  vec_push(solver->assertions, (Assertion){formula, solver->depth, named});
}

void solver_push(Solver *solver) {
  solver->depth++;
}

void solver_pop(Solver *solver, uint32_t levels) {
  assert(levels <= solver->depth);
  solver->depth -= levels;
  solver->lowest_depth = MIN(solver->lowest_depth, solver->depth);
  while (solver->assertions.size && vec_top(solver->assertions).level > solver->depth)
    solver->assertions.size--;
  solver->retries.unpopped = MIN(solver->retries.unpopped, solver->assertions.size);
}

void solver_expect_cores(Solver *solver, bool expected) {
  solver->expects_cores = expected;
}

void solver_set_cache(Solver *solver, DecorumCache *cache) {
  solver->reuse.cache = user_theory_count(solver->terms) ? NULL : cache;
}

bool solver_was_cached(const Solver *solver) {
  return solver->reuse.cached;
}

static Counters read_counters(const Combiner *combiner) {
  Counters counters = {.sat = *sat_statistics(combiner_sat(combiner))};
  for (Rule rule = 0; rule < RULE_COUNT; rule++)
    counters.rules[rule] = combiner_rule_count(combiner, rule);
  for (Counter counter = 0; counter < COUNTER_COUNT; counter++)
    counters.events[counter] = combiner_counter(combiner, counter);
  return counters;
}

static Counters current_counters(const Solver *solver) {
  Counters sum = solver->counters;
  const Counters *before = solver->search_start;
  if (!before)
    return sum;
  const Counters now = read_counters(solver->combiner);
  sum.sat.decisions += now.sat.decisions - before->sat.decisions;
  sum.sat.conflicts += now.sat.conflicts - before->sat.conflicts;
  sum.sat.propagations += now.sat.propagations - before->sat.propagations;
  sum.sat.restarts += now.sat.restarts - before->sat.restarts;
  for (Rule rule = 0; rule < RULE_COUNT; rule++)
    sum.rules[rule] += now.rules[rule] - before->rules[rule];
  for (Counter counter = 0; counter < COUNTER_COUNT; counter++)
    sum.events[counter] += now.events[counter] - before->events[counter];
  return sum;
}

uint32_t verified_assertions(const Solver *solver, const Model *model) {
  return model == solver->retries.verified_in ? MIN(model_verified(model), solver->retries.unpopped)
                                              : 0;
}

static bool model_satisfies(Solver *solver, Model *model) {
  uint32_t next = verified_assertions(solver, model);
  solver->retries.verified_in = model;
  solver->retries.unpopped = solver->assertions.size;
  model_note_verified(model, next);
  for (; next < solver->assertions.size; next++) {
    if (model_evaluate(model, solver->assertions.data[next].formula) != TERM_TRUE)
      return false;
    /* An evaluation that empties the model's memory sets its count back to zero. */
    if (model_verified(model) == next)
      model_note_verified(model, next + 1);
  }
  vec_each (assumption, solver->assumptions)
    if (model_evaluate(model, *assumption) != TERM_TRUE)
      return false;
  return true;
}

bool solver_confirm_definitions(Solver *solver, const IdVec *functions) {
  solver->unknown_reason = NULL;
  if (!functions->size)
    return true;
  for (TheoryId id = 0; id < THEORY_COUNT && !solver->unknown_reason; id++)
    if (theory_table[id]->confirm)
      solver->unknown_reason =
          theory_table[id]->confirm(&solver->confirmations[id], solver->terms, solver->budget,
                                    functions, &solver->unknown_symbol);
  if (!solver->budget->stopped && !solver->unknown_reason)
    return true;
  solver->verdict = VERDICT_UNKNOWN;
  return false;
}

static bool mentions_undecided_sort(Solver *solver) {
  IdVec formulas = {0};
  vec_each (assertion, solver->assertions)
    vec_push(formulas, assertion->formula);
  ids_append(&formulas, solver->assumptions.data, solver->assumptions.size);
  solver->unknown_reason = undecided_reason(solver->terms, formulas.data, formulas.size);
  solver->unknown_symbol = NO_SYMBOL;
  vec_free(formulas);
  return solver->unknown_reason;
}

bool is_model(Solver *solver, Model *model) {
  solver->unknown_reason = NULL;
  if (solver->terms->has_undecided_sorts && mentions_undecided_sort(solver))
    return false;
  for (TheoryId id = 0; id < THEORY_COUNT; id++)
    if (theory_table[id]->equip_model)
      theory_table[id]->equip_model(model);
  return model_satisfies(solver, model) &&
         solver_confirm_definitions(solver, model_called_functions(model));
}

static uint64_t uses_in_search(const Solver *solver, Counter counter) {
  return combiner_counter(solver->combiner, counter) - solver->search_start->events[counter];
}

/* Popped atoms are still decided, and can make an easy problem branch on integers, or unroll lists,
 * for ever. */
static bool may_wander_for_dead_terms(const Solver *solver) {
  return has_dead_terms(solver) && !combiner_has_relevancy(solver->combiner) &&
         (uses_in_search(solver, COUNTER_ARITH_BRANCH) > EASY_BRANCHES ||
          uses_in_search(solver, COUNTER_FINAL_CHECK) > EASY_FINAL_CHECKS);
}

uint64_t stop_when_hard(Solver *solver) {
  const uint64_t limit = solver->budget->max_conflicts;
  const uint64_t hard = (uint64_t)HARDER * solver->terms->options->hard_conflicts;
  solver->budget->max_conflicts = limit ? MIN(limit, hard) : hard;
  return limit;
}

bool resume_if_hard(Solver *solver, uint64_t limit) {
  Budget *budget = solver->budget;
  if (budget->stopped != STOP_CONFLICTS || budget->max_conflicts == limit)
    return false;
  budget->stopped = STOP_NONE;
  budget->max_conflicts = limit ? limit - budget->max_conflicts : 0;
  return true;
}

/* Looking for symmetries is worth it only once the search has shown itself to be hard. */
static SatResult solve(Solver *solver) {
  const uint64_t limit = stop_when_hard(solver);
  SatResult result = combiner_solve(solver->combiner, solver->assumed.data, solver->assumed.size);
  /* Giving up for dead terms leads to a search in a new combiner. */
  if (!combiner_is_broken(solver->combiner) && resume_if_hard(solver, limit) &&
      !may_wander_for_dead_terms(solver)) {
    load_symmetry_clauses(solver);
    result = combiner_resume(solver->combiner, solver->assumed.data, solver->assumed.size);
  }
  solver->budget->max_conflicts = limit;
  return result;
}

static Verdict search_once(Solver *solver) {
  if (!load_with_cached_lemmas(solver))
    return VERDICT_UNKNOWN;
  Combiner *combiner = solver->combiner;
  const Counters before = read_counters(combiner);
  solver->search_start = &before;
  TRACE(solver->terms->options, SOLVER, "search: %u formulas in %u scopes, %u assumed",
        solver->formulas.size, solver->scopes.size, solver->assumed.size);
  const SatResult result = solve(solver);
  solver->counters = current_counters(solver);
  solver->search_start = NULL;
  combiner_add_to_profile(combiner, &solver->profile);
  if (result != SAT_SATISFIABLE)
    return result == SAT_UNSATISFIABLE ? VERDICT_UNSAT : VERDICT_UNKNOWN;
  Model *model = combiner_model(combiner);
  preprocessor_extend_model(solver->preprocessor, model);
  solver->candidate = true;
  solver->retries.failed = combiner_is_unverifiable(combiner) || !is_model(solver, model);
  if (!solver->retries.failed)
    return VERDICT_SAT;
  if (!solver->unknown_reason)
    solver->unknown_reason = combiner_unknown_reason(combiner, &solver->unknown_symbol);
  if (!solver->unknown_reason && model_stalled_function(model)) {
    solver->unknown_reason = "a recursive call that did not end";
    solver->unknown_symbol = model_stalled_function(model);
  }
  return VERDICT_UNKNOWN;
}

static Verdict search(Solver *solver) {
  Verdict verdict = search_once(solver);
  while (verdict == VERDICT_UNKNOWN && combiner_wants_retry(solver->combiner)) {
    discard_combiner(solver);
    if (solver->budget->stopped)
      break;
    verdict = search_once(solver);
  }
  return verdict;
}

static bool is_literal(const Terms *terms, Term term) {
  return !term_arity(terms, term_op(terms, term) == OP_NOT ? term_arg(terms, term, 0) : term);
}

/* A first check that assumes whole formulas is a problem in its own right more often than the first
 * of a series, and so its assumptions get all the preprocessing that assertions do. */
static bool should_assert_assumptions(const Solver *solver) {
  if (solver->has_checked || solver->expects_cores ||
      !solver->terms->options->solver_assert_assumptions)
    return false;
  vec_each (assumption, solver->assumptions)
    if (!is_literal(solver->terms, *assumption) || term_op(solver->terms, *assumption) == OP_CALL)
      return true;
  return false;
}

bool refute_with_guide(Solver *solver, Attempts attempts, const Guide *guide) {
  if (!update_scopes(solver))
    return false;
  discard_combiner(solver);
  solver->attempts = attempts;
  solver->attempts.guide = guide;
  solver->verdict = search_once(solver);
  solver->attempts.guide = NULL;
  solver->was_guided = true;
  if (solver->verdict != VERDICT_UNSAT)
    discard_combiner(solver);
  return solver->verdict == VERDICT_UNSAT;
}

Verdict check_by_search(Solver *solver) {
  solver->unknown_reason = NULL;
  solver->verdict = VERDICT_UNKNOWN;
  if (!update_scopes(solver))
    return VERDICT_UNKNOWN;
  /* The instances of a search that was cut off may far outnumber its dead terms. */
  if (solver->was_guided || (solver->interrupted && has_dead_terms(solver)))
    discard_combiner(solver);
  solver->attempts = (Attempts){.strategy = solver->combiner ? solver->attempts.strategy : 0};
  solver->verdict = search(solver);
  if (!solver->combiner)
    return solver->verdict;
  if (combiner_has_relevancy(solver->combiner)) {
    solver->interrupted = false;
    if (solver->budget->stopped && solver->verdict == VERDICT_UNKNOWN)
      discard_combiner(solver);
    return solver->verdict;
  }
  solver->interrupted = solver->verdict == VERDICT_UNKNOWN;
  /* What stood in the way may have been popped long ago, or have come from the cache. */
  if (solver->verdict == VERDICT_UNKNOWN && !solver->budget->stopped &&
      (has_dead_terms(solver) || solver->has_cached_lemmas)) {
    discard_combiner(solver);
    solver->reuse.source = NULL;
    solver->attempts = (Attempts){0};
    solver->verdict = search(solver);
  }
  if (solver->combiner && combiner_is_broken(solver->combiner))
    discard_combiner(solver);
  return solver->verdict;
}

Verdict solver_check(Solver *solver, const Term *assumptions, uint32_t count) {
  vec_clear(solver->assumptions);
  ids_append(&solver->assumptions, assumptions, count);
  solver->asserts_assumptions = should_assert_assumptions(solver);
  solver->has_checked = true;
  solver->candidate = false;
  solver->counters = (Counters){0};
  profile_clear(&solver->profile);
  /* A search that gave up has left instances behind that led nowhere. */
  if (solver->unknown_reason && solver->combiner && !combiner_has_relevancy(solver->combiner))
    discard_combiner(solver);
  solver->unknown_reason = NULL;
  forget_reuse(&solver->reuse);
  solver->retries.answered = false;
  solver->verdict =
      solver->reuse.cache ? check_with_cache(solver) : check_by_retry_or_search(solver);
  solver->candidate |= solver->verdict == VERDICT_SAT;
  return solver->verdict;
}

const char *solver_unknown_reason(const Solver *solver, Symbol *symbol) {
  *symbol = solver->unknown_reason ? solver->unknown_symbol : NO_SYMBOL;
  return solver->unknown_reason ? solver->unknown_reason
                                : "a candidate model that failed verification";
}

bool solver_has_candidate(const Solver *solver) {
  return solver->candidate;
}

Model *solver_model(Solver *solver) {
  assert(solver->verdict == VERDICT_SAT || solver->candidate);
  const Reuse *reuse = &solver->reuse;
  if (reuse->answered && !reuse->rest)
    return reuse->model;
  return combiner_model((reuse->answered ? reuse->rest : solver)->combiner);
}

void solver_counters(const Solver *solver, CounterVisitor *visit, void *context) {
  if (solver->reuse.rest)
    solver = solver->reuse.rest;
  const Counters counters = current_counters(solver);
  visit(context, "decisions", counters.sat.decisions);
  visit(context, "conflicts", counters.sat.conflicts);
  visit(context, "propagations", counters.sat.propagations);
  visit(context, "restarts", counters.sat.restarts);
  visit(context, "terms", preprocessor_live_count(solver->preprocessor));
  if (counters.adopted[DECORUM_LAYER_WITNESSES])
    visit(context, "cached-witnesses", counters.adopted[DECORUM_LAYER_WITNESSES]);
  if (counters.adopted[DECORUM_LAYER_ARRANGEMENTS])
    visit(context, "cached-arrangements", counters.adopted[DECORUM_LAYER_ARRANGEMENTS]);
  for (Counter counter = 0; counter < COUNTER_COUNT; counter++)
    if (counters.events[counter])
      visit(context, counter_names[counter], counters.events[counter]);
  for (Rule rule = 0; rule < RULE_COUNT; rule++)
    if (counters.rules[rule])
      visit(context, rule_table[rule].name, counters.rules[rule]);
}

void solver_take_profile(Solver *solver, Profile *profile) {
  if (solver->reuse.rest)
    solver = solver->reuse.rest;
  SWAP(Profile, solver->profile, *profile);
  profile_clear(&solver->profile);
  for (Rule rule = 0; rule < RULE_COUNT; rule++)
    profile->inferences[rule_table[rule].module] += solver->counters.rules[rule];
}

Term solver_simplified(const Solver *solver, Term term) {
  const Solver *searcher = solver->reuse.rest ? solver->reuse.rest : solver;
  return preprocessor_simplified(searcher->preprocessor, term);
}

uint32_t solver_live_terms(const Solver *solver) {
  return preprocessor_live_count(solver->preprocessor);
}
