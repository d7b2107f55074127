/* Forgets redundant clauses. Those of low glue stay for as long as they are used now and then,
 * those of middle glue while they are used often; of the rest, the worst by glue and size go. */
#include "sat/internal.h"

#include <math.h>

enum { RANK_LIMIT = 0xffff };

bool sat_reducing(const Sat *sat) {
  return sat->statistics.conflicts >= sat->schedule.reduce && sat->options->sat_reduce;
}

static void protect(Sat *sat, uint32_t reason) {
  if (reason >= sat->first_redundant)
    sat_clause(sat, reason)->reason = true;
}

static void protect_reasons(Sat *sat) {
  const IdVec *trail = sat_trail(sat);
  if (sat_level(sat))
    for (uint32_t i = sat->frames.data[1].trail_start; i < trail->size; i++)
      protect(sat, sat->causes[lit_var(trail->data[i])].reason);
  vec_each (late, sat->late)
    protect(sat, late->reason);
}

static bool is_worth_keeping(const Options *options, const Clause *clause) {
  if (clause->glue <= options->sat_tier1_glue)
    return clause->used;
  return clause->glue <= options->sat_tier2_glue && clause->used >= MAX_USED - 1;
}

static void rank_candidates(Sat *sat) {
  vec_clear(sat->keys);
  clause_each (ref, sat, sat->first_redundant) {
    Clause *clause = sat_clause(sat, ref);
    if (!clause->redundant || clause->garbage)
      continue;
    const bool keep = clause->reason || is_worth_keeping(sat->options, clause);
    clause->used -= clause->used > 0;
    if (keep)
      continue;
    const uint64_t glue = MIN(clause->glue, RANK_LIMIT);
    const uint64_t size = MIN(clause->size, RANK_LIMIT);
    vec_push(sat->keys, ~(glue << 16 | size) << 32 | ref);
  }
  sat_sort_keys(sat);
}

void sat_reduce(Sat *sat) {
  Schedule *schedule = &sat->schedule;
  schedule->reductions++;
  schedule->reduce = sat->statistics.conflicts + (uint64_t)(sat->options->sat_reduce_interval *
                                                            sqrt((double)schedule->reductions));
  if (sat->first_redundant >= sat->arena.size)
    return;
  protect_reasons(sat);
  rank_candidates(sat);
  const uint32_t dropped =
      (uint32_t)((uint64_t)sat->keys.size * sat->options->sat_reduce_percent / 100);
  TRACE(sat->options, SAT, "reduction drops %u clauses", dropped);
  for (uint32_t i = 0; i < dropped; i++)
    sat_clause(sat, (ClauseRef)sat->keys.data[i])->garbage = true;
  sat_collect(sat, sat->first_redundant);
}
