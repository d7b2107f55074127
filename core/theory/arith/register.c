/* From terms to variables. */
#include "theory/arith/internal.h"
#include "util/hash.h"

/* A lifted comparison may hold others, where a branch is an ite plus a number. */
enum { LIFT_DEPTH_LIMIT = 8 };

static void cover_variable(Arith *arith, ArithVar var) {
  vec_cover(arith->var_atoms, var + 1);
  vec_cover(arith->open_atoms, var + 1);
  vec_cover(arith->equalities, var + 1);
  vec_cover(arith->is_touched, var + 1);
}

ArithVar arith_leaf_variable(Arith *arith, Term leaf) {
  ArithVar var = ids_get(&arith->leaf_vars, leaf);
  if (var)
    return var;
  const bool integer = term_sort(arith->terms, leaf) == SORT_INT;
  var = simplex_add_original(&arith->simplex, integer);
  cover_variable(arith, var);
  ids_set(&arith->leaf_vars, leaf, var);
  ids_set(&arith->leaves, var, leaf);
  if (integer)
    vec_push(arith->integers.originals, var);
  vec_push(arith->undefined, leaf);
  return var;
}

static bool same_sum(const Linear *a, const Linear *b) {
  if (a->monomials.size != b->monomials.size)
    return false;
  for (uint32_t i = 0; i < a->monomials.size; i++) {
    const Monomial *left = &a->monomials.data[i];
    const Monomial *right = &b->monomials.data[i];
    if (left->leaf != right->leaf || !rational_equal(&left->coefficient, &right->coefficient))
      return false;
  }
  return true;
}

static ArithVar slack_variable(Arith *arith, const Linear *sum) {
  uint64_t key = 1;
  vec_each (monomial, sum->monomials)
    key = hash_step(key, map_pair(monomial->leaf, rational_hash(&monomial->coefficient)));
  for (ArithVar var = 0; (var = map_get(&arith->slacks, key)); key++)
    if (same_sum(sum, &simplex_variable(&arith->simplex, var)->definition))
      return var;
  const ArithVar var = simplex_add_slack(&arith->simplex, sum);
  cover_variable(arith, var);
  map_put(&arith->slacks, key, var);
  return var;
}

Affine arith_affine_of_sum(Arith *arith, Linear *sum) {
  linear_tidy(sum);
  Affine affine = {.offset = sum->constant};
  sum->constant = RATIONAL_ZERO;
  if (sum->monomials.size) {
    const Monomial *first = sum->monomials.data;
    affine.factor = rational_copy(&first->coefficient);
    linear_make_primitive(sum);
    rational_div(&affine.factor, &affine.factor, &first->coefficient);
    affine.var = sum->monomials.size == 1 ? first->leaf : slack_variable(arith, sum);
  }
  linear_free(sum);
  return affine;
}

/* Nested sums are written out until that has cost a fixed number of monomials for each term. From
 * then on each gets a variable, so that atoms on all prefixes of a long sum are not quadratic. */
Affine arith_affine_of_terms(Arith *arith, Linear *sum, bool expand) {
  if (expand &&
      arith->expanded < (uint64_t)arith->options->arith_expansion * terms_count(arith->terms))
    arith->expanded += linear_expand(sum, arith->terms);
  vec_each (monomial, sum->monomials)
    monomial->leaf = arith_leaf_variable(arith, monomial->leaf);
  return arith_affine_of_sum(arith, sum);
}

Affine arith_affine_of_difference(Arith *arith, Term a, Term b) {
  Linear sum = linear_difference(arith->terms, a, b, UINT32_MAX);
  return arith_affine_of_terms(arith, &sum, true);
}

void affine_free(Affine *affine) {
  rational_free(&affine->factor);
  rational_free(&affine->offset);
}

/* A definition may bring new leaves through the combiner, so only the outermost call loops. */
static void define_leaves(Arith *arith) {
  if (arith->defining)
    return;
  arith->defining = true;
  while (arith->undefined.size && !budget_spend(arith->simplex.budget, 20)) {
    const Term leaf = vec_pop(arith->undefined);
    const Op op = term_op(arith->terms, leaf);
    arith_wake_neighbours(arith, leaf);
    if (op == OP_ITE || op_theory(op) == THEORY_ARITH)
      arith_define(arith, leaf);
  }
  arith->defining = false;
}

const Affine *arith_affine(Arith *arith, Term term) {
  if (!ids_get(&arith->affine_ids, term)) {
    const Affine affine = arith_affine_of_difference(arith, term, NO_TERM);
    vec_push(arith->affines, affine);
    ids_set(&arith->affine_ids, term, arith->affines.size);
    define_leaves(arith);
  }
  return &arith->affines.data[ids_get(&arith->affine_ids, term) - 1];
}

Lit arith_register_atom(void *theory, Term atom) {
  Arith *arith = theory;
  const Op op = term_op(arith->terms, atom);
  assert(op == OP_EQ || op == OP_LE || op == OP_GE);
  const Term lifted = arith->lifting < LIFT_DEPTH_LIMIT ? arith_lift(arith, atom) : NO_TERM;
  if (lifted) {
    arith->lifting++;
    const Lit lit = combiner_literal(arith->combiner, lifted);
    arith->lifting--;
    return lit;
  }
  const Lit dormant = op == OP_EQ ? arith_dormant_equality(arith, atom) : NO_LIT;
  if (dormant)
    return dormant;
  const Term *sides = term_args(arith->terms, atom);
  Affine affine = arith_affine_of_difference(arith, sides[op == OP_GE], sides[op != OP_GE]);
  const Lit lit = (op == OP_EQ ? arith_equals_zero : arith_at_most_zero)(arith, &affine);
  affine_free(&affine);
  define_leaves(arith);
  return lit;
}
