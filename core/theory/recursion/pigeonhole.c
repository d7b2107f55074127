/* Pigeonhole conflicts: more pairwise distinct classes than there are values with their measures.
 *
 * Only three lists of Booleans have a length below 2, so four distinct ones cannot. The conflict
 * consists of the disequalities and of the *premises*, the atoms that confine each class to those
 * values. Weaker premises rule out more candidates, so four kinds are tried in turn:
 *
 * 1. an upper bound on one measure;
 * 2. equal values of one measure, whatever they are (unary.c);
 * 3. any interval of one measure;
 * 4. one whole vector.
 *
 * Only the last also asks the search to merge classes that are not known to differ.
 */
#include "combine/clique.h"
#include "combine/counting.h"
#include "theory/arith/rewrite.h"
#include "theory/recursion/internal.h"

/* Intervals are looked for among this many values from the least. */
enum { INTERVAL_LIMIT = 256, ATTEMPT_LIMIT = 64 };

typedef enum Premise { PREMISE_EQUAL, PREMISE_INTERVAL, PREMISE_VECTOR } Premise;

typedef struct Pigeonhole {
  RecursionTheory *theory;
  const MeasuredClass *classes; /* all of the sort */
  uint32_t count;
  Premise premise;
  const Measure *measure; /* except for PREMISE_VECTOR */
  Interval interval;
  IdVec nodes;    /* the classes under consideration */
  Map class_of;   /* by node: its place in `classes`, from 1 */
  Node reference; /* for PREMISE_EQUAL, the node that the others are compared with */
} Pigeonhole;

static const MeasuredClass *class_of(const Pigeonhole *pigeons, Node node) {
  return &pigeons->classes[map_get(&pigeons->class_of, node) - 1];
}

static void list_premises(const Pigeonhole *pigeons, Node node, IdVec *atoms) {
  Terms *terms = pigeons->theory->terms;
  const MeasuredClass *class = class_of(pigeons, node);
  vec_push(*atoms, pigeons->theory->special.guard);
  if (pigeons->premise == PREMISE_VECTOR) {
    for (uint32_t i = 0; i < DIMENSION_LIMIT && class->calls[i]; i++) {
      const Term value = integer(terms, class->vector[i]);
      vec_push(*atoms, term_le(terms, class->calls[i], value));
      vec_push(*atoms, term_le(terms, value, class->calls[i]));
    }
    return;
  }
  const uint32_t dimension = pigeons->measure->dimension;
  const Term call = class->calls[dimension];
  if (pigeons->premise == PREMISE_EQUAL) {
    vec_push(*atoms, term_eq(terms, call, class_of(pigeons, pigeons->reference)->calls[dimension]));
    return;
  }
  vec_push(*atoms, term_le(terms, call, integer(terms, pigeons->interval.high)));
  if (pigeons->interval.low > pigeons->measure->least)
    vec_push(*atoms, term_le(terms, integer(terms, pigeons->interval.low), call));
}

static void explain_class(void *context, Node node, IdVec *reasons) {
  const Pigeonhole *pigeons = context;
  IdVec atoms = {0};
  list_premises(pigeons, node, &atoms);
  vec_each (atom, atoms)
    if (*atom != TERM_TRUE)
      vec_push(*reasons, combiner_literal(pigeons->theory->combiner, *atom));
  vec_free(atoms);
}

/* A new atom has no value yet. The search tries it true, and a later final check finds the conflict
 * again. */
static bool premises_hold(Pigeonhole *pigeons) {
  Sat *sat = combiner_sat(pigeons->theory->combiner);
  IdVec lits = {0};
  vec_each (node, pigeons->nodes)
    explain_class(pigeons, *node, &lits);
  bool hold = true;
  vec_each (lit, lits) {
    hold &= sat_value(sat, *lit) > 0;
    if (!sat_value(sat, *lit))
      sat_prefer(sat, *lit);
  }
  vec_free(lits);
  return hold;
}

static Pool pool_of(Pigeonhole *pigeons, uint64_t size) {
  return (Pool){pigeons->classes->sort, size,          pigeons->nodes.data,
                pigeons->nodes.size,    explain_class, pigeons};
}

/* True if more than `size` of the nodes differ pairwise; those then replace the nodes. */
static bool narrow_to_clique(Pigeonhole *pigeons, uint32_t size) {
  Differences graph =
      differences_of(pigeons->theory->egraph, pigeons->nodes.data, pigeons->nodes.size, size);
  IdVec clique = {0};
  find_clique(&graph, size + 1, combiner_budget(pigeons->theory->combiner), &clique);
  const bool found = clique.size > size;
  if (found) {
    vec_clear(pigeons->nodes);
    vec_each (vertex, clique)
      vec_push(pigeons->nodes, graph.nodes.data[*vertex]);
  }
  vec_free(clique);
  differences_free(&graph);
  return found;
}

/* True if the nodes are too many and all different. */
static bool refute(Pigeonhole *pigeons, uint64_t size) {
  if (pigeons->nodes.size <= size || !narrow_to_clique(pigeons, (uint32_t)size))
    return false;
  pigeons->reference = pigeons->nodes.data[0];
  const Pool pool = pool_of(pigeons, size);
  if (premises_hold(pigeons))
    pool_refute(pigeons->theory->combiner, &pool);
  return true;
}

static void gather(Pigeonhole *pigeons, Interval interval) {
  pigeons->interval = interval;
  vec_clear(pigeons->nodes);
  for (uint32_t i = 0; i < pigeons->count; i++) {
    const int64_t value = pigeons->classes[i].vector[pigeons->measure->dimension];
    if (interval.low <= value && value <= interval.high)
      vec_push(pigeons->nodes, pigeons->classes[i].node);
  }
}

static int compare_values(const void *left, const void *right) {
  return COMPARE(*(const int64_t *)left, *(const int64_t *)right);
}

/* `sorted` holds the classes' values of the measure. */
static bool refute_equal_values(Pigeonhole *pigeons, const int64_t *sorted) {
  const uint64_t size = unary_domain_bound(&pigeons->theory->value_domains, pigeons->measure);
  pigeons->premise = PREMISE_EQUAL;
  for (uint32_t i = 0; size < pigeons->count - i; i++) {
    if (sorted[i] != sorted[i + size] || (i && sorted[i - 1] == sorted[i]))
      continue;
    gather(pigeons, (Interval){sorted[i], sorted[i]});
    if (refute(pigeons, size))
      return true;
  }
  return false;
}

/* Prefix sums over the least values of a measure, for as long as their domains are counted exactly:
 * how many values of the datatype, and how many classes, lie below each. */
typedef struct Totals {
  uint64_t values[INTERVAL_LIMIT + 1];
  uint32_t classes[INTERVAL_LIMIT + 1];
  uint32_t size;
} Totals;

static int64_t value_at(const Measure *measure, uint32_t step) {
  return measure->least + step * measure->modulus;
}

static Totals add_up(const Pigeonhole *pigeons, const int64_t *sorted) {
  DomainTable *table = &pigeons->theory->value_domains;
  Totals totals = {0};
  int64_t vector[DIMENSION_LIMIT];
  for (uint32_t i = 0; i < DIMENSION_LIMIT; i++)
    vector[i] = ANY_VALUE;
  uint32_t seen = 0;
  while ((seen < pigeons->count || totals.values[totals.size] < seen) &&
         totals.size < INTERVAL_LIMIT) {
    const int64_t value = value_at(pigeons->measure, totals.size);
    vector[pigeons->measure->dimension] = value;
    const DomainId domain = value_domain_of(table, pigeons->measure->sort, vector);
    if (!domain)
      vec_clear(pigeons->theory->classes);
    if (!domain || !value_domain_is_exact(table, domain))
      break;
    while (seen < pigeons->count && sorted[seen] <= value)
      seen++;
    totals.values[totals.size + 1] =
        totals.values[totals.size] + value_domain(table, domain)->count;
    totals.classes[++totals.size] = seen;
  }
  return totals;
}

/* The widest first, and only those that start at one of the first `starts` values. */
static bool refute_intervals(Pigeonhole *pigeons, const Totals *totals, uint32_t starts) {
  pigeons->premise = PREMISE_INTERVAL;
  uint32_t attempts = 0;
  for (uint32_t width = totals->size; width; width--) {
    for (uint32_t start = 0; start < starts && start + width <= totals->size; start++) {
      const uint64_t size = totals->values[start + width] - totals->values[start];
      if (totals->classes[start + width] - totals->classes[start] <= size)
        continue;
      gather(pigeons, (Interval){value_at(pigeons->measure, start),
                                 value_at(pigeons->measure, start + width - 1)});
      if (refute(pigeons, size))
        return true;
      if (++attempts == ATTEMPT_LIMIT)
        return false;
    }
  }
  return false;
}

static bool refute_by_measure(Pigeonhole *pigeons, const Measure *measure) {
  int64_t *sorted = memory_allocate(pigeons->count, sizeof(int64_t));
  for (uint32_t i = 0; i < pigeons->count; i++)
    sorted[i] = pigeons->classes[i].vector[measure->dimension];
  qsort(sorted, pigeons->count, sizeof(int64_t), compare_values);
  pigeons->measure = measure;
  const Totals totals = add_up(pigeons, sorted);
  const bool refuted = refute_intervals(pigeons, &totals, 1) ||
                       refute_equal_values(pigeons, sorted) ||
                       refute_intervals(pigeons, &totals, INTERVAL_LIMIT);
  free(sorted);
  return refuted;
}

/* Gathers the classes with the domain of class `start`, and returns the next class. */
static uint32_t gather_domain(Pigeonhole *pigeons, uint32_t start) {
  vec_clear(pigeons->nodes);
  uint32_t end = start;
  for (; end < pigeons->count && pigeons->classes[end].domain == pigeons->classes[start].domain;
       end++)
    vec_push(pigeons->nodes, pigeons->classes[end].node);
  return end;
}

static bool is_overfull(const Pigeonhole *pigeons, DomainId domain) {
  const DomainTable *table = &pigeons->theory->value_domains;
  return value_domain_is_exact(table, domain) && value_domain(table, domain)->count &&
         value_domain(table, domain)->count < pigeons->nodes.size;
}

static bool has_overfull_domain(Pigeonhole *pigeons) {
  for (uint32_t start = 0; start < pigeons->count;) {
    const DomainId domain = pigeons->classes[start].domain;
    start = gather_domain(pigeons, start);
    if (is_overfull(pigeons, domain))
      return true;
  }
  return false;
}

static void count_domains(Pigeonhole *pigeons) {
  Combiner *combiner = pigeons->theory->combiner;
  pigeons->premise = PREMISE_VECTOR;
  for (uint32_t start = 0; start < pigeons->count && !combiner_progressed(combiner);) {
    const DomainId domain = pigeons->classes[start].domain;
    start = gather_domain(pigeons, start);
    const uint32_t size = value_domain(&pigeons->theory->value_domains, domain)->count;
    if (is_overfull(pigeons, domain) && !refute(pigeons, size)) {
      const Pool pool = pool_of(pigeons, size);
      pool_count(combiner, &pool);
    }
  }
}

static void check_sort(RecursionTheory *theory, const MeasuredClass *classes, uint32_t count) {
  Pigeonhole pigeons = {.theory = theory, .classes = classes, .count = count};
  if (has_overfull_domain(&pigeons)) {
    for (uint32_t i = 0; i < count; i++)
      map_put(&pigeons.class_of, classes[i].node, i + 1);
    const Dimensions *dimensions = dimensions_of(&theory->special.measures, classes->sort);
    bool refuted = false;
    for (uint32_t i = 0; i < dimensions->count && !refuted; i++)
      refuted = refute_by_measure(&pigeons, dimensions->measures[i]);
    if (!refuted && theory->classes.size)
      count_domains(&pigeons);
  }
  vec_free(pigeons.nodes);
  map_free(&pigeons.class_of);
}

void check_pigeonholes(RecursionTheory *theory) {
  for (uint32_t start = 0, end = 0;
       start < theory->classes.size && !combiner_progressed(theory->combiner); start = end) {
    const MeasuredClass *classes = theory->classes.data;
    while (end < theory->classes.size && classes[end].sort == classes[start].sort)
      end++;
    check_sort(theory, classes + start, end - start);
  }
}
