/* Enumerates the ways to split a vector of measures among the fields of a constructor.
 *
 * For size 3 and the constructor node, these are the solutions of 1 + size(l) + size(r) = 3. Each
 * unknown, a measure of a field, is a *slot*. The slots are set in order, with backtracking, each
 * to the values that the equations, ranges and envelopes leave it once the earlier ones are set.
 * Height-like measures come first, since they confine the others. Whether a field has any value
 * with the vector that it is given is for the caller to find out.
 */
#ifndef DECORUM_THEORY_RECURSION_SPLIT_H
#define DECORUM_THEORY_RECURSION_SPLIT_H

#include "theory/recursion/measure.h"

/* In a vector: this dimension is free. */
#define ANY_VALUE INT64_MIN

typedef struct Slot {
  uint32_t field;
  const Measure *measure;
  int64_t value;
  int64_t last; /* the largest value to try */
} Slot;

typedef VEC(Slot) Slots;

typedef struct Splitter {
  Measures *measures;
  const Dimensions *dimensions;
  const int64_t *vector;
  uint32_t constructor; /* its position */
  Slot *slots;
  uint32_t count;
  int64_t *fuel; /* each step of the enumeration takes one */
} Splitter;

/* Appends the slots; `slots` and `count` of the splitter are not used. */
void list_slots(const Splitter *splitter, Slots *slots);

/* Sets the slots to the first split or the next. False if there is none, or no fuel. */
bool next_split(const Splitter *splitter, bool first);

/* Fills in the vector of a field. False if all of it is free. */
bool field_vector(const Splitter *splitter, uint32_t field, int64_t vector[DIMENSION_LIMIT]);

#endif
