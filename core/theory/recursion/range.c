/* Finds each member its stock, or a lemma that says why its vector has no value. */
#include "theory/arith/rewrite.h"
#include "theory/recursion/internal.h"

/* The search is asked to try without measures above MODEST, since models have to be built, and
 * above TINY once vectors are being ruled out one by one, which may go on for ever. */
enum { MODEST = 1 << 12, TINY = 4, FAILED_COUNT_LIMIT = 2 };

static Term integer(const Bridge *bridge, int64_t value) {
  return term_integer(bridge->terms, SORT_INT, value);
}

static void add_range_lemma(Bridge *bridge, Term premise, Term conclusion) {
  Terms *terms = bridge->terms;
  add_lemma(bridge->combiner, RULE_RECURSION_RANGE,
            term_implies(terms, term_and(terms, bridge->setting.guard, premise), conclusion));
}

static void confine_to_envelope(Bridge *bridge, const Member *member, const Measure *layered,
                                const Measure *other) {
  Terms *terms = bridge->terms;
  const int64_t level = member->vector[layered->dimension];
  const int64_t value = member->vector[other->dimension];
  const Term layer = member->calls[layered->dimension];
  const Term call = member->calls[other->dimension];
  const Interval bounds = envelope(&bridge->setting.measures, layered, other, level);
  if (value > bounds.high)
    add_range_lemma(bridge, term_le(terms, layer, integer(bridge, level)),
                    term_le(terms, call, integer(bridge, bounds.high)));
  if (value < bounds.low)
    add_range_lemma(bridge, term_le(terms, integer(bridge, level), layer),
                    term_le(terms, integer(bridge, bounds.low), call));
}

static void confine_to_envelopes(Bridge *bridge, const Member *member) {
  const Dimensions *dimensions = dimensions_of(&bridge->setting.measures, member->sort);
  for (uint32_t i = 0; i < dimensions->count; i++)
    for (uint32_t j = 0; j < dimensions->count; j++)
      if (i != j && dimensions->measures[i]->layered)
        confine_to_envelope(bridge, member, dimensions->measures[i], dimensions->measures[j]);
}

static void prefer_modest_values(Bridge *bridge, const Member *member) {
  Sat *sat = combiner_sat(bridge->combiner);
  const int64_t first = bridge->effort.excluded ? TINY : MODEST;
  for (uint32_t i = 0; i < DIMENSION_LIMIT && member->calls[i]; i++) {
    for (int64_t limit = first; limit < member->vector[i]; limit <<= limit < MODEST ? 1 : 4) {
      const Term is_modest = term_le(bridge->terms, member->calls[i], integer(bridge, limit));
      const Lit lit = combiner_literal(bridge->combiner, is_modest);
      if (!sat_value(sat, lit)) {
        sat_prefer(sat, lit);
        break;
      }
    }
  }
}

static void exclude_vector(Bridge *bridge, const Member *member) {
  Terms *terms = bridge->terms;
  Term has_vector = TERM_TRUE;
  for (uint32_t i = 0; i < DIMENSION_LIMIT && member->calls[i]; i++)
    has_vector = term_and(terms, has_vector,
                          term_eq(terms, member->calls[i], integer(bridge, member->vector[i])));
  bridge->effort.excluded = true;
  add_range_lemma(bridge, has_vector, TERM_FALSE);
}

static bool is_countable(const Member *member) {
  for (uint32_t i = 0; i < DIMENSION_LIMIT; i++)
    if (llabs(member->vector[i]) >= UNBOUNDED / 2)
      return false;
  return true;
}

/* Leaves no members if some stock is out of reach. */
static void find_stocks(Bridge *bridge) {
  stocks_prepare(&bridge->stocks, bridge->members.size);
  vec_each (member, bridge->members) {
    if (bridge->effort.failed_counts < FAILED_COUNT_LIMIT && is_countable(member))
      member->stock = stock_of(&bridge->stocks, member->sort, member->vector);
    if (!member->stock) {
      bridge->effort.failed_counts++;
      vec_clear(bridge->members);
      return;
    }
  }
}

void stock_members(Bridge *bridge) {
  Combiner *combiner = bridge->combiner;
  if (has_effort_left(bridge)) {
    vec_each (member, bridge->members) {
      if (node_label(bridge->egraph, member->node))
        continue;
      confine_to_envelopes(bridge, member);
      prefer_modest_values(bridge, member);
    }
  }
  if (combiner_progressed(combiner)) {
    spend_round(bridge);
    return;
  }
  find_stocks(bridge);
  vec_each (member, bridge->members)
    if (!stock_info(&bridge->stocks, member->stock)->count &&
        stock_is_exact(&bridge->stocks, member->stock) && has_effort_left(bridge))
      exclude_vector(bridge, member);
  if (combiner_progressed(combiner))
    spend_round(bridge);
}

static Term supply_value(void *stocks, uint32_t stock, uint32_t number) {
  return stock_value(stocks, stock, number);
}

void restrict_members(Bridge *bridge) {
  vec_each (member, bridge->members) {
    Restriction restriction = {
        .node = member->node,
        .stock = member->stock,
        .count = stock_info(&bridge->stocks, member->stock)->count,
        .value = supply_value,
        .context = &bridge->stocks,
    };
    for (uint32_t i = 0; i < DIMENSION_LIMIT; i++)
      restriction.rank += member->vector[i];
    if (node_label(bridge->egraph, member->node))
      continue;
    if (restriction.count)
      candidate_restrict(bridge->combiner, restriction);
    if (stock_info(&bridge->stocks, member->stock)->inexact)
      bridge->effort.circular = bridge->depth.needed = true;
  }
}
