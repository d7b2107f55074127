/* Forgets redundant clauses. Those of low glue stay for as long as they are used now and then,
 * those of middle glue while they are used often; of the rest, the worst by glue and size go. */
#include "sat/internal.h"

#include <math.h>

enum { DROPPED_PERCENT = 75, RANK_LIMIT = 0xffff };

bool sat_reducing(const Sat *sat) {
  return sat->statistics.conflicts >= sat->schedule.reduce;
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

static bool is_worth_keeping(const Clause *clause) {
  if (clause->glue <= TIER1_GLUE)
    return clause->used;
  return clause->glue <= TIER2_GLUE && clause->used >= MAX_USED - 1;
}

static void rank_candidates(Sat *sat) {
  vec_clear(sat->keys);
  for (ClauseRef ref = sat->first_redundant; ref < sat->arena.size;
       ref = sat_next_clause(sat, ref)) {
    Clause *clause = sat_clause(sat, ref);
    if (!clause->redundant || clause->garbage)
      continue;
    const bool keep = clause->reason || is_worth_keeping(clause);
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
  schedule->reduce = sat->statistics.conflicts +
                     (uint64_t)(sat->tuning.reduce_interval * sqrt((double)schedule->reductions));
  if (sat->first_redundant >= sat->arena.size)
    return;
  protect_reasons(sat);
  rank_candidates(sat);
  const uint64_t dropped = (uint64_t)sat->keys.size * DROPPED_PERCENT / 100;
  for (uint32_t i = 0; i < dropped; i++)
    sat_clause(sat, (ClauseRef)sat->keys.data[i])->garbage = true;
  sat_collect(sat, sat->first_redundant);
}
