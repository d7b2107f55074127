/* Steers the sizes of the sorts, by deciding cardinality literals before all others. They are never
 * assumed, so a refutation does not depend on them. */
#include "combine/counting.h"
#include "theory/quantifier/internal.h"

/* The allowance grows with the problem, and doubles with each cycle up to the last. */
enum { LEAST_ALLOWANCE = 256, ALLOWANCE_PER_QUANTIFIER = 16, LAST_DOUBLING = 20 };
enum { PROPAGATIONS_PER_EFFORT = 32 };

/* The open mode leaves terms behind that every later model has to place, so it gets less. */
enum { FINITE_FACTOR = 2 };

void forget_strategy(Strategy *strategy) {
  vec_free(strategy->sorts);
  vec_free(strategy->insisted);
  *strategy = (Strategy){0};
}

uint64_t mode_allowance(const Strategy *strategy) {
  return strategy->first_allowance * (strategy->mode == MODE_FINITE ? FINITE_FACTOR : 1)
         << MIN(strategy->cycle, LAST_DOUBLING);
}

static Lit at_most(AxiomTheory *axioms, Sort sort, uint32_t size) {
  return combiner_literal(axioms->combiner, term_at_most(axioms->terms, sort, size));
}

static uint64_t search_effort(const AxiomTheory *axioms) {
  const SatStatistics *statistics = sat_statistics(axioms->sat);
  return statistics->conflicts + statistics->propagations / PROPAGATIONS_PER_EFFORT;
}

static void begin_mode(AxiomTheory *axioms, Mode mode) {
  Strategy *strategy = &axioms->strategy;
  strategy->mode = mode;
  strategy->effort = 0;
  strategy->search_effort = search_effort(axioms);
  strategy->restarted = false;
  vec_clear(strategy->insisted);
}

static void enter_open_mode(AxiomTheory *axioms) {
  begin_mode(axioms, MODE_OPEN);
  vec_each (sort, axioms->bounded_sorts) {
    const Lit bounded = at_most(axioms, *sort, axioms->largest_bounds.data[*sort]);
    vec_push(axioms->strategy.insisted, lit_not(bounded));
  }
}

void leave_finite_mode(AxiomTheory *axioms) {
  axioms->strategy.cycle++;
  enter_open_mode(axioms);
}

static void insist_on_sizes(AxiomTheory *axioms) {
  Strategy *strategy = &axioms->strategy;
  vec_clear(strategy->insisted);
  strategy->restarted = false;
  vec_each (sort, strategy->sorts) {
    uint32_t size = MAX(strategy->size, bounds_given_least(axioms->combiner, *sort));
    if (strategy->closing)
      size = MAX(size, count_classes(axioms->combiner, *sort));
    const Lit bounded = at_most(axioms, *sort, size);
    vec_push(strategy->insisted, bounded);
    if (!ids_get(&axioms->largest_bounds, *sort))
      vec_push(axioms->bounded_sorts, *sort);
    ids_set(&axioms->largest_bounds, *sort, MAX(size, ids_get(&axioms->largest_bounds, *sort)));
  }
}

void enter_finite_mode(AxiomTheory *axioms, bool closing) {
  Strategy *strategy = &axioms->strategy;
  begin_mode(axioms, MODE_FINITE);
  strategy->closing = closing;
  strategy->size = MAX(strategy->size, 1);
  insist_on_sizes(axioms);
}

/* A model within one size is also within any larger one, so sizes may be skipped. */
static void grow(AxiomTheory *axioms) {
  Strategy *strategy = &axioms->strategy;
  strategy->size += 1 + strategy->size / 8;
  strategy->effort += strategy->size;
  if (strategy->closing)
    leave_finite_mode(axioms);
  else
    insist_on_sizes(axioms);
}

static void cast_anchor(AxiomTheory *axioms) {
  axioms->anchor = lit_of(sat_new_var(axioms->sat));
  sat_freeze(axioms->sat, lit_var(axioms->anchor));
}

/* Refuting the first decision takes back all of them. */
static void restart(AxiomTheory *axioms) {
  axioms->strategy.restarted = true;
  add_clause(axioms->combiner, RULE_QUANTIFIER_RESTART, (Lit[]){lit_not(axioms->anchor)}, 1);
  cast_anchor(axioms);
}

static bool is_overdue(const AxiomTheory *axioms) {
  const Strategy *strategy = &axioms->strategy;
  return strategy->mode == MODE_FINITE && !strategy->patient &&
         strategy->effort + search_effort(axioms) - strategy->search_effort >
             mode_allowance(strategy);
}

/* False if the literals have changed. */
static bool decide_insisted(AxiomTheory *axioms) {
  Strategy *strategy = &axioms->strategy;
  for (uint32_t i = strategy->insisted.size; i-- > 0;) {
    const Lit lit = strategy->insisted.data[i];
    if (!sat_value(axioms->sat, lit))
      sat_prefer(axioms->sat, lit);
    if (sat_value(axioms->sat, lit) >= 0)
      continue;
    if (!strategy->restarted &&
        sat_level_of(axioms->sat, lit) > combiner_given_level(axioms->combiner)) {
      restart(axioms);
      return true;
    }
    if (strategy->mode == MODE_FINITE) {
      grow(axioms);
      return false;
    }
  }
  return true;
}

void steer_sizes(void *theory) {
  AxiomTheory *axioms = theory;
  if (axioms->strategy.check_number != combiner_check_number(axioms->combiner)) {
    forget_strategy(&axioms->strategy);
    axioms->strategy.check_number = combiner_check_number(axioms->combiner);
    axioms->strategy.first_allowance =
        LEAST_ALLOWANCE + egraph_count(axioms->egraph) / 4 +
        (uint64_t)ALLOWANCE_PER_QUANTIFIER * axioms->quantifiers.size;
    enter_open_mode(axioms);
  }
  if (!axioms->anchor)
    cast_anchor(axioms);
  if (sat_has_pending(axioms->sat))
    return;
  do {
    if (is_overdue(axioms))
      leave_finite_mode(axioms);
  } while (!decide_insisted(axioms) && !sat_has_pending(axioms->sat));
  if (!sat_value(axioms->sat, axioms->anchor))
    sat_prefer(axioms->sat, axioms->anchor);
}
