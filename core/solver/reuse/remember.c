/* What the cache gets from a search. */
#include "cache/verdict.h"
#include "solver/internal.h"

/* Rough costs in units of effort. */
enum { TERM_EFFORT = 8, CONFLICT_EFFORT = 48, LEMMA_EFFORT = 8, TERMS_PER_CHECK_EFFORT = 2 };

/* A query becomes a neighbour if it is small, or took much effort for each term. Less is enough
 * after a long search, since someone waited for that. */
enum { SMALL_QUERY = 256, NOTABLE_EFFORT = 384, LONG_SEARCH = 1 << 19, NOTABLE_IF_LONG = 64 };

/* Finding the part to blame gets a few polls of the budget, and one more for this much effort. */
enum { BLAME_POLLS = 2, EFFORT_PER_POLL = 1 << 16 };

/* Lemmas and events, without the propagations and encodings that the engine's counters stand for.
 */
static uint64_t theory_steps(const Counters *counters) {
  uint64_t steps = 0;
  for (Rule rule = 0; rule < RULE_COUNT; rule++)
    if (rule_table[rule].lifetime <= LIFETIME_SEARCH)
      steps += counters->rules[rule];
  for (Counter counter = 0; counter < COUNTER_COUNT; counter++)
    steps += counters->events[counter];
  return steps;
}

uint64_t search_effort(const Solver *searcher, uint32_t live_before) {
  const uint32_t live = solver_live_terms(searcher);
  const uint32_t new_terms = live - MIN(live_before, live);
  const Counters *counters = &searcher->counters;
  uint64_t effort = counters->sat.propagations + CONFLICT_EFFORT * counters->sat.conflicts +
                    (uint64_t)TERM_EFFORT * new_terms;
  effort += LEMMA_EFFORT * theory_steps(counters);
  return effort + counters->events[COUNTER_FINAL_CHECK] * live / TERMS_PER_CHECK_EFFORT;
}

static Finding finding_of(Solver *searcher, Verdict verdict, uint64_t effort) {
  Finding finding = {.effort = effort};
  if (verdict == VERDICT_SAT)
    finding.model = combiner_model(searcher->combiner);
  else
    note_uses(searcher, &finding.uses);
  finding.uncounted = make_plain_report(searcher, &finding.report);
  return finding;
}

/* Each part is credited with the effort in proportion to its size. */
static void store_models(DecorumCache *cache, Query *query, PartSet parts, Finding *finding) {
  const uint64_t effort = finding->effort;
  const double size = query_size(query, parts);
  parts_each (number, parts) {
    finding->effort = (uint64_t)((double)effort * query->parts.data[number].size / size);
    verdict_store(cache, query, 1U << number, finding);
  }
  finding->effort = effort;
}

/* Stores a model if it finds one. */
static Verdict try_part(DecorumCache *cache, Query *query, uint32_t number, Budget *budget) {
  const IdVec *conjuncts = &query->parts.data[number].conjuncts;
  Solver *solver = subsolver_of_conjuncts(query->terms, budget, conjuncts, &(Map){0});
  const Verdict verdict = solver_check(solver, NULL, 0);
  if (verdict == VERDICT_SAT) {
    Finding finding = finding_of(solver, verdict, search_effort(solver, 0));
    verdict_store(cache, query, 1U << number, &finding);
    finding_free(&finding);
  }
  solver_free(solver);
  return verdict;
}

static PartSet used_parts(const Query *query, PartSet parts, const Map *uses) {
  PartSet used = 0;
  parts_each (number, parts)
    vec_each (conjunct, query->parts.data[number].conjuncts)
      used |= (map_get(uses, *conjunct) ? 1U : 0U) << number;
  return used;
}

/* Of independent parts that have no model together, one has none alone. So those that turn out to
 * have one, with a little work, can be left out, and an edit to them will not matter. */
static PartSet blame(DecorumCache *cache, Query *query, PartSet parts, Budget *outer,
                     Finding *finding) {
  PartSet suspects = used_parts(query, parts, &finding->uses);
  const WorkLimits limits = {.polls = BLAME_POLLS + finding->effort / EFFORT_PER_POLL};
  Budget budget = budget_child(outer, limits);
  Map uses = {0};
  for (uint32_t number = MOST_PARTS; number-- && suspects & (suspects - 1) && !budget.stopped;) {
    if (!(suspects >> number & 1))
      continue;
    const Verdict verdict = try_part(cache, query, number, &budget);
    if (verdict == VERDICT_SAT) {
      suspects &= ~(1U << number);
    } else if (verdict == VERDICT_UNSAT) {
      suspects = 1U << number;
      vec_each (conjunct, query->parts.data[number].conjuncts)
        map_put(&finding->uses, *conjunct, USE_UNTRACKED);
    }
  }
  parts_each (number, suspects)
    vec_each (conjunct, query->parts.data[number].conjuncts)
      if (map_get(&finding->uses, *conjunct))
        map_put(&uses, *conjunct, map_get(&finding->uses, *conjunct));
  budget_settle(&budget);
  SWAP(Map, uses, finding->uses);
  map_free(&uses);
  return suspects;
}

static bool has_combined(const Counters *counters) {
  return theory_steps(counters) > counters->events[COUNTER_FINAL_CHECK] || counters->sat.conflicts;
}

void remember_search(Solver *searcher, Verdict verdict, uint64_t effort, Query *query,
                     PartSet parts, const Neighbourhood *around) {
  DecorumCache *cache = searcher->reuse.cache;
  /* What cached lemmas have spared this search, its verdict spares as well. */
  effort += CONFLICT_EFFORT * searcher->reuse.inherited_conflicts;
  Finding finding = finding_of(searcher, verdict, effort);
  if (cache_has_layer(cache, DECORUM_LAYER_VERDICTS) && verdict == VERDICT_SAT) {
    store_models(cache, query, parts, &finding);
  } else if (cache_has_layer(cache, DECORUM_LAYER_VERDICTS)) {
    const PartSet blamed = blame(cache, query, parts, searcher->budget, &finding);
    assert(blamed);
    verdict_store(cache, query, blamed, &finding);
  }
  const uint32_t size = query_size(query, parts);
  const bool small = size <= SMALL_QUERY && (has_combined(&searcher->counters) || !finding.model);
  const uint64_t notable = effort >= LONG_SEARCH ? NOTABLE_IF_LONG : NOTABLE_EFFORT;
  if (small || searcher->has_cached_lemmas || effort / notable >= size) {
    const bool with_lemmas = cache_has_layer(cache, DECORUM_LAYER_WITNESSES) ||
                             cache_has_layer(cache, DECORUM_LAYER_ARRANGEMENTS);
    neighbour_store(around, cache, query, &finding, with_lemmas ? write_own_lemmas : NULL,
                    searcher);
  }
  cache_note_effort(cache, effort);
  finding_free(&finding);
}
