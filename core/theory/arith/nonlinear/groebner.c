/* Buchberger's algorithm, cut off early. Whatever it has derived by then is still valid. */
#include "theory/arith/nonlinear/algebra.h"

enum { MOST_SUMMANDS = 96 };

void constraints_free(Constraints *constraints) {
  vec_each (constraint, *constraints)
    polynomial_free(&constraint->polynomial);
  vec_free(*constraints);
}

void algebra_free(Algebra *algebra) {
  constraints_free(&algebra->equations);
  vec_free(algebra->vars);
  vec_free(algebra->unknowns);
  vec_free(algebra->solved);
  vec_free(algebra->nonlinear);
  map_free(&algebra->rows);
}

/* Zero if there are too many. */
static Power unknown_of(Algebra *algebra, ArithVar var) {
  if (!ids_get(&algebra->unknowns, var)) {
    if (algebra->vars.size > MOST_UNKNOWNS)
      return 0;
    ids_set(&algebra->unknowns, var, algebra->vars.size);
    vec_push(algebra->vars, var);
  }
  return power_of(algebra->unknowns.data[var]);
}

static Power written_out(Algebra *algebra, ArithVar var) {
  const Product *product = round_product(algebra->round, var);
  if (!product || product->factors.size > MOST_DEGREE)
    return unknown_of(algebra, var);
  Power power = 0;
  vec_each (factor, product->factors) {
    const Power unknown = unknown_of(algebra, *factor);
    if (!unknown)
      return 0;
    power = power_multiply(power, unknown);
  }
  return power;
}

static Constraint write_out(Algebra *algebra, const Fact *fact) {
  Constraint constraint = {.relation = fact->relation, .why = fact->why};
  vec_each (monomial, fact->sum.monomials) {
    const Power power = written_out(algebra, monomial->leaf);
    if (!power) {
      polynomial_free(&constraint.polynomial);
      return constraint;
    }
    polynomial_add_summand(&constraint.polynomial, power, &monomial->coefficient);
  }
  polynomial_add_summand(&constraint.polynomial, 0, &fact->sum.constant);
  return constraint;
}

static Constraint *equation_at(const Algebra *algebra, uint32_t id) {
  return id ? &algebra->equations.data[id - 1] : NULL;
}

static const Constraint *find_reducer(const Algebra *algebra, Power power, bool by_rows) {
  for (uint32_t i = 0; i < power_degree(power); i++)
    if (ids_get(&algebra->solved, power_unknown(power, i)))
      return equation_at(algebra, algebra->solved.data[power_unknown(power, i)]);
  if (power_degree(power) < 2)
    return NULL;
  budget_spend(algebra->round->simplex->budget, 1 + algebra->nonlinear.size / 4);
  vec_each (id, algebra->nonlinear)
    if (power_divides(polynomial_lead(&equation_at(algebra, *id)->polynomial), power))
      return equation_at(algebra, *id);
  return by_rows ? equation_at(algebra, map_get(&algebra->rows, power)) : NULL;
}

/* With `gaps` it uses the rows too, and leaves the linear part alone, which keeps the premises few.
 * It then passes over that many powers that nothing reduces, and stops at the next. False if the
 * polynomial grew too large. */
static bool reduce(Algebra *algebra, Constraint *constraint, const uint32_t *gaps) {
  Polynomial *polynomial = &constraint->polynomial;
  for (uint32_t i = 0; i < polynomial->size;) {
    const Summand *summand = &polynomial->data[i];
    if (gaps && (i > *gaps || power_degree(summand->power) < 2))
      break;
    if (polynomial->size > MOST_SUMMANDS ||
        rational_bits(&summand->coefficient) > NUMBER_BITS_LIMIT || algebra_is_done(algebra))
      return false;
    const Constraint *reducer = find_reducer(algebra, summand->power, gaps != NULL);
    if (!reducer) {
      i++;
      continue;
    }
    Rational factor = rational_copy(&summand->coefficient);
    rational_negate(&factor);
    polynomial_add(polynomial, &reducer->polynomial,
                   power_cancel(summand->power, polynomial_lead(&reducer->polynomial)), &factor);
    rational_free(&factor);
    constraint->why = why_both(algebra->round, constraint->why, reducer->why);
    budget_spend(algebra->round->simplex->budget, 2 + reducer->polynomial.size);
  }
  return true;
}

Constraint algebra_constraint(Algebra *algebra, const Fact *fact) {
  Constraint constraint = write_out(algebra, fact);
  if (!reduce(algebra, &constraint, NULL))
    polynomial_free(&constraint.polynomial);
  return constraint;
}

bool algebra_conclude(Algebra *algebra, Rule rule, const Constraint *constraint) {
  if (power_degree(polynomial_lead(&constraint->polynomial)) > 1)
    return false;
  Fact fact = {.relation = constraint->relation, .why = constraint->why};
  vec_each (summand, constraint->polynomial) {
    if (summand->power)
      linear_push(&fact.sum, algebra->vars.data[power_unknown(summand->power, 0)],
                  &summand->coefficient);
    else
      rational_set(&fact.sum.constant, &summand->coefficient);
  }
  return conclude(algebra->round, rule, fact);
}

Constraint algebra_product(Algebra *algebra, const Constraint *a, const Constraint *b,
                           uint32_t gaps) {
  const Power leads[] = {polynomial_lead(&a->polynomial), polynomial_lead(&b->polynomial)};
  if (!leads[0] || !leads[1] || power_degree(leads[0]) + power_degree(leads[1]) > MOST_DEGREE ||
      a->polynomial.size * b->polynomial.size > MOST_SUMMANDS ||
      (!gaps && !find_reducer(algebra, power_multiply(leads[0], leads[1]), true)))
    return (Constraint){0};
  Constraint product = {.relation = relation_of_product(a->relation, b->relation),
                        .why = why_both(algebra->round, a->why, b->why)};
  vec_each (summand, a->polynomial)
    polynomial_add(&product.polynomial, &b->polynomial, summand->power, &summand->coefficient);
  budget_spend(algebra->round->simplex->budget, 4 + product.polynomial.size);
  if (reduce(algebra, &product, &gaps) &&
      (product.polynomial.size <= gaps || power_degree(product.polynomial.data[gaps].power) < 2))
    return product;
  polynomial_free(&product.polynomial);
  return (Constraint){0};
}

bool algebra_multiply(Algebra *algebra, Rule rule, const Constraint *a, const Constraint *b) {
  Constraint product = algebra_product(algebra, a, b, 0);
  const bool added = algebra_conclude(algebra, rule, &product);
  polynomial_free(&product.polynomial);
  return added;
}

/* The equations whose leading powers the new one divides are reduced again. */
static void add_to_basis(Algebra *algebra, Constraint equation, Constraints *waiting) {
  const Power lead = polynomial_lead(&equation.polynomial);
  polynomial_make_monic(&equation.polynomial);
  uint32_t kept = 0;
  vec_each (id, algebra->nonlinear) {
    Constraint *old = equation_at(algebra, *id);
    if (power_divides(lead, polynomial_lead(&old->polynomial))) {
      vec_push(*waiting, *old);
      *old = (Constraint){0};
    } else {
      algebra->nonlinear.data[kept++] = *id;
    }
  }
  algebra->nonlinear.size = kept;
  vec_push(algebra->equations, equation);
  if (power_degree(lead) == 1)
    ids_set(&algebra->solved, power_unknown(lead, 0), algebra->equations.size);
  else
    vec_push(algebra->nonlinear, algebra->equations.size);
}

/* What an asserted equality reduces to needs no lemma, since the rows lead to the same. */
static void absorb(Algebra *algebra, Constraints *waiting, bool asserted) {
  for (uint32_t i = 0; i < waiting->size; i++) {
    Constraint equation = waiting->data[i];
    const bool reduced = reduce(algebra, &equation, NULL);
    const Power lead = polynomial_lead(&equation.polynomial);
    if (reduced && !(asserted && lead))
      algebra_conclude(algebra, RULE_ARITH_GROEBNER, &equation);
    if (reduced && lead)
      add_to_basis(algebra, equation, waiting);
    else
      polynomial_free(&equation.polynomial);
  }
  vec_clear(*waiting);
}

/* False if the leading powers have nothing in common, or the degree would be too high. */
static bool superpose(Algebra *algebra, const Constraint *a, const Constraint *b,
                      Constraints *waiting) {
  const Power first = polynomial_lead(&a->polynomial);
  const Power second = polynomial_lead(&b->polynomial);
  const Power missing = power_cancel(second, first);
  if (missing == second || power_degree(first) < 2 || power_degree(second) < 2 ||
      power_degree(first) + power_degree(missing) > MOST_DEGREE)
    return false;
  Constraint result = {.relation = IS_ZERO, .why = why_both(algebra->round, a->why, b->why)};
  polynomial_add(&result.polynomial, &a->polynomial, missing, &RATIONAL_ONE);
  polynomial_add(&result.polynomial, &b->polynomial, power_cancel(first, second),
                 &RATIONAL_MINUS_ONE);
  vec_push(*waiting, result);
  return true;
}

static void complete(Algebra *algebra) {
  Round *round = algebra->round;
  Constraints waiting = {0};
  for (int linear = 1; linear >= 0; linear--) {
    vec_each (fact, round->cone) {
      bool is_linear = true;
      vec_each (monomial, fact->sum.monomials)
        is_linear &= !round->vars[monomial->leaf].active;
      if (fact->relation == IS_ZERO && is_linear == linear)
        vec_push(waiting, write_out(algebra, fact));
    }
    absorb(algebra, &waiting, true);
  }
  uint32_t pairs = round->options->arith_groebner_pairs;
  for (uint32_t i = 0; i < algebra->equations.size && !round->lemmas; i++) {
    const Constraint *equations = algebra->equations.data;
    if (power_degree(polynomial_lead(&equations[i].polynomial)) < 2)
      continue;
    for (uint32_t j = 0; j < i && pairs; j++)
      pairs -= superpose(algebra, &equations[i], &equations[j], &waiting);
    absorb(algebra, &waiting, false);
  }
  vec_free(waiting);
}

static void add_row(Algebra *algebra, ArithVar product) {
  const Power power = written_out(algebra, product);
  const Power name = unknown_of(algebra, product);
  if (!power || !name)
    return;
  Constraint row = {.relation = IS_ZERO};
  polynomial_add_summand(&row.polynomial, power, &RATIONAL_ONE);
  polynomial_add_summand(&row.polynomial, name, &RATIONAL_MINUS_ONE);
  const bool reduced = reduce(algebra, &row, &(uint32_t){0});
  if (reduced && power_degree(polynomial_lead(&row.polynomial)) > 1) {
    polynomial_make_monic(&row.polynomial);
    vec_push(algebra->equations, row);
    map_put(&algebra->rows, polynomial_lead(&row.polynomial), algebra->equations.size);
    return;
  }
  if (reduced)
    algebra_conclude(algebra, RULE_ARITH_GROEBNER, &row);
  polynomial_free(&row.polynomial);
}

void refine_by_equalities(Algebra *algebra) {
  Round *round = algebra->round;
  vec_cover(algebra->vars, 1);
  IdVec *vars = &round->cone_vars;
  ids_sort(vars->data, vars->size);
  vec_each (var, *vars)
    if (round->vars[*var].splits.size)
      unknown_of(algebra, *var);
  if (round->options->arith_groebner)
    complete(algebra);
  vec_each (var, *vars)
    if (round->vars[*var].active)
      add_row(algebra, *var);
}
