/* Guesses the signs of a factor k and of its *cofactor* in some sum, as a - b is in ak - bk, and
 * multiplies them modulo the equalities. */
#include "theory/arith/nonlinear/algebra.h"

/* The factors that are equal by the equalities, with the splits that they are the factor of. */
typedef struct FactorClass {
  Constraint value; /* the normal form of each */
  Constraint sign;
  ArithVar var;
  IdVec splits;
  bool wrong;
} FactorClass;

typedef VEC(FactorClass) FactorClasses;

static bool same_polynomial(const Polynomial *a, const Polynomial *b) {
  for (uint32_t i = 0; i < a->size && a->size == b->size; i++)
    if (a->data[i].power != b->data[i].power ||
        !rational_equal(&a->data[i].coefficient, &b->data[i].coefficient))
      return false;
  return a->size == b->size;
}

static void classify(Algebra *algebra, FactorClasses *classes, ArithVar var) {
  Round *round = algebra->round;
  Fact alone = {0};
  linear_push(&alone.sum, var, &RATIONAL_ONE);
  Constraint value = algebra_constraint(algebra, &alone);
  const Fact sign = guess_sign(round, alone.sum);
  uint32_t id = 0;
  while (id < classes->size &&
         !same_polynomial(&classes->data[id].value.polynomial, &value.polynomial))
    id++;
  if (id == classes->size)
    vec_push(*classes, (FactorClass){value, algebra_constraint(algebra, &sign), .var = var});
  else
    polynomial_free(&value.polynomial);
  vec_each (split, round->vars[var].splits) {
    vec_push(classes->data[id].splits, *split);
    classes->data[id].wrong |= round->splits.data[*split].wrong;
  }
}

/* Takes the cofactor. One that is zero needs no premise about the factor. */
static bool try_cofactor(Algebra *algebra, const FactorClass *factor, Linear cofactor) {
  linear_tidy(&cofactor);
  if (!cofactor.monomials.size || algebra_is_done(algebra)) {
    linear_free(&cofactor);
    return false;
  }
  const Fact guess = guess_sign(algebra->round, cofactor);
  Constraint sign = algebra_constraint(algebra, &guess);
  const bool added = algebra_multiply(algebra, RULE_ARITH_ORDER, &sign,
                                      sign.relation == IS_ZERO ? &factor->value : &factor->sign);
  polynomial_free(&sign.polynomial);
  return added;
}

static void compare_pairs(Algebra *algebra, const FactorClass *factor) {
  const Split *splits = algebra->round->splits.data;
  const IdVec *ids = &factor->splits;
  for (uint32_t i = 0; i < ids->size && !algebra_is_done(algebra); i++)
    for (uint32_t j = 0; j < i; j++) {
      const Split *first = &splits[ids->data[i]];
      const Split *second = &splits[ids->data[j]];
      if (!first->wrong && !second->wrong)
        continue;
      Linear difference = {0};
      linear_push(&difference, first->rest, &RATIONAL_ONE);
      linear_push(&difference, second->rest, &RATIONAL_MINUS_ONE);
      if (try_cofactor(algebra, factor, difference))
        break;
    }
}

static void factor_sum(Algebra *algebra, const FactorClass *factor, const Linear *sum) {
  Round *round = algebra->round;
  Linear cofactor = {0};
  bool wrong = false;
  vec_each (monomial, sum->monomials) {
    if (monomial->leaf == factor->var)
      rational_set(&cofactor.constant, &monomial->coefficient);
    for (uint32_t i = 0; round->vars[monomial->leaf].active && i < factor->splits.size; i++) {
      const Split *split = &round->splits.data[factor->splits.data[i]];
      if (split->product != monomial->leaf)
        continue;
      linear_push(&cofactor, split->rest, &monomial->coefficient);
      wrong |= split->wrong;
      break;
    }
  }
  budget_spend(round->simplex->budget, 1 + sum->monomials.size / 2);
  if (wrong)
    try_cofactor(algebra, factor, cofactor);
  else
    linear_free(&cofactor);
}

static bool is_remainder(const Round *round, ArithVar var) {
  return term_op(round->arith->terms, ids_get(&round->arith->leaves, var)) == OP_MOD;
}

/* Products stay. So do remainders, which their divisors bound, unless a sum has more than two. */
static const Monomial *choose_pivot(const Round *round, const Linear *sum) {
  const Monomial *pivot = NULL;
  const Monomial *remainder = NULL;
  uint32_t remainders = 0;
  vec_each (monomial, sum->monomials) {
    if (is_remainder(round, monomial->leaf))
      remainder = simplex_random(round->simplex, ++remainders) ? remainder : monomial;
    else if (!round->vars[monomial->leaf].active &&
             (!pivot || round->vars[pivot->leaf].splits.size))
      pivot = monomial;
  }
  return pivot || remainders <= 2 ? pivot : remainder;
}

/* Gaussian elimination on the equalities, for the sums that relate products directly. The constants
 * are left out, since the sums only suggest what to guess. */
static void eliminate(Algebra *algebra, Facts *sums) {
  Round *round = algebra->round;
  Rational factor = RATIONAL_ZERO;
  for (uint32_t i = 0; i < sums->size && !algebra_is_done(algebra); i++) {
    const Fact *solved = &sums->data[i];
    const Monomial *pivot = solved->relation == IS_ZERO ? choose_pivot(round, &solved->sum) : NULL;
    for (uint32_t j = 0; pivot && j < sums->size; j++) {
      Linear *sum = &sums->data[j].sum;
      if (j <= i && sums->data[j].relation == IS_ZERO)
        continue;
      rational_free(&factor);
      vec_each (monomial, sum->monomials)
        if (monomial->leaf == pivot->leaf)
          rational_sub(&factor, &RATIONAL_ZERO, &monomial->coefficient);
      if (rational_is_zero(&factor))
        continue;
      rational_div(&factor, &factor, &pivot->coefficient);
      linear_merge(sum, &solved->sum, &factor);
      budget_spend(round->simplex->budget, sum->monomials.size);
    }
    budget_spend(round->simplex->budget, pivot ? sums->size / 2 : 1);
  }
  rational_free(&factor);
}

static void factor_sums(Algebra *algebra, const FactorClasses *classes) {
  Facts sums = {0};
  vec_each (fact, algebra->round->cone) {
    vec_push(sums, (Fact){.relation = fact->relation});
    linear_push_multiples(&vec_top(sums).sum, &fact->sum, &RATIONAL_ONE);
  }
  eliminate(algebra, &sums);
  vec_each (fact, sums) {
    vec_each (factor, *classes)
      if (factor->wrong && !algebra_is_done(algebra))
        factor_sum(algebra, factor, &fact->sum);
    linear_free(&fact->sum);
  }
  vec_free(sums);
}

void refine_by_order(Algebra *algebra) {
  Round *round = algebra->round;
  FactorClasses classes = {0};
  vec_each (var, round->cone_vars)
    if (round->vars[*var].splits.size)
      classify(algebra, &classes, *var);
  if (round->options->arith_factoring)
    factor_sums(algebra, &classes);
  for (uint32_t i = 0; i < classes.size && round->options->arith_order; i++)
    compare_pairs(algebra, &classes.data[i]);
  vec_each (factor, classes) {
    polynomial_free(&factor->value.polynomial);
    polynomial_free(&factor->sign.polynomial);
    vec_free(factor->splits);
  }
  vec_free(classes);
}
