/* The asserted facts around the wrong products, breadth first and up to a limit. Equalities come
 * from the bounds of the simplex, and from the classes of the e-graph. */
#include "combine/relevancy.h"
#include "theory/arith/nonlinear/round.h"

enum { LONGEST_SUM = 24 };

static bool has_room(const Round *round) {
  return round->cone.size < round->options->arith_nonlinear_cone;
}

static void reach(Round *round, ArithVar var) {
  if (!round->vars[var].in_cone)
    vec_push(round->cone_vars, var);
  round->vars[var].in_cone = true;
}

static void add_fact(Round *round, Fact fact) {
  vec_each (monomial, fact.sum.monomials)
    reach(round, monomial->leaf);
  vec_push(round->cone, fact);
}

static void add_bounds(Round *round, ArithVar var) {
  const Simplex *simplex = round->simplex;
  const BoundId *ids = simplex_variable(simplex, var)->bounds;
  const bool fixed = simplex_is_fixed(simplex, var);
  for (Side side = LOWER; side <= (fixed ? LOWER : UPPER); side++) {
    const Delta *bound = simplex_bound(simplex, var, side);
    if (!bound)
      continue;
    Fact fact = {.why = why_new(round, PREMISE_BOUND, ids[side], 0)};
    fact.relation = fixed                                     ? IS_ZERO
                    : rational_is_zero(&bound->infinitesimal) ? AT_LEAST_ZERO
                                                              : ABOVE_ZERO;
    if (fixed)
      fact.why = why_both(round, fact.why, why_new(round, PREMISE_BOUND, ids[UPPER], 0));
    simplex_add_expanded(simplex, &fact.sum, var, &RATIONAL_ONE);
    rational_sub(&fact.sum.constant, &RATIONAL_ZERO, &bound->real);
    if (side == UPPER)
      linear_scale(&fact.sum, &RATIONAL_MINUS_ONE);
    add_fact(round, fact);
  }
}

static void add_class(Round *round, ArithVar var, Map *roots) {
  Arith *arith = round->arith;
  const Egraph *egraph = combiner_egraph(arith->combiner);
  const Node node = egraph_node(egraph, ids_get(&arith->leaves, var));
  if (!node || !map_add(roots, node_root(egraph, node)))
    return;
  class_each (member, egraph, node) {
    const Term term = node_term(egraph, member);
    const uint32_t id = ids_get(&arith->affine_ids, term);
    if (!id || member == node || !has_room(round) ||
        !(node_is_relevant(arith->combiner, member) || term_is_numeral(arith->terms, term)))
      continue;
    const Affine *affine = &arith->affines.data[id - 1];
    Fact fact = {.relation = IS_ZERO, .why = why_new(round, PREMISE_MERGE, node, member)};
    linear_push(&fact.sum, var, &RATIONAL_MINUS_ONE);
    if (affine->var)
      simplex_add_expanded(round->simplex, &fact.sum, affine->var, &affine->factor);
    rational_set(&fact.sum.constant, &affine->offset);
    add_fact(round, fact);
  }
}

static void add_neighbours(Round *round, ArithVar var) {
  const Simplex *simplex = round->simplex;
  const Product *product = round_product(round, var);
  for (uint32_t i = 0; product && i < product->factors.size; i++)
    reach(round, product->factors.data[i]);
  vec_each (split, round->vars[var].splits)
    reach(round, round->splits.data[*split].product);
  add_bounds(round, var);
  const IdVec *slacks = &simplex_variable(simplex, var)->slacks;
  budget_spend(simplex->budget, 10 + slacks->size / 4);
  vec_each (slack, *slacks) {
    if (!simplex_is_bounded(simplex, *slack) || round->vars[*slack].in_cone || !has_room(round) ||
        simplex_variable(simplex, *slack)->definition.monomials.size > LONGEST_SUM)
      continue;
    round->vars[*slack].in_cone = true;
    add_bounds(round, *slack);
  }
}

void find_cone(Round *round) {
  for (uint32_t i = 0; i < MIN(round->wrong.size, round->options->arith_nonlinear_cone / 16 + 1);
       i++) {
    reach(round, round->wrong.data[i].factor);
    reach(round, round->wrong.data[i].rest);
    reach(round, round->wrong.data[i].product);
  }
  Map roots = {0};
  for (uint32_t i = 0; i < round->cone_vars.size && has_room(round); i++) {
    add_class(round, round->cone_vars.data[i], &roots);
    add_neighbours(round, round->cone_vars.data[i]);
  }
  map_free(&roots);
}
