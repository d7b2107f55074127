/* Steers the sizes of the sorts, by deciding cardinality literals before all others. They are never
 * assumed, so a refutation does not depend on them. */
#include "combine/counting.h"
#include "theory/quantifier/internal.h"

/* The allowance grows with the problem, and doubles with each cycle up to the last. */
enum { ALLOWANCE_PER_QUANTIFIER = 16, LAST_DOUBLING = 20 };
enum { PROPAGATIONS_PER_EFFORT = 32 };

/* The open mode leaves terms behind that every later model has to place, so it gets less. */
enum { FINITE_FACTOR = 2 };

void forget_strategy(Strategy *strategy) {
  vec_free(strategy->sorts);
  vec_free(strategy->preferred);
  *strategy = (Strategy){0};
}

uint64_t mode_allowance(const Strategy *strategy) {
  return strategy->first_allowance * (strategy->mode == MODE_FINITE ? FINITE_FACTOR : 1)
         << MIN(strategy->cycle, LAST_DOUBLING);
}

static Lit at_most(QuantifierTheory *theory, Sort sort, uint32_t size) {
  return combiner_literal(theory->combiner, term_at_most(theory->terms, sort, size));
}

static uint64_t search_effort(const QuantifierTheory *theory) {
  const SatStatistics *statistics = sat_statistics(theory->sat);
  return statistics->conflicts + statistics->propagations / PROPAGATIONS_PER_EFFORT;
}

static void begin_mode(QuantifierTheory *theory, Mode mode) {
  Strategy *strategy = &theory->strategy;
  TRACE(theory->terms->options, QUANTIFIER, "%s mode in cycle %u",
        mode == MODE_OPEN ? "open" : "finite", strategy->cycle);
  strategy->mode = mode;
  strategy->effort = 0;
  strategy->search_effort = search_effort(theory);
  strategy->restarted = false;
  vec_clear(strategy->preferred);
}

static void enter_open_mode(QuantifierTheory *theory) {
  begin_mode(theory, MODE_OPEN);
  vec_each (sort, theory->bounded_sorts) {
    const Lit bounded = at_most(theory, *sort, theory->largest_bounds.data[*sort]);
    vec_push(theory->strategy.preferred, lit_not(bounded));
  }
}

void leave_finite_mode(QuantifierTheory *theory) {
  theory->strategy.cycle++;
  enter_open_mode(theory);
}

static void prefer_sizes(QuantifierTheory *theory) {
  Strategy *strategy = &theory->strategy;
  vec_clear(strategy->preferred);
  strategy->restarted = false;
  vec_each (sort, strategy->sorts) {
    uint32_t size = MAX(strategy->size, bounds_given_least(theory->combiner, *sort));
    if (strategy->single_size)
      size = MAX(size, count_classes(theory->combiner, *sort));
    const Lit bounded = at_most(theory, *sort, size);
    vec_push(strategy->preferred, bounded);
    if (!ids_get(&theory->largest_bounds, *sort))
      vec_push(theory->bounded_sorts, *sort);
    ids_set(&theory->largest_bounds, *sort, MAX(size, ids_get(&theory->largest_bounds, *sort)));
  }
}

void enter_finite_mode(QuantifierTheory *theory, bool single_size) {
  Strategy *strategy = &theory->strategy;
  begin_mode(theory, MODE_FINITE);
  strategy->single_size = single_size;
  strategy->size = MAX(strategy->size, 1);
  prefer_sizes(theory);
}

/* A model within one size is also within any larger one, so sizes may be skipped. */
static void grow(QuantifierTheory *theory) {
  Strategy *strategy = &theory->strategy;
  strategy->size += 1 + strategy->size / 8;
  strategy->effort += strategy->size;
  if (strategy->single_size)
    leave_finite_mode(theory);
  else
    prefer_sizes(theory);
}

static void new_anchor(QuantifierTheory *theory) {
  theory->anchor = lit_of(sat_new_var(theory->sat));
  sat_freeze(theory->sat, lit_var(theory->anchor));
}

/* Refuting the first decision takes back all of them. */
static void restart(QuantifierTheory *theory) {
  theory->strategy.restarted = true;
  add_clause(theory->combiner, RULE_QUANTIFIER_RESTART, (Lit[]){lit_not(theory->anchor)}, 1);
  new_anchor(theory);
}

static bool is_overdue(const QuantifierTheory *theory) {
  const Strategy *strategy = &theory->strategy;
  return strategy->mode == MODE_FINITE && !strategy->unlimited &&
         strategy->effort + search_effort(theory) - strategy->search_effort >
             mode_allowance(strategy);
}

/* False if the literals have changed. */
static bool decide_preferred(QuantifierTheory *theory) {
  Strategy *strategy = &theory->strategy;
  for (uint32_t i = strategy->preferred.size; i-- > 0;) {
    const Lit lit = strategy->preferred.data[i];
    if (!sat_value(theory->sat, lit))
      sat_prefer(theory->sat, lit);
    if (sat_value(theory->sat, lit) >= 0)
      continue;
    if (!strategy->restarted &&
        sat_level_of(theory->sat, lit) > combiner_given_level(theory->combiner)) {
      restart(theory);
      return true;
    }
    if (strategy->mode == MODE_FINITE) {
      grow(theory);
      return false;
    }
  }
  return true;
}

void steer_sizes(void *state) {
  QuantifierTheory *theory = state;
  if (theory->strategy.check_number != combiner_check_number(theory->combiner)) {
    forget_strategy(&theory->strategy);
    theory->strategy.check_number = combiner_check_number(theory->combiner);
    theory->strategy.first_allowance =
        theory->terms->options->quantifier_allowance + egraph_count(theory->egraph) / 4 +
        (uint64_t)ALLOWANCE_PER_QUANTIFIER * theory->quantifiers.size;
    enter_open_mode(theory);
  }
  if (!theory->anchor)
    new_anchor(theory);
  if (sat_has_pending(theory->sat))
    return;
  do {
    if (is_overdue(theory))
      leave_finite_mode(theory);
  } while (!decide_preferred(theory) && !sat_has_pending(theory->sat));
  if (!sat_value(theory->sat, theory->anchor))
    sat_prefer(theory->sat, theory->anchor);
}
