/* Measures: structural functions from a datatype to Int that do not look at the elements. They are
 * the bridging functions of Chocron, Fontaine and Ringeissen.
 *
 * A measure has one *equation* for each constructor, whose *operands* are measures of the fields.
 * It is a sum, as in size(node(l, r)) = 1 + size(l) + size(r), or a maximum, as in height(node(l,
 * r)) = max(height(l) + 1, height(r) + 1). The equation is guessed by evaluating the case at a few
 * points, and then proved, so it does not matter how the user wrote it.
 *
 * The measures of one sort are its *dimensions*, and give each value a *vector*, such as (size,
 * height). A measure that never adds two operands and never falls towards the root is
 * *height-like*; the length of a list is one too. Its value confines each other dimension to an
 * interval, the *envelope*: a tree of height h has between h and 2^h - 1 nodes.
 */
#ifndef DECORUM_THEORY_RECURSION_MEASURE_H
#define DECORUM_THEORY_RECURSION_MEASURE_H

#include "theory/recursion/reduce.h"

enum { DIMENSION_LIMIT = 8 };

/* Magnitudes saturate here, and then stand for no bound. */
#define UNBOUNDED ((int64_t)1 << 58)

typedef struct Measure Measure;

typedef struct Operand {
  uint32_t field;
  Measure *measure;
  int64_t offset; /* zero in a sum */
} Operand;

typedef struct Equation {
  bool maximum;   /* of two or more operands; otherwise it is their sum */
  int64_t weight; /* zero in a maximum */
  VEC(Operand) operands;
} Equation;

typedef struct Interval {
  int64_t low;
  int64_t high;
} Interval;

struct Measure {
  Symbol symbol;
  Sort sort;
  uint32_t dimension;
  VEC(Equation) equations; /* by the position of the constructor */
  /* Each value is `least` plus a natural multiple of `modulus`. */
  int64_t least;
  int64_t modulus;
  bool height_like;
  /* Only if it is height-like. For each other dimension and each level n from Measures.floor: the
   * least value of that dimension where this measure is at least n, and its largest where this
   * measure is at most n. */
  VEC(Interval) envelopes[DIMENSION_LIMIT];
};

typedef struct Dimensions {
  Measure *measures[DIMENSION_LIMIT];
  uint32_t count;
} Dimensions;

/* A zeroed one has no measures. */
typedef struct Measures {
  VEC(Measure *) all; /* callees first */
  VEC(Dimensions) by_sort;
  int64_t floor;   /* the least value of any measure */
  uint32_t levels; /* that the envelopes have so far */
} Measures;

/* Finds the measures among all the groups that have been examined, under the reducer's
 * substitution. */
void find_measures(Measures *measures, Reducer *reducer);
void measures_clear(Measures *measures);

/* Empty for a sort without measures. */
const Dimensions *dimensions_of(const Measures *measures, Sort sort);

/* NULL if the function is no measure. */
Measure *measure_of(const Measures *measures, const Terms *terms, Symbol function);

/* Appends the user's constants that keep a function from being a measure, if nothing else does. */
void collect_measure_constants(Definitions *definitions, const Function *function,
                               IdVec *constants);

/* envelope.c: bounds on `other` where a different, height-like measure of its sort is `level`. */
Interval envelope(Measures *measures, const Measure *height_like, const Measure *other,
                  int64_t level);

/* An equation is evaluated by a fold: from this value, with one step for each operand. */
static inline int64_t equation_start(const Equation *equation) {
  return equation->maximum ? -UNBOUNDED : equation->weight;
}

int64_t equation_step(const Equation *equation, int64_t so_far, const Operand *operand,
                      int64_t value);

int64_t common_divisor(int64_t a, int64_t b);

/* The value of an integer numeral, saturated at UNBOUNDED. */
int64_t numeral_magnitude(const Terms *terms, Term numeral);

#endif
