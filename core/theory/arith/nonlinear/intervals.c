/* Interval propagation through the facts of the cone, and through products in both directions. The
 * intervals stay within the round; only an end that crosses the other becomes a lemma, since
 * lemmas for the rest would creep from round to round. */
#include "theory/arith/nonlinear/round.h"

enum { PASSES = 3, LONGEST_SUM = 8 };

const End *interval_end(Round *round, ArithVar var, Side wanted) {
  VarState *state = &round->vars[var];
  for (Side side = LOWER; !state->has_ends && side <= UPPER; side++) {
    const Delta *bound = simplex_bound(round->simplex, var, side);
    const BoundId id = simplex_variable(round->simplex, var)->bounds[side];
    if (bound)
      state->ends[side] = (End){rational_copy(&bound->real), why_new(round, PREMISE_BOUND, id, 0),
                                true, !rational_is_zero(&bound->infinitesimal)};
  }
  state->has_ends = true;
  return &state->ends[wanted];
}

Fact end_fact(ArithVar var, Side side, const End *end) {
  Fact fact = {.relation = end->strict ? ABOVE_ZERO : AT_LEAST_ZERO, .why = end->why};
  linear_push(&fact.sum, var, &RATIONAL_MINUS_ONE);
  rational_set(&fact.sum.constant, &end->value);
  if (side == LOWER)
    linear_scale(&fact.sum, &RATIONAL_MINUS_ONE);
  return fact;
}

static bool crosses(Round *round, ArithVar var, Side side, const End *end) {
  const End *opposite = interval_end(round, var, side_opposite(side));
  return opposite->finite &&
         (side == UPPER ? 1 : -1) * rational_compare(&end->value, &opposite->value) <
             (end->strict || opposite->strict);
}

/* Takes the end. One that leaves out the candidate's value is not kept, so no interval is empty. */
static void tighten(Round *round, ArithVar var, Side side, End end) {
  const int outwards = side == UPPER ? 1 : -1;
  if (simplex_variable(round->simplex, var)->integer) {
    const Rational step =
        rational_small(end.strict && rational_is_integer(&end.value) ? outwards : 0);
    (side == UPPER ? rational_floor : rational_ceil)(&end.value, &end.value);
    rational_sub(&end.value, &end.value, &step);
    end.strict = false;
  }
  const End *old = interval_end(round, var, side);
  const int gain = old->finite ? outwards * rational_compare(&old->value, &end.value) : 1;
  if ((gain > 0 || (!gain && end.strict && !old->strict)) && !round_is_full(round) &&
      rational_bits(&end.value) <= NUMBER_BITS_LIMIT / 2 && !round->vars[var].refined) {
    if (outwards * rational_compare(&end.value, round_value(round, var)) >= end.strict)
      SWAP(End, round->vars[var].ends[side], end);
    else if (crosses(round, var, side, &end))
      round->vars[var].refined =
          conclude(round, RULE_ARITH_PRODUCT_BOUND, end_fact(var, side, &end));
  }
  rational_free(&end.value);
}

/* The sum reaches zero when the other summands are as far `towards` one side as they can be. */
static void bound_summand(Round *round, const Fact *fact, Side towards, const Monomial *own) {
  vec_each (other, fact->sum.monomials)
    if (other != own &&
        !interval_end(round, other->leaf, side_through(towards, &other->coefficient))->finite)
      return;
  End end = {rational_copy(&fact->sum.constant), fact->why, true, fact->relation == ABOVE_ZERO};
  vec_each (other, fact->sum.monomials) {
    if (other == own)
      continue;
    const End *part = interval_end(round, other->leaf, side_through(towards, &other->coefficient));
    rational_add_product(&end.value, &part->value, &other->coefficient);
    end.why = why_both(round, end.why, part->why);
    end.strict |= part->strict;
  }
  rational_div(&end.value, &end.value, &own->coefficient);
  rational_negate(&end.value);
  tighten(round, own->leaf, side_opposite(side_through(towards, &own->coefficient)), end);
}

static void propagate_fact(Round *round, const Fact *fact) {
  const uint32_t size = fact->sum.monomials.size;
  if (size > LONGEST_SUM || budget_spend(round->simplex->budget, size * size))
    return;
  vec_each (monomial, fact->sum.monomials) {
    bound_summand(round, fact, UPPER, monomial);
    if (fact->relation == IS_ZERO)
      bound_summand(round, fact, LOWER, monomial);
  }
}

/* Bounds result = x * y, or x / y, where y keeps to the side of zero that its `inner` end is on. */
static void scale_interval(Round *round, ArithVar result, ArithVar x, ArithVar y, Side inner,
                           bool divides) {
  const End *near = interval_end(round, y, inner);
  if (!near->finite || (inner == LOWER ? 1 : -1) * rational_sign(&near->value) < divides)
    return;
  for (Side side = LOWER; side <= UPPER; side++) {
    const End *own = interval_end(round, x, side);
    if (!own->finite)
      continue;
    const int outwards = (side == UPPER ? 1 : -1) * rational_sign(&own->value);
    const End *scale =
        outwards && (outwards > 0) != divides ? interval_end(round, y, side_opposite(inner)) : near;
    if (!scale->finite)
      continue;
    End end = {.why = why_both(round, own->why, why_both(round, near->why, scale->why)),
               .finite = true};
    (divides ? rational_div : rational_mul)(&end.value, &own->value, &scale->value);
    tighten(round, result, inner == LOWER ? side : side_opposite(side), end);
  }
}

/* An integer lies between the square roots of its square's upper end. */
static void bound_root(Round *round, const Split *square) {
  const End *limit = interval_end(round, square->product, UPPER);
  if (!limit->finite || rational_sign(&limit->value) < 0 || !rational_is_integer(&limit->value) ||
      !simplex_variable(round->simplex, square->factor)->integer)
    return;
  RationalView view;
  mpz_t root;
  mpz_init(root);
  mpz_sqrt(root, mpq_numref(rational_view(&limit->value, &view)));
  for (Side side = LOWER; side <= UPPER; side++) {
    End end = {.why = limit->why, .finite = true};
    mpz_neg(root, root);
    rational_set_mpz(&end.value, root);
    tighten(round, square->factor, side, end);
  }
  mpz_clear(root);
}

static void propagate_split(Round *round, const Split *split) {
  budget_spend(round->simplex->budget, 8);
  for (Side inner = LOWER; inner <= UPPER; inner++) {
    scale_interval(round, split->product, split->rest, split->factor, inner, false);
    scale_interval(round, split->rest, split->product, split->factor, inner, true);
  }
  if (split->factor == split->rest)
    bound_root(round, split);
}

void propagate_intervals(Round *round) {
  for (int pass = 0; pass < PASSES && !round->lemmas; pass++) {
    for (uint32_t i = round->cone.size; i--;)
      propagate_fact(round, &round->cone.data[i]);
    vec_each (split, round->splits)
      propagate_split(round, split);
  }
}
