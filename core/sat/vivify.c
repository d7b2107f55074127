/* Vivification (Luo et al.): falsifies a clause's literals one by one and propagates. If fewer than
 * all of them bring a conflict or make another one true, those are a stronger clause.
 *
 * Frequent literals go first and clauses are sorted by them, so that neighbours share decisions.
 * The stronger clauses wait on the stack until the end, so that those decisions can stay.
 */
#include "sat/internal.h"

enum { RANK_LIMIT = 0xffff };

typedef enum Tier { TIER_LOW_GLUE, TIER_MIDDLE_GLUE, TIER_IRREDUNDANT, TIER_NONE } Tier;

typedef struct Vivifier {
  Sat *sat;
  uint32_t *ranks; /* by literal: 1 for the most frequent */
  IdVec candidates;
  IdVec lits;      /* of the current clause, most frequent first */
  IdVec decisions; /* those that mattered */
  ClauseRef first_changed;
} Vivifier;

static Tier tier_of(const Sat *sat, ClauseRef ref) {
  const Clause *clause = sat_clause(sat, ref);
  if (clause->garbage || (clause->redundant && clause->glue > sat->options->sat_tier2_glue))
    return TIER_NONE;
  if (!clause->redundant)
    return TIER_IRREDUNDANT;
  return clause->glue <= sat->options->sat_tier1_glue ? TIER_LOW_GLUE : TIER_MIDDLE_GLUE;
}

/* Those not tried yet; if there are none, a new pass starts next time. */
static void find_candidates(Vivifier *vivifier, Tier tier) {
  Sat *sat = vivifier->sat;
  const ClauseRef first = tier == TIER_IRREDUNDANT ? FIRST_CLAUSE : sat->first_redundant;
  vec_clear(vivifier->candidates);
  clause_each (ref, sat, first)
    if (tier_of(sat, ref) == tier && !sat_clause(sat, ref)->vivified)
      vec_push(vivifier->candidates, ref);
  if (vivifier->candidates.size)
    return;
  clause_each (ref, sat, first)
    if (tier_of(sat, ref) == tier)
      sat_clause(sat, ref)->vivified = false;
}

static void rank_literals(Vivifier *vivifier) {
  Sat *sat = vivifier->sat;
  uint32_t *ranks = vivifier->ranks;
  memset(ranks, 0, 2 * (size_t)sat->var_count * sizeof *ranks);
  vec_each (ref, vivifier->candidates) {
    const Clause *clause = sat_clause(sat, *ref);
    for (uint32_t i = 0; i < clause->size; i++)
      ranks[clause->lits[i]]++;
  }
  vec_clear(sat->keys);
  for (Lit lit = LIT_TRUE; lit < 2 * sat->var_count; lit++)
    if (ranks[lit])
      vec_push(sat->keys, (uint64_t)~ranks[lit] << 32 | lit);
  sat_sort_keys(sat);
  for (uint32_t i = 0; i < sat->keys.size; i++)
    ranks[(Lit)sat->keys.data[i]] = i + 1;
}

static void sort_candidates(Vivifier *vivifier) {
  Sat *sat = vivifier->sat;
  vec_clear(sat->keys);
  vec_each (ref, vivifier->candidates) {
    const Clause *clause = sat_clause(sat, *ref);
    uint64_t first = RANK_LIMIT;
    uint64_t second = RANK_LIMIT;
    for (uint32_t i = 0; i < clause->size; i++) {
      const uint64_t rank = vivifier->ranks[clause->lits[i]];
      second = MIN(second, MAX(first, rank));
      first = MIN(first, rank);
    }
    vec_push(sat->keys, first << 48 | second << 32 | *ref);
  }
  sat_sort_keys(sat);
  for (uint32_t i = 0; i < sat->keys.size; i++)
    vivifier->candidates.data[i] = (ClauseRef)sat->keys.data[i];
}

/* False if the clause is satisfied for good. */
static bool order_literals(Vivifier *vivifier, const Clause *clause) {
  Sat *sat = vivifier->sat;
  vec_clear(sat->keys);
  for (uint32_t i = 0; i < clause->size; i++) {
    const Lit lit = clause->lits[i];
    const int fixed = sat_fixed_value(sat, lit);
    if (fixed > 0)
      return false;
    if (!fixed)
      vec_push(sat->keys, (uint64_t)vivifier->ranks[lit] << 32 | lit);
  }
  sat_sort_keys(sat);
  vec_clear(vivifier->lits);
  vec_each (key, sat->keys)
    vec_push(vivifier->lits, (Lit)*key);
  return true;
}

static void keep_shared_decisions(Vivifier *vivifier) {
  Sat *sat = vivifier->sat;
  uint32_t level = 0;
  vec_each (lit, vivifier->lits) {
    if (level == sat_level(sat) || sat_value(sat, *lit) >= 0)
      break;
    if (sat_level_of(sat, *lit) <= level)
      continue;
    if (sat_trail(sat)->data[sat->frames.data[level + 1].trail_start] != lit_not(*lit))
      break;
    level++;
  }
  sat_backtrack(sat, level);
}

/* Returns a literal of the clause that came out true, or NO_LIT after a conflict. One of the two
 * has to happen, since the clause itself is watched. */
static Lit falsify(Vivifier *vivifier) {
  Sat *sat = vivifier->sat;
  for (const Lit *lit = vivifier->lits.data;; lit++) {
    assert(lit < vivifier->lits.data + vivifier->lits.size);
    const int value = sat_value(sat, *lit);
    if (value > 0)
      return *lit;
    if (value < 0)
      continue;
    sat_open_level(sat);
    sat_assign(sat, lit_not(*lit), REASON_DECISION, 0);
    if (!sat_propagate_clauses(sat))
      return NO_LIT;
  }
}

static void discard(Vivifier *vivifier, ClauseRef ref) {
  sat_clause(vivifier->sat, ref)->garbage = true;
  vivifier->first_changed = MIN(vivifier->first_changed, ref);
}

static void vivify_clause(Vivifier *vivifier, ClauseRef ref) {
  Sat *sat = vivifier->sat;
  Clause *clause = sat_clause(sat, ref);
  clause->vivified = true;
  sat->ticks += 1 + clause->size;
  if (!order_literals(vivifier, clause))
    return;
  keep_shared_decisions(vivifier);
  const Lit implied = falsify(vivifier);
  IdVec *stronger = &vivifier->decisions;
  vec_clear(*stronger);
  const LitSpan cause =
      implied ? (LitSpan){&implied, 1} : (LitSpan){sat->conflict.data, sat->conflict.size};
  sat_collect_decisions(sat, cause, stronger);
  vec_each (lit, *stronger)
    *lit = lit_not(*lit);
  if (implied)
    vec_push(*stronger, implied);
  else
    sat_backtrack(sat, sat_level(sat) - 1);
  const bool superfluous = implied && clause->redundant &&
                           clause->glue > sat->options->sat_tier1_glue &&
                           sat->causes[lit_var(implied)].reason != ref;
  if (superfluous && stronger->size > 3) {
    discard(vivifier, ref);
  } else if (stronger->size < vivifier->lits.size) {
    discard(vivifier, ref);
    sat_record_clause(&sat->stack, stronger->data, stronger->size, clause->redundant, clause->glue);
  }
}

static void vivify_tier(Vivifier *vivifier, Tier tier, uint64_t limit) {
  Sat *sat = vivifier->sat;
  if (sat->inconsistent || sat->budget->stopped)
    return;
  find_candidates(vivifier, tier);
  if (!vivifier->candidates.size)
    return;
  rank_literals(vivifier);
  sort_candidates(vivifier);
  vec_clear(sat->stack);
  vec_each (ref, vivifier->candidates) {
    const uint64_t before = sat->ticks;
    vivify_clause(vivifier, *ref);
    if (sat->ticks > limit || budget_spend(sat->budget, (uint32_t)(sat->ticks - before)))
      break;
  }
  sat_backtrack(sat, 0);
  sat_import_stacked(sat);
}

/* What a tier leaves of its share goes to the next. */
void sat_vivify(Sat *sat, uint64_t effort) {
  Vivifier vivifier = {.sat = sat,
                       .ranks = memory_allocate(2 * (size_t)sat->var_count, sizeof(uint32_t)),
                       .first_changed = UINT32_MAX};
  const uint64_t start = sat->ticks;
  vivify_tier(&vivifier, TIER_LOW_GLUE, start + effort * 4 / 10);
  vivify_tier(&vivifier, TIER_MIDDLE_GLUE, start + effort * 8 / 10);
  vivify_tier(&vivifier, TIER_IRREDUNDANT, MIN(start + effort, sat->ticks + effort * 3 / 10));
  if (vivifier.first_changed != UINT32_MAX)
    sat_collect(sat, vivifier.first_changed);
  free(vivifier.ranks);
  vec_free(vivifier.candidates);
  vec_free(vivifier.lits);
  vec_free(vivifier.decisions);
}
