/* Products of two inequalities of the cone, modulo its equalities. */
#include "theory/arith/nonlinear/algebra.h"

enum { LONGEST_RESOLVED = 4 };

static void add_derived_ends(Algebra *algebra, ArithVar var, Constraints *known) {
  Round *round = algebra->round;
  for (Side side = LOWER; side <= UPPER; side++) {
    const End *end = interval_end(round, var, side);
    if (!end->finite || round->premises.data[end->why].kind == PREMISE_BOUND)
      continue;
    Fact fact = end_fact(var, side, end);
    vec_push(*known, algebra_constraint(algebra, &fact));
    linear_free(&fact.sum);
  }
}

static void add_inequalities(Algebra *algebra, Constraints *known) {
  Round *round = algebra->round;
  vec_each (fact, round->cone)
    if (fact->relation != IS_ZERO)
      vec_push(*known, algebra_constraint(algebra, fact));
  vec_each (var, round->cone_vars)
    if (round->vars[*var].splits.size || round->vars[*var].active)
      add_derived_ends(algebra, *var, known);
}

void refine_by_inequalities(Algebra *algebra) {
  Constraints known = {0};
  add_inequalities(algebra, &known);
  for (uint32_t i = 0; i < known.size && !algebra_is_done(algebra); i++)
    for (uint32_t j = 0; j <= i; j++)
      if (algebra_multiply(algebra, RULE_ARITH_INEQUALITIES, &known.data[i], &known.data[j]))
        break;
  constraints_free(&known);
}

static void add_sign(Algebra *algebra, ArithVar var, const Rational *offset, Constraints *known) {
  Linear sum = {0};
  simplex_add_expanded(algebra->round->simplex, &sum, var, &RATIONAL_ONE);
  rational_sub(&sum.constant, &RATIONAL_ZERO, offset);
  const Fact guess = guess_sign(algebra->round, sum);
  if (guess.relation != IS_ZERO)
    vec_push(*known, algebra_constraint(algebra, &guess));
}

static bool is_over_factors(const Round *round, ArithVar var) {
  Monomial itself;
  const Linear sum = simplex_expansion(round->simplex, var, &itself);
  vec_each (monomial, sum.monomials)
    if (!round->vars[monomial->leaf].in_cone || !round->vars[monomial->leaf].splits.size)
      return false;
  return true;
}

/* The sides that the candidate takes of zero, and of each disequality between factors. */
static void add_guesses(Algebra *algebra, Constraints *known) {
  Round *round = algebra->round;
  vec_each (id, round->arith->disequalities) {
    const Atom *atom = &round->arith->atoms.data[*id];
    if (is_over_factors(round, atom->var))
      add_sign(algebra, atom->var, &atom->threshold.real, known);
  }
  vec_each (var, round->cone_vars) {
    const End *low = interval_end(round, *var, LOWER);
    if (round->vars[*var].splits.size && (!low->finite || rational_sign(&low->value) < 0))
      add_sign(algebra, *var, &RATIONAL_ZERO, known);
  }
}

/* A product of unknowns that has no variable, between the tightest bounds that it has been given.
 * Each has it with the coefficient 1 or -1, and the candidate gives the rest the value `slack`. */
typedef struct Gap {
  Constraint bounds[2];
  Rational slack[2];
} Gap;

typedef struct Gaps {
  VEC(Gap) all;
  Map by_power; /* from one */
} Gaps;

static Gap *gap_of(Gaps *gaps, Power power) {
  const uint32_t id = map_get(&gaps->by_power, power);
  assert(id <= gaps->all.size && (!id || gaps->all.data));
  if (id)
    return &gaps->all.data[id - 1];
  vec_push(gaps->all, (Gap){0});
  map_put(&gaps->by_power, power, gaps->all.size);
  return &vec_top(gaps->all);
}

/* Takes the bound. */
static void bound_gap(Algebra *algebra, Gaps *gaps, Constraint bound) {
  Polynomial *polynomial = &bound.polynomial;
  const Side side = side_through(LOWER, &polynomial->data[0].coefficient);
  polynomial_make_monic(polynomial);
  Rational slack = RATIONAL_ZERO;
  vec_each (summand, *polynomial) {
    if (side == UPPER)
      rational_negate(&summand->coefficient);
    const ArithVar var = algebra->vars.data[power_unknown(summand->power, 0)];
    if (summand != polynomial->data)
      rational_add_product(&slack, &summand->coefficient,
                           var ? round_value(algebra->round, var) : &RATIONAL_ONE);
  }
  Gap *gap = gap_of(gaps, polynomial_lead(polynomial));
  if (!gap->bounds[side].polynomial.size || rational_compare(&slack, &gap->slack[side]) < 0) {
    SWAP(Constraint, gap->bounds[side], bound);
    SWAP(Rational, gap->slack[side], slack);
  }
  polynomial_free(&bound.polynomial);
  rational_free(&slack);
}

/* Frees the gap. */
static void resolve(Algebra *algebra, Gap *gap) {
  Constraint *sum = &gap->bounds[LOWER];
  const Constraint *upper = &gap->bounds[UPPER];
  if (sum->polynomial.size && upper->polynomial.size && !round_is_full(algebra->round)) {
    polynomial_add(&sum->polynomial, &upper->polynomial, 0, &RATIONAL_ONE);
    sum->relation = upper->relation == ABOVE_ZERO ? ABOVE_ZERO : sum->relation;
    sum->why = why_both(algebra->round, sum->why, upper->why);
    algebra_conclude(algebra, RULE_ARITH_RESOLUTION, sum);
  }
  for (Side side = LOWER; side <= UPPER; side++) {
    polynomial_free(&gap->bounds[side].polynomial);
    rational_free(&gap->slack[side]);
  }
}

/* One step of Fourier and Motzkin's elimination removes a product that has no variable: ac <= bc
 * and bc <= bd give ac <= bd. */
void refine_by_resolution(Algebra *algebra) {
  Constraints known = {0};
  Gaps gaps = {0};
  add_guesses(algebra, &known);
  add_inequalities(algebra, &known);
  for (uint32_t i = 0; i < known.size && !algebra_is_done(algebra); i++)
    for (uint32_t j = 0; j <= i; j++) {
      if ((known.data[i].polynomial.size - 1) * (known.data[j].polynomial.size - 1) >
          LONGEST_RESOLVED)
        continue;
      Constraint product = algebra_product(algebra, &known.data[i], &known.data[j], 1);
      if (power_degree(polynomial_lead(&product.polynomial)) > 1) {
        bound_gap(algebra, &gaps, product);
        continue;
      }
      algebra_conclude(algebra, RULE_ARITH_RESOLUTION, &product);
      polynomial_free(&product.polynomial);
    }
  vec_each (gap, gaps.all)
    resolve(algebra, gap);
  vec_free(gaps.all);
  map_free(&gaps.by_power);
  constraints_free(&known);
}
