/* From a fact and its premises to a clause. */
#include "theory/arith/nonlinear/round.h"
#include "util/hash.h"

Why why_new(Round *round, PremiseKind kind, uint32_t first, uint32_t second) {
  vec_push(round->premises, (Premise){kind, first, second, 0});
  return round->premises.size - 1;
}

Why why_both(Round *round, Why a, Why b) {
  return a && b && a != b ? why_new(round, PREMISE_BOTH, a, b) : MAX(a, b);
}

Why why_guess(Round *round, Linear sum, Relation relation) {
  const Why why = why_new(round, PREMISE_GUESS, round->guesses.size, 0);
  vec_push(round->guesses, (Fact){sum, relation, why});
  return why;
}

static int sign_in_candidate(Round *round, const Linear *sum) {
  Rational value = rational_copy(&sum->constant);
  vec_each (monomial, sum->monomials)
    rational_add_product(&value, &monomial->coefficient, round_value(round, monomial->leaf));
  const int sign = rational_sign(&value);
  rational_free(&value);
  return sign;
}

static bool is_integral(const Round *round, const Linear *sum) {
  vec_each (monomial, sum->monomials)
    if (!simplex_variable(round->simplex, monomial->leaf)->integer)
      return false;
  return true;
}

Fact guess_sign(Round *round, Linear sum) {
  linear_make_primitive(&sum);
  const int sign = sign_in_candidate(round, &sum);
  Relation relation = sign ? ABOVE_ZERO : IS_ZERO;
  if (sign < 0)
    linear_scale(&sum, &RATIONAL_MINUS_ONE);
  if (sign && is_integral(round, &sum)) {
    rational_ceil(&sum.constant, &sum.constant);
    rational_sub(&sum.constant, &sum.constant, &RATIONAL_ONE);
    relation = AT_LEAST_ZERO;
  }
  why_guess(round, sum, relation);
  return vec_top(round->guesses);
}

static Lit fact_literal(Arith *arith, const Fact *fact) {
  const Rational *sign = fact->relation == AT_LEAST_ZERO ? &RATIONAL_MINUS_ONE : &RATIONAL_ONE;
  Linear sum = {0};
  linear_push_multiples(&sum, &fact->sum, sign);
  rational_mul(&sum.constant, &fact->sum.constant, sign);
  Affine affine = arith_affine_of_sum(arith, &sum);
  arith->makes_optional_atoms = arith->options->arith_optional_atoms;
  const Lit lit =
      (fact->relation == IS_ZERO ? arith_equals_zero : arith_at_most_zero)(arith, &affine);
  arith->makes_optional_atoms = false;
  affine_free(&affine);
  return fact->relation == ABOVE_ZERO ? lit_not(lit) : lit;
}

static void collect_premises(Round *round, Why why, IdVec *lits) {
  Arith *arith = round->arith;
  IdVec waiting = {0};
  round->visits++;
  vec_push(waiting, why);
  while (waiting.size) {
    Premise *premise = &round->premises.data[vec_pop(waiting)];
    if (premise->visited == round->visits)
      continue;
    premise->visited = round->visits;
    if (premise->kind == PREMISE_BOTH)
      ids_append(&waiting, (Why[]){premise->first, premise->second}, 2);
    else if (premise->kind == PREMISE_BOUND)
      arith_explain_bound(arith, premise->first, lits);
    else if (premise->kind == PREMISE_MERGE)
      egraph_explain(combiner_egraph(arith->combiner), premise->first, premise->second, lits);
    else
      vec_push(*lits, fact_literal(arith, &round->guesses.data[premise->first]));
  }
  vec_free(waiting);
}

/* The search is asked to decide the guesses, since nothing else may. So a clause that is there
 * already still moves the candidate. */
static void add_fact_clause(Round *round, Rule rule, const Fact *fact) {
  Arith *arith = round->arith;
  IdVec clause = {0};
  collect_premises(round, fact->why, &clause);
  vec_each (lit, clause) {
    if (!sat_value(arith->sat, *lit))
      sat_prefer(arith->sat, *lit);
    *lit = lit_not(*lit);
  }
  vec_push(clause, fact_literal(arith, fact));
  clause.size = ids_sort_unique(clause.data, clause.size);
  uint64_t hash = 1;
  bool open = false;
  vec_each (lit, clause) {
    hash = hash_step(hash, *lit);
    open |= sat_value(arith->sat, *lit) >= 0;
  }
  round->refuted |= !open;
  if (map_add(&arith->nonlinear.clauses, hash))
    infer(combiner_inferences(arith->combiner),
          &(Inference){INFER_CLAUSE, rule, clause.data, clause.size, .keeps_optional = true});
  combiner_continue(arith->combiner);
  budget_spend(round->simplex->budget, 50 + clause.size);
  round->lemmas++;
  vec_free(clause);
}

static bool has_short_numbers(const Linear *sum) {
  vec_each (monomial, sum->monomials)
    if (rational_bits(&monomial->coefficient) > NUMBER_BITS_LIMIT)
      return false;
  return rational_bits(&sum->constant) <= NUMBER_BITS_LIMIT;
}

bool conclude(Round *round, Rule rule, Fact fact) {
  const int sign = sign_in_candidate(round, &fact.sum);
  const bool holds = fact.relation == IS_ZERO ? !sign : sign >= (fact.relation == ABOVE_ZERO);
  const bool added = !holds && has_short_numbers(&fact.sum);
  if (added)
    add_fact_clause(round, rule, &fact);
  linear_free(&fact.sum);
  return added;
}
