/* Pigeonhole constraints in clauses, which resolution cannot refute in polynomial time.
 *
 * A *demand* is an at-least-one constraint: a clause that shares no open literal with another
 * demand. A *group* is an at-most-one constraint: literals that exclude each other pairwise, and so
 * meet one demand at most. By Hall's theorem, either a bipartite matching gives each demand its own
 * group, or some demands reach too few groups together. Both are chosen greedily, so a
 * contradiction may be missed.
 */
#include "sat/internal.h"

typedef struct Exclusion {
  Lit lit;
  ClauseRef clause; /* NO_CLAUSE for a binary one */
  uint32_t next;    /* of the same literal, from one */
} Exclusion;

typedef struct Candidate {
  uint32_t demand;     /* from one; zero for none */
  Lit group;           /* its first literal */
  uint32_t exclusions; /* from one */
  uint32_t excluded;   /* the stamp of the last member, if it excludes all of the group so far */
  uint32_t served;     /* of a group's first literal: the demand that has it */
} Candidate;

typedef struct Demand {
  ClauseRef clause;
  Lit group;       /* that it has */
  uint32_t parent; /* on the augmenting path: the demand that would take that group over */
  uint32_t seen;   /* by the search from this demand */
} Demand;

typedef struct Matching {
  Sat *sat;
  Candidate *candidates; /* by literal */
  VEC(Exclusion) exclusions;
  VEC(Demand) demands; /* from one */
  IdVec reached;
  uint32_t stamp;
} Matching;

/* Fills `open`. False if the clause is of no use. */
static bool read_open(const Sat *sat, const Clause *clause, IdVec *open) {
  vec_clear(*open);
  if (clause->garbage || clause->redundant)
    return false;
  for (uint32_t i = 0; i < clause->size; i++) {
    if (sat_value(sat, clause->lits[i]) > 0)
      return false;
    if (!sat_value(sat, clause->lits[i]))
      vec_push(*open, clause->lits[i]);
  }
  return true;
}

static void add_exclusion(Matching *matching, Lit lit, Lit other, ClauseRef clause) {
  vec_push(matching->exclusions, (Exclusion){other, clause, matching->candidates[lit].exclusions});
  matching->candidates[lit].exclusions = matching->exclusions.size - 1;
}

static void find_exclusions(Matching *matching, IdVec *open) {
  Sat *sat = matching->sat;
  vec_cover(matching->exclusions, 1);
  for (Lit lit = LIT_TRUE; lit < 2 * sat->var_count; lit++)
    vec_each (watch, sat->watches[lit])
      if (watch_is_binary(*watch) && !sat_value(sat, lit) && !sat_value(sat, watch->blocker))
        add_exclusion(matching, lit_not(lit), lit_not(watch->blocker), NO_CLAUSE);
  clause_each (ref, sat, FIRST_CLAUSE)
    if (read_open(sat, sat_clause(sat, ref), open) && open->size == 2)
      for (int i = 0; i < 2; i++)
        add_exclusion(matching, lit_not(open->data[i]), lit_not(open->data[!i]), ref);
}

static void find_demands(Matching *matching, IdVec *open) {
  Sat *sat = matching->sat;
  vec_cover(matching->demands, 1);
  clause_each (ref, sat, FIRST_CLAUSE) {
    bool suits = read_open(sat, sat_clause(sat, ref), open) && open->size > 2;
    vec_each (lit, *open)
      suits &= matching->candidates[*lit].exclusions && !matching->candidates[*lit].demand;
    if (!suits)
      continue;
    vec_each (lit, *open)
      matching->candidates[*lit].demand = matching->demands.size;
    vec_push(matching->demands, (Demand){.clause = ref});
  }
}

static void join_group(Matching *matching, Lit member, Lit first) {
  Candidate *candidates = matching->candidates;
  const Exclusion *exclusions = matching->exclusions.data;
  candidates[member].group = first;
  matching->stamp++;
  for (uint32_t id = candidates[member].exclusions; id; id = exclusions[id].next)
    if (member == first || candidates[exclusions[id].lit].excluded == matching->stamp - 1)
      candidates[exclusions[id].lit].excluded = matching->stamp;
}

/* Literals of one demand often exclude each other too, but a group of those would say nothing. */
static void grow_group(Matching *matching, Lit first) {
  const Candidate *candidates = matching->candidates;
  const Exclusion *exclusions = matching->exclusions.data;
  join_group(matching, first, first);
  for (uint32_t id = candidates[first].exclusions; id; id = exclusions[id].next) {
    const Candidate other = candidates[exclusions[id].lit];
    if (other.demand && other.demand != candidates[first].demand && !other.group &&
        other.excluded == matching->stamp)
      join_group(matching, exclusions[id].lit, first);
  }
}

static void augment(Matching *matching, uint32_t id, Lit group) {
  while (group) {
    Demand *demand = &matching->demands.data[id];
    matching->candidates[group].served = id;
    SWAP(Lit, demand->group, group);
    id = demand->parent;
  }
}

/* Breadth first. False if the demands in `reached` have fewer groups than they need. */
static bool find_group(Matching *matching, uint32_t start) {
  Demand *demands = matching->demands.data;
  vec_clear(matching->reached);
  vec_push(matching->reached, start);
  demands[start].seen = start;
  for (uint32_t head = 0; head < matching->reached.size; head++) {
    const uint32_t id = matching->reached.data[head];
    const Clause *clause = sat_clause(matching->sat, demands[id].clause);
    matching->sat->ticks += clause->size;
    for (uint32_t i = 0; i < clause->size; i++) {
      const Lit group = matching->candidates[clause->lits[i]].group;
      if (!group)
        continue;
      const uint32_t rival = matching->candidates[group].served;
      if (!rival) {
        augment(matching, id, group);
        return true;
      }
      if (demands[rival].seen == start)
        continue;
      demands[rival].seen = start;
      demands[rival].parent = id;
      vec_push(matching->reached, rival);
    }
  }
  return false;
}

static void add_reasons(const Sat *sat, ClauseRef ref, IdVec *reasons) {
  const Clause *clause = sat_clause(sat, ref);
  for (uint32_t i = 0; i < clause->size; i++)
    if (sat_value(sat, clause->lits[i]))
      vec_push(*reasons, lit_not(clause->lits[i]));
}

static void report_hall_violation(Matching *matching, uint32_t start) {
  Sat *sat = matching->sat;
  const Candidate *candidates = matching->candidates;
  const Exclusion *exclusions = matching->exclusions.data;
  const Demand *demands = matching->demands.data;
  IdVec reasons = {0};
  vec_each (id, matching->reached)
    add_reasons(sat, demands[*id].clause, &reasons);
  for (Lit lit = LIT_TRUE; lit < 2 * sat->var_count; lit++) {
    for (uint32_t id = candidates[lit].exclusions; id; id = exclusions[id].next) {
      const Candidate other = candidates[exclusions[id].lit];
      if (exclusions[id].clause && other.group == candidates[lit].group &&
          demands[other.demand].seen == start && demands[candidates[lit].demand].seen == start)
        add_reasons(sat, exclusions[id].clause, &reasons);
    }
  }
  TRACE(sat->options, SAT, "%u clauses have no matching", matching->reached.size);
  sat_conflict(sat, reasons.data, ids_sort_unique(reasons.data, reasons.size));
  vec_free(reasons);
}

void sat_match_demands(Sat *sat) {
  const uint64_t words = sat_formula_words(sat);
  if (!sat->options->sat_matching || sat->in_conflict ||
      !sat_can_afford_pass(sat, sat->schedule.matching_ticks))
    return;
  const uint64_t limit = sat->ticks + words;
  Matching matching = {sat, memory_zeroed(2 * (size_t)sat->var_count, sizeof(Candidate)),
                       .stamp = 1};
  find_exclusions(&matching, &matching.reached);
  find_demands(&matching, &matching.reached);
  for (Lit lit = LIT_TRUE; lit < 2 * sat->var_count; lit++)
    if (matching.candidates[lit].demand && !matching.candidates[lit].group)
      grow_group(&matching, lit);
  for (uint32_t id = 1; id < matching.demands.size && sat->ticks < limit && !sat->in_conflict; id++)
    if (!find_group(&matching, id))
      report_hall_violation(&matching, id);
  budget_spend(sat->budget, (uint32_t)MIN(words, UINT32_MAX));
  sat->schedule.matching_ticks = sat->ticks;
  free(matching.candidates);
  vec_free(matching.exclusions);
  vec_free(matching.demands);
  vec_free(matching.reached);
}
