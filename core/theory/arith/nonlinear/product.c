/* The products, and which of them a round looks at. */
#include "combine/relevancy.h"
#include "theory/arith/nonlinear/round.h"
#include "util/hash.h"

static uint64_t hash_factors(const IdVec *factors) {
  uint64_t hash = 0;
  vec_each (factor, *factors)
    hash += hash_step(hash_step(1, *factor), *factor);
  return hash;
}

static Term factor_leaf(const Terms *terms, Term product, uint32_t index) {
  const Term factor = term_arg(terms, product, index);
  return term_op(terms, factor) == OP_TO_REAL ? term_arg(terms, factor, 0) : factor;
}

void nonlinear_add_product(Arith *arith, Term term) {
  Nonlinear *nonlinear = &arith->nonlinear;
  Product product = {term, ids_get(&arith->leaf_vars, term), {0}};
  for (uint32_t i = 0; i < term_arity(arith->terms, term); i++) {
    const ArithVar factor = arith_leaf_variable(arith, factor_leaf(arith->terms, term, i));
    vec_push(product.factors, factor);
    ids_set(&nonlinear->is_factor, factor, true);
  }
  ids_sort(product.factors.data, product.factors.size);
  vec_push(nonlinear->products, product);
  ids_set(&nonlinear->product_ids, product.var, nonlinear->products.size);
  map_put(&nonlinear->by_factors, hash_factors(&product.factors), nonlinear->products.size);
}

void nonlinear_free(Nonlinear *nonlinear) {
  vec_each (product, nonlinear->products)
    vec_free(product->factors);
  vec_free(nonlinear->products);
  vec_free(nonlinear->product_ids);
  vec_free(nonlinear->is_factor);
  vec_free(nonlinear->divisions);
  map_free(&nonlinear->by_factors);
  map_free(&nonlinear->clauses);
}

static const Product *product_of(const Nonlinear *nonlinear, ArithVar var) {
  const uint32_t id = ids_get(&nonlinear->product_ids, var);
  return id ? &nonlinear->products.data[id - 1] : NULL;
}

const Product *round_product(const Round *round, ArithVar var) {
  return round->vars[var].active ? product_of(&round->arith->nonlinear, var) : NULL;
}

/* The variable for all factors but one, or zero if there is none. */
static ArithVar find_rest(const Nonlinear *nonlinear, const Product *product, uint32_t index) {
  if (product->factors.size == 2)
    return product->factors.data[1 - index];
  IdVec others = {0};
  ids_append(&others, product->factors.data, index);
  ids_append(&others, product->factors.data + index + 1, product->factors.size - index - 1);
  const uint32_t id = map_get(&nonlinear->by_factors, hash_factors(&others));
  const Product *rest = id ? &nonlinear->products.data[id - 1] : NULL;
  const bool found = rest && rest->factors.size == others.size &&
                     !memcmp(rest->factors.data, others.data, others.size * sizeof(ArithVar));
  vec_free(others);
  return found ? rest->var : 0;
}

/* Every product gets one split at least. */
static ArithVar some_rest(Arith *arith, ArithVar var) {
  const Product product = *product_of(&arith->nonlinear, var);
  for (uint32_t i = 0; i < product.factors.size; i++) {
    const ArithVar rest = find_rest(&arith->nonlinear, &product, i);
    if (rest)
      return rest;
  }
  Terms *terms = arith->terms;
  const Term rest = term_make(terms, OP_MUL, term_sort(terms, product.term), 0,
                              product.factors.size - 1, term_args(terms, product.term) + 1);
  return arith_affine(arith, rest)->var;
}

/* A division's own product is in its lemma, which no formula makes relevant. */
static void add_division_products(Arith *arith, Term division, IdVec *vars) {
  Terms *terms = arith->terms;
  const Term *args = term_args(terms, division);
  const Term quotient = term_op(terms, division) == OP_MOD
                            ? rewrite(terms, (Application){OP_DIV, SORT_INT, 0, 2, args})
                            : division;
  Linear sum = linear_difference(terms, term_mul(terms, args[1], quotient), NO_TERM, UINT32_MAX);
  vec_each (monomial, sum.monomials)
    vec_push(*vars, ids_get(&arith->leaf_vars, monomial->leaf));
  linear_free(&sum);
}

/* An instance that holds already is not made relevant again, so a term's class counts too. */
static bool matters(const Arith *arith, Term term) {
  const Egraph *egraph = combiner_egraph(arith->combiner);
  if (term_is_checked(arith->combiner, term))
    return true;
  class_each (member, egraph, egraph_node(egraph, term))
    if (node_is_relevant(arith->combiner, member))
      return true;
  return false;
}

static bool is_constrained(const Simplex *simplex, ArithVar var) {
  vec_each (slack, simplex_variable(simplex, var)->slacks)
    if (simplex_is_bounded(simplex, *slack))
      return true;
  return simplex_is_bounded(simplex, var);
}

static bool product_matters(const Arith *arith, const Product *product) {
  if (matters(arith, product->term))
    return true;
  vec_each (factor, product->factors)
    if (!matters(arith, arith->leaves.data[*factor]))
      return false;
  return is_constrained(&arith->simplex, product->var);
}

static void find_active(Round *round) {
  Arith *arith = round->arith;
  const Nonlinear *nonlinear = &arith->nonlinear;
  IdVec waiting = {0};
  Map seen = {0};
  vec_each (product, nonlinear->products)
    if (product_matters(arith, product))
      vec_push(waiting, product->var);
  const bool all = waiting.size == nonlinear->products.size;
  for (uint32_t i = 0; !all && i < nonlinear->divisions.size; i++)
    if (matters(arith, nonlinear->divisions.data[i]))
      add_division_products(arith, nonlinear->divisions.data[i], &waiting);
  while (waiting.size && !budget_spend(round->simplex->budget, 4)) {
    const ArithVar var = vec_pop(waiting);
    const Product *product = product_of(nonlinear, var);
    if (!product || !map_add(&seen, var))
      continue;
    vec_push(round->active, var);
    ids_append(&waiting, product->factors.data, product->factors.size);
    const ArithVar rest = some_rest(arith, var);
    vec_push(waiting, rest);
  }
  map_free(&seen);
  vec_free(waiting);
}

const Rational *round_value(Round *round, ArithVar var) {
  VarState *state = &round->vars[var];
  if (!state->has_value)
    arith_variable_value(round->arith, var, &state->value);
  state->has_value = true;
  return &state->value;
}

static void add_splits(Round *round, const Product *product) {
  const IdVec *factors = &product->factors;
  Rational value = RATIONAL_ZERO;
  for (uint32_t i = 0; i < factors->size; i++) {
    Split split = {product->var, factors->data[i], .mirrored = i && factors->size == 2};
    if (i && split.factor == factors->data[i - 1])
      continue;
    split.rest = find_rest(&round->arith->nonlinear, product, i);
    if (!split.rest || (factors->size > 2 && !round->vars[split.rest].active))
      continue;
    rational_mul(&value, round_value(round, split.factor), round_value(round, split.rest));
    split.wrong = !rational_equal(&value, round_value(round, split.product));
    vec_push(round->vars[split.factor].splits, round->splits.size);
    vec_push(round->splits, split);
  }
  rational_free(&value);
}

void round_start(Round *round, Arith *arith) {
  *round = (Round){arith, &arith->simplex, .options = arith->options};
  find_active(round);
  round->var_count = arith->simplex.variables.size;
  round->vars = memory_zeroed(round->var_count, sizeof *round->vars);
  budget_spend(round->simplex->budget, round->var_count / 2);
  vec_cover(round->premises, 1);
  vec_each (var, round->active)
    round->vars[*var].active = true;
  vec_each (var, round->active)
    add_splits(round, round_product(round, *var));
  const uint32_t count = round->splits.size;
  const uint32_t first = simplex_random(round->simplex, count);
  for (uint32_t i = 0; i < count; i++) {
    const Split split = round->splits.data[(first + i) % count];
    if (split.wrong && !split.mirrored)
      vec_push(round->wrong, split);
  }
}

static void free_facts(Facts *facts) {
  vec_each (fact, *facts)
    linear_free(&fact->sum);
  vec_free(*facts);
}

void round_free(Round *round) {
  for (VarState *state = round->vars; state < round->vars + round->var_count; state++) {
    rational_free(&state->value);
    rational_free(&state->ends[LOWER].value);
    rational_free(&state->ends[UPPER].value);
    if (state->splits.data)
      vec_free(state->splits);
  }
  free(round->vars);
  free_facts(&round->guesses);
  free_facts(&round->cone);
  vec_free(round->active);
  vec_free(round->splits);
  vec_free(round->wrong);
  vec_free(round->premises);
  vec_free(round->cone_vars);
}
