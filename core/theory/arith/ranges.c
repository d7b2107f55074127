#include "theory/arith/ranges.h"

static const Delta *given_bound(const Arith *arith, ArithVar var, Side side) {
  const Bound *bounds = arith->simplex.bounds.data;
  const uint32_t level = combiner_given_level(arith->combiner);
  BoundId id = simplex_variable(&arith->simplex, var)->bounds[side];
  while (level < arith->levels.size && id >= arith->levels.data[level].bounds)
    id = bounds[id].previous;
  return id ? &bounds[id].value : NULL;
}

static SmallRange own_range(const Arith *arith, ArithVar var) {
  const Delta *lower = given_bound(arith, var, LOWER);
  const Delta *upper = given_bound(arith, var, UPPER);
  if (!simplex_variable(&arith->simplex, var)->integer || !lower || !upper ||
      !is_small_integer(&lower->real) || !is_small_integer(&upper->real))
    return (SmallRange){0};
  const int64_t count = upper->real.numerator - lower->real.numerator + 1;
  return (SmallRange){.low = lower->real.numerator,
                      .count =
                          count <= arith->options->arith_enumerate_values ? (uint32_t)count : 0,
                      .holder = var};
}

/* The end that more variables are compared with is the base of the other. */
static void set_relative_range(SmallRanges *ranges, ArithVar slack, const uint32_t *uses) {
  const Monomial *ends =
      simplex_variable(&ranges->arith->simplex, slack)->definition.monomials.data;
  SmallRange range = ranges->of[slack];
  range.negated = uses[ends[0].leaf] > uses[ends[1].leaf];
  range.base = ends[!range.negated].leaf;
  if (range.negated)
    range.low = 1 - range.low - range.count;
  SmallRange *relative = &ranges->of[ends[range.negated].leaf];
  if (!relative->count)
    *relative = range;
}

SmallRanges ranges_find(Arith *arith) {
  const Simplex *simplex = &arith->simplex;
  SmallRanges ranges = {arith, memory_zeroed(simplex->variables.size, sizeof(SmallRange)), {0}};
  uint32_t *uses = memory_zeroed(simplex->variables.size, sizeof *uses);
  IdVec differences = {0};
  for (ArithVar var = 1; var < simplex->variables.size; var++) {
    ranges.of[var] = own_range(arith, var);
    if (!ranges.of[var].count || !simplex_is_difference(simplex, var))
      continue;
    vec_push(differences, var);
    vec_each (end, simplex_variable(simplex, var)->definition.monomials)
      uses[end->leaf]++;
  }
  vec_each (slack, differences)
    set_relative_range(&ranges, *slack, uses);
  vec_free(differences);
  free(uses);
  return ranges;
}

void ranges_free(SmallRanges *ranges) {
  free(ranges->of);
  vec_free(ranges->literals);
}

void ranges_add_outside(const SmallRanges *ranges, ArithVar var, IdVec *clause) {
  const SmallRange *range = &ranges->of[var];
  const int64_t ends[] = {range->low, range->low + range->count - 1};
  for (Side side = LOWER; side <= UPPER; side++) {
    const Delta end = {.real = rational_small(range->negated ? -ends[!side] : ends[side])};
    const Lit within = arith_bound_literal(ranges->arith, range->holder, side, &end);
    vec_push(*clause, lit_not(within));
  }
}

static void make_literals(SmallRanges *ranges, ArithVar var) {
  SmallRange *range = &ranges->of[var];
  IdVec clause = {0};
  for (int64_t value = range->low; value < range->low + range->count; value++) {
    const Affine gap = {range->holder, rational_small(range->negated ? -1 : 1),
                        rational_small(-value)};
    const Lit equal = arith_equals_zero(ranges->arith, &gap);
    vec_push(clause, equal);
  }
  range->first_literal = ranges->literals.size + 1;
  ids_append(&ranges->literals, clause.data, clause.size);
  ranges_add_outside(ranges, var, &clause);
  add_clause(ranges->arith->combiner, RULE_ARITH_VALUES, clause.data, clause.size);
  vec_free(clause);
}

Lit ranges_literal(SmallRanges *ranges, ArithVar var, int64_t value) {
  const SmallRange *range = &ranges->of[var];
  if (value < range->low || value >= range->low + range->count)
    return NO_LIT;
  if (!range->first_literal)
    make_literals(ranges, var);
  return ranges->literals.data[range->first_literal - 1 + (value - range->low)];
}
