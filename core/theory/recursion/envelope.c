/* Envelopes, tabulated level by level. A constructor that adds nothing to a layered measure makes a
 * level depend on itself, so each is iterated to a fixed point, which is a bound by induction. */
#include "theory/recursion/measure.h"

enum { LEVEL_LIMIT = 1 << 20 };

static Interval tabulated(const Measures *measures, const Measure *layered, const Measure *other,
                          int64_t level) {
  if (level < layered->least)
    return (Interval){other->least, -UNBOUNDED};
  if (layered == other)
    return (Interval){level, level};
  return layered->envelopes[other->dimension].data[level - measures->floor];
}

static const Operand *operand_on(const Equation *equation, uint32_t field) {
  vec_each (operand, equation->operands)
    if (operand->field == field)
      return operand;
  return NULL;
}

/* Both equations are of one constructor; -UNBOUNDED if it builds nothing within the level. */
static int64_t highest(const Measures *measures, const Equation *layer, const Equation *other,
                       int64_t level) {
  const int64_t inner = level - layer->weight;
  if (!layer->operands.size && inner < 0)
    return -UNBOUNDED;
  vec_each (operand, layer->operands)
    if (inner - operand->offset < operand->measure->least)
      return -UNBOUNDED;
  int64_t high = equation_start(other);
  vec_each (operand, other->operands) {
    const Operand *limit = operand_on(layer, operand->field);
    const int64_t value =
        limit ? tabulated(measures, limit->measure, operand->measure, inner - limit->offset).high
              : UNBOUNDED;
    if (value == -UNBOUNDED)
      return -UNBOUNDED;
    high = equation_step(other, high, operand, value);
  }
  return high;
}

/* Where the field of `carrier`, if there is one, reaches the level alone; UNBOUNDED if it cannot.
 * A bound stays below that, so that a negative weight still lowers it. */
static int64_t lowest_through(const Measures *measures, const Operand *carrier,
                              const Equation *other, int64_t level) {
  int64_t low = equation_start(other);
  vec_each (operand, other->operands) {
    const int64_t value =
        carrier && carrier->field == operand->field
            ? tabulated(measures, carrier->measure, operand->measure, level - carrier->offset).low
            : operand->measure->least;
    if (value == UNBOUNDED)
      return UNBOUNDED;
    low = equation_step(other, low, operand, value);
    low = MIN(low, UNBOUNDED - 1);
  }
  return low;
}

static int64_t lowest(const Measures *measures, const Equation *layer, const Equation *other,
                      int64_t level) {
  int64_t low = UNBOUNDED;
  if (!layer->operands.size && layer->weight >= level)
    low = lowest_through(measures, NULL, other, level);
  vec_each (carrier, layer->operands) {
    const int64_t through = lowest_through(measures, carrier, other, level - layer->weight);
    low = MIN(low, through);
  }
  return low;
}

typedef struct Pair {
  Measure *layered;
  const Measure *other;
} Pair;

typedef VEC(Pair) Pairs;

static Interval *top_interval(Pair pair) {
  return &vec_top(pair.layered->envelopes[pair.other->dimension]);
}

static bool widen(const Measures *measures, Pair pair, int64_t level) {
  Interval *interval = top_interval(pair);
  const Interval before = *interval;
  for (uint32_t i = 0; i < pair.layered->equations.size; i++) {
    const Equation *layer = &pair.layered->equations.data[i];
    const Equation *other = &pair.other->equations.data[i];
    const int64_t low = lowest(measures, layer, other, level);
    const int64_t high = highest(measures, layer, other, level);
    *interval = (Interval){MIN(interval->low, low), MAX(interval->high, high)};
  }
  return interval->low != before.low || interval->high != before.high;
}

static void add_level(Measures *measures, const Pairs *pairs) {
  const int64_t level = measures->floor + measures->levels++;
  vec_each (pair, *pairs)
    vec_push(pair->layered->envelopes[pair->other->dimension], (Interval){UNBOUNDED, -UNBOUNDED});
  bool changed = true;
  for (uint32_t round = 0; changed; round++) {
    changed = false;
    vec_each (pair, *pairs) {
      if (!widen(measures, *pair, level))
        continue;
      changed = true;
      if (round > pairs->size)
        *top_interval(*pair) = (Interval){pair->other->least, UNBOUNDED};
    }
  }
}

static void tabulate(Measures *measures, uint32_t levels) {
  Pairs pairs = {0};
  vec_each (layered, measures->all) {
    const Dimensions *dimensions = dimensions_of(measures, (*layered)->sort);
    for (uint32_t i = 0; i < dimensions->count; i++)
      if ((*layered)->layered && dimensions->measures[i] != *layered)
        vec_push(pairs, (Pair){*layered, dimensions->measures[i]});
  }
  while (measures->levels < levels && (uint64_t)measures->levels * pairs.size < LEVEL_LIMIT)
    add_level(measures, &pairs);
  vec_free(pairs);
}

Interval envelope(Measures *measures, const Measure *layered, const Measure *other, int64_t level) {
  assert(layered->layered && layered != other && layered->sort == other->sort);
  const int64_t index = level - measures->floor;
  if (index >= measures->levels && index < LEVEL_LIMIT)
    tabulate(measures, (uint32_t)index + 1);
  if (index >= measures->levels)
    return (Interval){other->least, UNBOUNDED};
  return tabulated(measures, layered, other, level);
}
