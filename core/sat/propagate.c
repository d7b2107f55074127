/* Unit propagation with two watches and blockers, interleaved with the theories'. */
#include "sat/internal.h"

/* A literal after the watches that is not false, or NULL. The search goes round from where it last
 * ended (Gent), which keeps long clauses from costing quadratic time. */
static inline Lit *find_replacement(const int8_t *values, Clause *clause) {
  Lit *const lits = clause->lits;
  Lit *const middle = lits + clause->searched;
  Lit *const end = lits + clause->size;
  for (Lit *lit = middle; lit != end; lit++)
    if (values[*lit] >= 0)
      return lit;
  for (Lit *lit = lits + 2; lit != middle; lit++)
    if (values[*lit] >= 0)
      return lit;
  return NULL;
}

static inline void visit_watches(Sat *sat, Lit falsified) {
  Watches *const watches = &sat->watches[falsified];
  if (!watches->size)
    return;
  const int8_t *const values = sat->assignment.values;
  uint32_t *const arena = sat->arena.data;
  const Watch *next = watches->data;
  const Watch *const end = next + watches->size;
  Watch *kept = watches->data;
  uint64_t ticks = 1 + watches->size / 16;
  while (next != end) {
    const Watch watch = *kept++ = *next++;
    const int8_t blocker_value = values[watch.blocker];
    if (blocker_value > 0)
      continue;
    if (watch_is_binary(watch)) {
      if (blocker_value < 0) {
        sat_set_conflict(sat, (Lit[]){falsified, watch.blocker}, 2, BINARY_CLAUSE);
        break;
      }
      sat_assign(sat, watch.blocker, REASON_BINARY, falsified);
      continue;
    }
    ticks++;
    Clause *const clause = (Clause *)(arena + watch.clause);
    const Lit other = clause->lits[0] ^ clause->lits[1] ^ falsified;
    const int8_t other_value = values[other];
    if (other_value > 0) {
      kept[-1].blocker = other;
      continue;
    }
    Lit *const found = find_replacement(values, clause);
    if (found) {
      const Lit replacement = *found;
      clause->searched = (uint32_t)(found - clause->lits);
      if (values[replacement] > 0) {
        kept[-1].blocker = replacement;
        continue;
      }
      clause->lits[0] = other;
      clause->lits[1] = replacement;
      *found = falsified;
      sat_watch(sat, replacement, other, watch.clause);
      kept--;
      ticks++;
    } else if (other_value < 0) {
      sat_set_conflict(sat, clause->lits, clause->size, watch.clause);
      break;
    } else {
      sat_assign(sat, other, watch.clause, 0);
      ticks++;
    }
  }
  while (next != end)
    *kept++ = *next++;
  watches->size = (uint32_t)(kept - watches->data);
  sat->ticks += ticks;
}

/* Visits the watches of at most `limit` literals. */
static uint32_t propagate_clauses(Sat *sat, uint32_t limit) {
  const IdVec *trail = sat_trail(sat);
  uint32_t count = 0;
  while (count < limit && sat->propagated < trail->size && !sat->in_conflict) {
    const Lit falsified = lit_not(trail->data[sat->propagated++]);
    if (sat->propagated < trail->size)
      __builtin_prefetch(sat->watches[lit_not(trail->data[sat->propagated])].data);
    visit_watches(sat, falsified);
    count++;
  }
  sat->statistics.propagations += count;
  return count;
}

bool sat_propagate_clauses(Sat *sat) {
  propagate_clauses(sat, UINT32_MAX);
  const bool failed = sat->in_conflict;
  sat->in_conflict = false;
  sat->inconsistent |= failed && !sat_level(sat);
  return !failed && !sat->inconsistent;
}

bool sat_fix_units(Sat *sat) {
  if (sat->holding || sat->inconsistent || sat->pending.size)
    return !sat->inconsistent;
  assert(!sat_level(sat));
  return sat_propagate_clauses(sat);
}

/* True if the hook added something. */
static bool propagate_theories(Sat *sat) {
  if (!sat->hooks.propagate)
    return false;
  const uint32_t var_count = sat->var_count;
  sat->hooks.propagate(sat->hooks.context);
  return sat->propagated < sat_trail(sat)->size || sat->pending.size || sat->var_count != var_count;
}

void sat_propagate(Sat *sat) {
  enum { LITERALS_BETWEEN_POLLS = 4096 };
  while (!sat->in_conflict) {
    if (sat->pending.size)
      sat_import_pending(sat);
    if (sat->inconsistent || sat->in_conflict)
      return;
    if (sat->late_settled < sat->late.size)
      sat_settle_late(sat);
    const uint32_t count = propagate_clauses(sat, LITERALS_BETWEEN_POLLS);
    if (budget_spend(sat->budget, 1 + count) || sat->in_conflict)
      return;
    if (sat->propagated == sat_trail(sat)->size && !sat->pending.size && !propagate_theories(sat))
      return;
  }
}
