/* Rational values for terms: the assignment, with a small enough number for delta. */
#include "theory/arith/internal.h"

/* Halves `delta` until a and b are in the same order with it as with an infinitesimal. */
static void keep_apart(Rational *delta, const Delta *a, const Delta *b) {
  if (rational_equal(&a->infinitesimal, &b->infinitesimal))
    return;
  Delta gap = DELTA_ZERO;
  delta_sub(&gap, a, b);
  if (rational_sign(&gap.real) * rational_sign(&gap.infinitesimal) < 0) {
    rational_div(&gap.real, &gap.real, &gap.infinitesimal);
    rational_negate(&gap.real);
    while (rational_compare(delta, &gap.real) >= 0)
      rational_mul(delta, delta, &ONE_HALF);
  }
  delta_free(&gap);
}

static int compare_values(const void *a, const void *b) {
  return delta_compare(a, b);
}

/* Shared terms that become equal only through the choice of delta would cost needless splits. */
static void keep_terms_apart(Arith *arith) {
  const uint32_t count = arith->affines.size;
  Delta *values = memory_zeroed(count, sizeof *values);
  for (uint32_t i = 0; i < count; i++)
    arith_affine_value(arith, &arith->affines.data[i], &values[i]);
  qsort(values, count, sizeof *values, compare_values);
  for (uint32_t i = 0; i < count; i++) {
    if (i + 1 < count)
      keep_apart(&arith->delta, &values[i], &values[i + 1]);
    delta_free(&values[i]);
  }
  free(values);
}

static void choose_delta(Arith *arith) {
  Simplex *simplex = &arith->simplex;
  rational_move(&arith->delta, RATIONAL_ONE);
  for (BoundId id = 1; id < simplex->bounds.size; id++) {
    const Bound *bound = &simplex->bounds.data[id];
    keep_apart(&arith->delta, simplex_value(simplex, bound->var), &bound->value);
  }
  vec_each (id, arith->disequalities) {
    const Atom *atom = &arith->atoms.data[*id];
    keep_apart(&arith->delta, simplex_value(simplex, atom->var), &atom->threshold);
  }
  keep_terms_apart(arith);
}

void arith_affine_value(Arith *arith, const Affine *affine, Delta *value) {
  delta_free(value);
  rational_set(&value->real, &affine->offset);
  if (affine->var)
    delta_add_product(value, simplex_value(&arith->simplex, affine->var), &affine->factor);
}

/* Without registering anything: a leaf that has no variable is unconstrained, and zero. */
static void unshared_value(Arith *arith, Term term, Delta *value) {
  Linear sum = linear_difference(arith->terms, term, NO_TERM, UINT32_MAX);
  linear_expand(&sum, arith->terms);
  rational_set(&value->real, &sum.constant);
  vec_each (monomial, sum.monomials) {
    const ArithVar var = ids_get(&arith->leaf_vars, monomial->leaf);
    if (var)
      delta_add_product(value, simplex_value(&arith->simplex, var), &monomial->coefficient);
  }
  linear_free(&sum);
}

static void add_delta(Arith *arith, Rational *value, const Rational *infinitesimal) {
  if (rational_is_zero(infinitesimal))
    return;
  if (rational_is_zero(&arith->delta))
    choose_delta(arith);
  rational_add_product(value, infinitesimal, &arith->delta);
}

void arith_variable_value(Arith *arith, ArithVar var, Rational *value) {
  const Delta *exact = simplex_value(&arith->simplex, var);
  rational_set(value, &exact->real);
  add_delta(arith, value, &exact->infinitesimal);
}

Term arith_value(Arith *arith, Term term) {
  if (term_is_numeral(arith->terms, term))
    return term;
  const Node node = egraph_node(combiner_egraph(arith->combiner), term);
  if (node && arith_is_dormant(arith, term))
    return arith_dormant_value(arith, node);
  Delta value = DELTA_ZERO;
  const ArithVar var = ids_get(&arith->leaf_vars, term);
  if (var)
    delta_set(&value, simplex_value(&arith->simplex, var));
  else if (ids_get(&arith->affine_ids, term))
    arith_affine_value(arith, arith_affine(arith, term), &value);
  else
    unshared_value(arith, term, &value);
  add_delta(arith, &value.real, &value.infinitesimal);
  const Term numeral = term_numeral(arith->terms, term_sort(arith->terms, term), &value.real);
  delta_free(&value);
  return numeral;
}
