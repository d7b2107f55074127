#include "theory/recursion/split.h"

/* NULL if the dimension is free. */
static const Equation *equation_for(const Splitter *splitter, uint32_t dimension) {
  if (splitter->vector[dimension] == ANY_VALUE)
    return NULL;
  return &splitter->dimensions->measures[dimension]->equations.data[splitter->constructor];
}

static uint32_t find_slot(const Slot *slots, uint32_t count, const Operand *operand) {
  uint32_t index = 0;
  while (index < count &&
         (slots[index].field != operand->field || slots[index].measure != operand->measure))
    index++;
  return index;
}

void list_slots(const Splitter *splitter, Slots *slots) {
  const uint32_t base = slots->size;
  for (int height_like = 1; height_like >= 0; height_like--) {
    for (uint32_t dimension = 0; dimension < splitter->dimensions->count; dimension++) {
      const Equation *equation = equation_for(splitter, dimension);
      if (!equation)
        continue;
      vec_each (operand, equation->operands) {
        const uint32_t count = slots->size - base;
        if (operand->measure->height_like == height_like &&
            (!count || find_slot(slots->data + base, count, operand) == count))
          vec_push(*slots, (Slot){.field = operand->field, .measure = operand->measure});
      }
    }
  }
}

static Interval intersect(Interval a, Interval b) {
  return (Interval){MAX(a.low, b.low), MIN(a.high, b.high)};
}

/* What is known of a slot when those before `set` have their values. */
static Interval slot_bounds(const Splitter *splitter, uint32_t index, uint32_t set) {
  const Slot *slot = &splitter->slots[index];
  if (index < set)
    return (Interval){slot->value, slot->value};
  const Measure *measure = slot->measure;
  Interval bounds = {measure->least, measure->modulus ? UNBOUNDED : measure->least};
  for (uint32_t i = 0; i < set; i++) {
    const Slot *earlier = &splitter->slots[i];
    if (earlier->field == slot->field && earlier->measure->height_like)
      bounds = intersect(bounds,
                         envelope(splitter->measures, earlier->measure, measure, earlier->value));
  }
  return bounds;
}

/* The values of a slot with which an equation can still come to `target`. */
static Interval feasible_values(const Splitter *splitter, const Equation *equation, int64_t target,
                                uint32_t index) {
  const Operand *own = NULL;
  Interval rest = {equation_start(equation), equation_start(equation)};
  vec_each (operand, equation->operands) {
    const uint32_t other = find_slot(splitter->slots, splitter->count, operand);
    if (other == index) {
      own = operand;
      continue;
    }
    const Interval bounds = slot_bounds(splitter, other, index);
    rest.low = equation_step(equation, rest.low, operand, bounds.low);
    rest.high = equation_step(equation, rest.high, operand, bounds.high);
  }
  if (!own)
    return (Interval){-UNBOUNDED, UNBOUNDED};
  if (equation->maximum)
    return (Interval){rest.high < target ? target - own->offset : -UNBOUNDED, target - own->offset};
  return (Interval){rest.high == UNBOUNDED ? -UNBOUNDED : target - rest.high, target - rest.low};
}

static bool start_slot(const Splitter *splitter, uint32_t index) {
  Interval feasible = slot_bounds(splitter, index, index);
  for (uint32_t dimension = 0; dimension < splitter->dimensions->count; dimension++) {
    const Equation *equation = equation_for(splitter, dimension);
    if (equation)
      feasible = intersect(feasible,
                           feasible_values(splitter, equation, splitter->vector[dimension], index));
  }
  Slot *slot = &splitter->slots[index];
  const int64_t modulus = MAX(slot->measure->modulus, 1);
  slot->value =
      feasible.low + (modulus - (feasible.low - slot->measure->least) % modulus) % modulus;
  slot->last = feasible.high;
  return slot->value <= slot->last;
}

static bool advance_slot(Slot *slot) {
  slot->value += MAX(slot->measure->modulus, 1);
  return slot->value <= slot->last;
}

static bool meets_constant_equations(const Splitter *splitter) {
  for (uint32_t dimension = 0; dimension < splitter->dimensions->count; dimension++) {
    const Equation *equation = equation_for(splitter, dimension);
    if (equation && !equation->operands.size && equation->weight != splitter->vector[dimension])
      return false;
  }
  return true;
}

bool next_split(const Splitter *splitter, bool first) {
  if (first && !meets_constant_equations(splitter))
    return false;
  uint32_t set = first ? 0 : splitter->count;
  for (bool forward = first; --*splitter->fuel > 0; set += forward) {
    if (set == (forward ? splitter->count : 0))
      return forward;
    forward = forward ? start_slot(splitter, set) : advance_slot(&splitter->slots[--set]);
  }
  return false;
}

bool field_vector(const Splitter *splitter, uint32_t field, int64_t vector[DIMENSION_LIMIT]) {
  bool measured = false;
  for (uint32_t dimension = 0; dimension < DIMENSION_LIMIT; dimension++)
    vector[dimension] = ANY_VALUE;
  for (uint32_t i = 0; i < splitter->count; i++) {
    if (splitter->slots[i].field == field) {
      vector[splitter->slots[i].measure->dimension] = splitter->slots[i].value;
      measured = true;
    }
  }
  return measured;
}
