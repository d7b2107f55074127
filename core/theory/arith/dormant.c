/* Numbers that are only compared for equality, stored and passed to functions need no arithmetic.
 *
 * So variables are made lazily: a leaf is *dormant* until it gets one, and then *wakes*. An
 * equality between dormant leaves, or one and a numeral, is left to the e-graph, and each dormant
 * class takes a number of its own. A leaf that wakes also wakes the equalities and `ite` terms that
 * it is part of. If it shares a class with dormant leaves, their values differ from its own, so the
 * combiner adds an equality atom between them, which wakes those too.
 */
#include "theory/arith/internal.h"

bool arith_is_dormant(const Arith *arith, Term term) {
  return arith->options->arith_lazy_variables &&
         op_theory(term_op(arith->terms, term)) != THEORY_ARITH &&
         !term_is_numeral(arith->terms, term) && !ids_get(&arith->leaf_vars, term);
}

static bool are_dormant_or_numerals(const Arith *arith, const Term pair[2]) {
  for (int i = 0; i < 2; i++)
    if (!term_is_numeral(arith->terms, pair[i]) && !arith_is_dormant(arith, pair[i]))
      return false;
  return true;
}

static void wake_with(Dormancy *dormancy, Term dependent, const Term pair[2]) {
  for (int i = 0; i < 2; i++) {
    vec_push(dormancy->dependents,
             (Dependent){dependent, ids_get(&dormancy->first_dependents, pair[i])});
    ids_set(&dormancy->first_dependents, pair[i], dormancy->dependents.size);
  }
}

Lit arith_dormant_equality(Arith *arith, Term equality) {
  const Term *sides = term_args(arith->terms, equality);
  if (!are_dormant_or_numerals(arith, sides))
    return NO_LIT;
  const Lit lit = arith_new_literal(arith);
  ids_set(&arith->dormancy.literals, equality, lit);
  vec_push(arith->dormancy.unshared, equality);
  wake_with(&arith->dormancy, equality, sides);
  return lit;
}

bool arith_stays_dormant(Arith *arith, Term term) {
  if (!arith_is_dormant(arith, term))
    return false;
  if (term_op(arith->terms, term) != OP_ITE)
    return true;
  const Term *branches = term_args(arith->terms, term) + 1;
  if (!are_dormant_or_numerals(arith, branches))
    return false;
  wake_with(&arith->dormancy, term, branches);
  return true;
}

static void wake_equality(Arith *arith, Term equality) {
  const Lit lit = ids_get(&arith->dormancy.literals, equality);
  if (!lit)
    return;
  ids_set(&arith->dormancy.literals, equality, NO_LIT);
  const Term *sides = term_args(arith->terms, equality);
  Affine difference = arith_affine_of_difference(arith, sides[0], sides[1]);
  arith_bind_equality(arith, lit, &difference);
  affine_free(&difference);
}

void arith_wake_neighbours(Arith *arith, Term leaf) {
  const Dormancy *dormancy = &arith->dormancy;
  if (egraph_node(combiner_egraph(arith->combiner), leaf))
    arith_affine(arith, leaf);
  for (uint32_t next = ids_get(&dormancy->first_dependents, leaf); next;) {
    const Dependent dependent = dormancy->dependents.data[next - 1];
    next = dependent.next;
    if (term_op(arith->terms, dependent.term) == OP_EQ)
      wake_equality(arith, dependent.term);
    else
      arith_affine(arith, dependent.term);
  }
}

void arith_share_dormant(Arith *arith) {
  IdVec *unshared = &arith->dormancy.unshared;
  uint32_t done = 0;
  for (; done < unshared->size && !budget_spend(arith->simplex.budget, 4); done++)
    if (ids_get(&arith->dormancy.literals, unshared->data[done]))
      combiner_node(arith->combiner, unshared->data[done]);
  unshared->size -= done;
  for (uint32_t i = 0; i < unshared->size; i++)
    unshared->data[i] = unshared->data[done + i];
}

/* Above the numerals and the other shared terms that are awake. */
static void choose_first_number(Arith *arith) {
  Rational *number = &arith->dormancy.next_number;
  Delta value = DELTA_ZERO;
  rational_free(number);
  vec_each (affine, arith->affines) {
    arith_affine_value(arith, affine, &value);
    delta_ceil(&value);
    if (rational_compare(&value.real, number) >= 0)
      rational_add(number, &value.real, &RATIONAL_ONE);
  }
  delta_free(&value);
}

Term arith_dormant_value(Arith *arith, Node node) {
  const Egraph *egraph = combiner_egraph(arith->combiner);
  Dormancy *dormancy = &arith->dormancy;
  if (node_label(egraph, node))
    return node_term(egraph, node_label(egraph, node));
  Term value = map_get(&dormancy->values, node_root(egraph, node));
  if (value)
    return value;
  if (!dormancy->values.size)
    choose_first_number(arith);
  value = term_numeral(arith->terms, node_sort(egraph, node), &dormancy->next_number);
  rational_add(&dormancy->next_number, &dormancy->next_number, &RATIONAL_ONE);
  map_put(&dormancy->values, node_root(egraph, node), value);
  return value;
}

void dormancy_free(Dormancy *dormancy) {
  vec_free(dormancy->literals);
  vec_free(dormancy->unshared);
  vec_free(dormancy->first_dependents);
  vec_free(dormancy->dependents);
  map_free(&dormancy->values);
  rational_free(&dormancy->next_number);
}
