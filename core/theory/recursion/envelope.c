/* Tabulates the envelopes (measure.h), for one value of the height-like measures, or *level*, after
 * another. A constructor that adds nothing to such a measure makes a level depend on itself, so
 * each level is iterated to a fixed point, which is a bound by induction.
 */
#include "theory/recursion/measure.h"

enum { LEVEL_LIMIT = 1 << 20 };

static Interval tabulated(const Measures *measures, const Measure *height_like,
                          const Measure *other, int64_t level) {
  if (level < height_like->least)
    return (Interval){other->least, -UNBOUNDED};
  if (height_like == other)
    return (Interval){level, level};
  return height_like->envelopes[other->dimension].data[level - measures->floor];
}

static const Operand *operand_on(const Equation *equation, uint32_t field) {
  vec_each (operand, equation->operands)
    if (operand->field == field)
      return operand;
  return NULL;
}

/* The largest value of `other` where `height` is at most the level. Both are equations of one
 * constructor; -UNBOUNDED if that builds nothing so low. */
static int64_t highest(const Measures *measures, const Equation *height, const Equation *other,
                       int64_t level) {
  const int64_t inner = level - height->weight;
  if (!height->operands.size && inner < 0)
    return -UNBOUNDED;
  vec_each (operand, height->operands)
    if (inner - operand->offset < operand->measure->least)
      return -UNBOUNDED;
  int64_t high = equation_start(other);
  vec_each (operand, other->operands) {
    const Operand *limit = operand_on(height, operand->field);
    const int64_t value =
        limit ? tabulated(measures, limit->measure, operand->measure, inner - limit->offset).high
              : UNBOUNDED;
    if (value == -UNBOUNDED)
      return -UNBOUNDED;
    high = equation_step(other, high, operand, value);
  }
  return high;
}

/* The least value of `other` where `highest_field`, if there is one, reaches the level; UNBOUNDED
 * if it cannot. Any real bound stays below UNBOUNDED, so that a negative weight still lowers it. */
static int64_t lowest_through(const Measures *measures, const Operand *highest_field,
                              const Equation *other, int64_t level) {
  int64_t low = equation_start(other);
  vec_each (operand, other->operands) {
    const int64_t value = highest_field && highest_field->field == operand->field
                              ? tabulated(measures, highest_field->measure, operand->measure,
                                          level - highest_field->offset)
                                    .low
                              : operand->measure->least;
    if (value == UNBOUNDED)
      return UNBOUNDED;
    low = equation_step(other, low, operand, value);
    low = MIN(low, UNBOUNDED - 1);
  }
  return low;
}

static int64_t lowest(const Measures *measures, const Equation *height, const Equation *other,
                      int64_t level) {
  int64_t low = UNBOUNDED;
  if (!height->operands.size && height->weight >= level)
    low = lowest_through(measures, NULL, other, level);
  vec_each (highest_field, height->operands) {
    const int64_t through = lowest_through(measures, highest_field, other, level - height->weight);
    low = MIN(low, through);
  }
  return low;
}

typedef struct Pair {
  Measure *height_like;
  const Measure *other;
} Pair;

typedef VEC(Pair) Pairs;

static Interval *top_interval(Pair pair) {
  return &vec_top(pair.height_like->envelopes[pair.other->dimension]);
}

static bool widen(const Measures *measures, Pair pair, int64_t level) {
  Interval *interval = top_interval(pair);
  const Interval before = *interval;
  for (uint32_t i = 0; i < pair.height_like->equations.size; i++) {
    const Equation *height = &pair.height_like->equations.data[i];
    const Equation *other = &pair.other->equations.data[i];
    const int64_t low = lowest(measures, height, other, level);
    const int64_t high = highest(measures, height, other, level);
    *interval = (Interval){MIN(interval->low, low), MAX(interval->high, high)};
  }
  return interval->low != before.low || interval->high != before.high;
}

static void add_level(Measures *measures, const Pairs *pairs) {
  const int64_t level = measures->floor + measures->levels++;
  vec_each (pair, *pairs)
    vec_push(pair->height_like->envelopes[pair->other->dimension],
             (Interval){UNBOUNDED, -UNBOUNDED});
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
  vec_each (height_like, measures->all) {
    const Dimensions *dimensions = dimensions_of(measures, (*height_like)->sort);
    for (uint32_t i = 0; i < dimensions->count; i++)
      if ((*height_like)->height_like && dimensions->measures[i] != *height_like)
        vec_push(pairs, (Pair){*height_like, dimensions->measures[i]});
  }
  while (measures->levels < levels && (uint64_t)measures->levels * pairs.size < LEVEL_LIMIT)
    add_level(measures, &pairs);
  vec_free(pairs);
}

Interval envelope(Measures *measures, const Measure *height_like, const Measure *other,
                  int64_t level) {
  assert(height_like->height_like && height_like != other && height_like->sort == other->sort);
  const int64_t index = level - measures->floor;
  if (index >= measures->levels && index < LEVEL_LIMIT)
    tabulate(measures, (uint32_t)index + 1);
  if (index >= measures->levels)
    return (Interval){other->least, UNBOUNDED};
  return tabulated(measures, height_like, other, level);
}
