/* Checks that each class's vector of measures is that of some value, and restricts the class to
 * those values.
 *
 * Arithmetic knows only the invariants, so it may propose a tree of height 2 with 9 nodes. A vector
 * outside an envelope gets a lemma with that bound. Any other vector with an empty value domain is
 * excluded by itself.
 */
#include "theory/arith/rewrite.h"
#include "theory/recursion/internal.h"

/* The search is asked to try measures up to BUILDABLE first, since models have to be built, and up
 * to TINY once vectors are being excluded one by one, which may go on for ever. */
enum { BUILDABLE = 1 << 12, TINY = 4, FAILED_COUNT_LIMIT = 2 };

static void add_range_lemma(RecursionTheory *theory, Term premise, Term conclusion) {
  Terms *terms = theory->terms;
  add_lemma(theory->combiner, RULE_RECURSION_RANGE,
            term_implies(terms, term_and(terms, theory->special.guard, premise), conclusion));
}

static void confine_to_envelope(RecursionTheory *theory, const MeasuredClass *class,
                                const Measure *height_like, const Measure *other) {
  Terms *terms = theory->terms;
  const int64_t level = class->vector[height_like->dimension];
  const int64_t value = class->vector[other->dimension];
  const Term height = class->calls[height_like->dimension];
  const Term call = class->calls[other->dimension];
  const Interval bounds = envelope(&theory->special.measures, height_like, other, level);
  if (value > bounds.high)
    add_range_lemma(theory, term_le(terms, height, integer(terms, level)),
                    term_le(terms, call, integer(terms, bounds.high)));
  if (value < bounds.low)
    add_range_lemma(theory, term_le(terms, integer(terms, level), height),
                    term_le(terms, integer(terms, bounds.low), call));
}

static void confine_to_envelopes(RecursionTheory *theory, const MeasuredClass *class) {
  const Dimensions *dimensions = dimensions_of(&theory->special.measures, class->sort);
  for (uint32_t i = 0; i < dimensions->count; i++)
    for (uint32_t j = 0; j < dimensions->count; j++)
      if (i != j && dimensions->measures[i]->height_like)
        confine_to_envelope(theory, class, dimensions->measures[i], dimensions->measures[j]);
}

static void prefer_small_values(RecursionTheory *theory, const MeasuredClass *class) {
  Sat *sat = combiner_sat(theory->combiner);
  const int64_t first = theory->effort.excluded ? TINY : BUILDABLE;
  for (uint32_t i = 0; i < DIMENSION_LIMIT && class->calls[i]; i++) {
    for (int64_t limit = first; limit < class->vector[i]; limit <<= limit < BUILDABLE ? 1 : 4) {
      const Term is_small = term_le(theory->terms, class->calls[i], integer(theory->terms, limit));
      const Lit lit = combiner_literal(theory->combiner, is_small);
      if (!sat_value(sat, lit)) {
        sat_prefer(sat, lit);
        break;
      }
    }
  }
}

static void exclude_vector(RecursionTheory *theory, const MeasuredClass *class) {
  Terms *terms = theory->terms;
  Term has_vector = TERM_TRUE;
  for (uint32_t i = 0; i < DIMENSION_LIMIT && class->calls[i]; i++)
    has_vector = term_and(terms, has_vector,
                          term_eq(terms, class->calls[i], integer(terms, class->vector[i])));
  theory->effort.excluded = true;
  add_range_lemma(theory, has_vector, TERM_FALSE);
}

static bool is_countable(const MeasuredClass *class) {
  for (uint32_t i = 0; i < DIMENSION_LIMIT; i++)
    if (llabs(class->vector[i]) >= UNBOUNDED / 2)
      return false;
  return true;
}

/* If some domain is too large to count, no classes are left, and refinement takes over. */
static void find_domains(RecursionTheory *theory) {
  domain_table_prepare(&theory->value_domains, theory->classes.size);
  vec_each (class, theory->classes) {
    if (theory->effort.failed_counts < FAILED_COUNT_LIMIT && is_countable(class))
      class->domain = value_domain_of(&theory->value_domains, class->sort, class->vector);
    if (!class->domain) {
      theory->effort.failed_counts++;
      vec_clear(theory->classes);
      return;
    }
  }
}

void find_value_domains(RecursionTheory *theory) {
  Combiner *combiner = theory->combiner;
  if (has_effort_left(theory)) {
    vec_each (class, theory->classes) {
      if (node_label(theory->egraph, class->node))
        continue;
      if (theory->terms->options->recursion_envelopes)
        confine_to_envelopes(theory, class);
      if (theory->terms->options->recursion_small_values)
        prefer_small_values(theory, class);
    }
  }
  if (combiner_progressed(combiner)) {
    spend_round(theory);
    return;
  }
  find_domains(theory);
  vec_each (class, theory->classes)
    if (!value_domain(&theory->value_domains, class->domain)->count &&
        value_domain_is_exact(&theory->value_domains, class->domain) && has_effort_left(theory))
      exclude_vector(theory, class);
  if (combiner_progressed(combiner))
    spend_round(theory);
}

static Term supply_value(void *table, uint32_t domain, uint32_t number) {
  return value_domain_pick(table, domain, number);
}

void restrict_classes(RecursionTheory *theory) {
  vec_each (class, theory->classes) {
    if (node_label(theory->egraph, class->node))
      continue;
    Restriction restriction = {
        .node = class->node,
        .domain = class->domain,
        .count = value_domain(&theory->value_domains, class->domain)->count,
        .value = supply_value,
        .context = &theory->value_domains,
    };
    for (uint32_t i = 0; i < DIMENSION_LIMIT; i++)
      restriction.rank += class->vector[i];
    if (restriction.count)
      candidate_restrict(theory->combiner, restriction);
    if (value_domain(&theory->value_domains, class->domain)->inexact)
      theory->effort.circular = theory->depth.needed = true;
  }
}
