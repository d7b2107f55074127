/* Disequalities between integers with few values, as clauses over those values.
 *
 * Splitting each into two inequalities makes the search guess an order, though all that matters is
 * which values are taken. Every clause here holds whatever the bounds, so none has a scope.
 */
#include "combine/candidate.h"
#include "theory/arith/ranges.h"

/* For one call: the values of the terms in all the disequalities that it takes. */
enum { VALUE_BUDGET = 1 << 20 };

/* An argument of a `distinct`: a variable, or none, plus a number. */
typedef struct Member {
  ArithVar var;
  int64_t offset;
  int64_t low; /* less the base */
  int64_t high;
} Member;

typedef VEC(Member) Members;

/* False unless the atom is x - y = c, where both have ranges over one base. */
static bool enumerate_difference(SmallRanges *ranges, AtomId id, int64_t *budget) {
  Arith *arith = ranges->arith;
  const Atom atom = arith->atoms.data[id];
  if (!simplex_is_difference(&arith->simplex, atom.var) || !is_small_integer(&atom.threshold.real))
    return false;
  const Monomial *ends = simplex_variable(&arith->simplex, atom.var)->definition.monomials.data;
  const SmallRange x = ranges->of[ends[0].leaf];
  const SmallRange y = ranges->of[ends[1].leaf];
  if (!x.count || !y.count || x.base != y.base || (*budget -= x.count) < 0)
    return false;
  for (int64_t value = x.low; value < x.low + x.count; value++) {
    const Lit left = ranges_literal(ranges, ends[0].leaf, value);
    const Lit right = ranges_literal(ranges, ends[1].leaf, value - atom.threshold.real.numerator);
    if (right)
      add_clause(arith->combiner, RULE_ARITH_DIFFERENCE,
                 (Lit[]){lit_not(left), lit_not(right), atom.lit}, 3);
  }
  return true;
}

/* False unless all have ranges over one base. */
static bool read_members(const SmallRanges *ranges, Term distinct, Members *members) {
  Arith *arith = ranges->arith;
  ArithVar base = 0;
  for (uint32_t i = 0; i < term_arity(arith->terms, distinct); i++) {
    const Term term = term_arg(arith->terms, distinct, i);
    if (!ids_get(&arith->affine_ids, term))
      return false;
    const Affine *affine = arith_affine(arith, term);
    const SmallRange range = affine->var ? ranges->of[affine->var] : (SmallRange){.count = 1};
    if (!range.count || (i && range.base != base) || !is_small_integer(&affine->offset) ||
        (affine->var && !rational_is(&affine->factor, 1)))
      return false;
    base = range.base;
    const int64_t low = range.low + affine->offset.numerator;
    vec_push(*members, (Member){affine->var, affine->offset.numerator, low, low + range.count - 1});
  }
  return true;
}

/* The ladder encoding: each new variable says that one of the literals so far is true. */
static void add_at_most_one(Arith *arith, Lit condition, const IdVec *lits) {
  Lit earlier = NO_LIT;
  vec_each (lit, *lits) {
    if (!earlier) {
      earlier = *lit;
      continue;
    }
    add_clause(arith->combiner, RULE_ARITH_AT_MOST_ONE,
               (Lit[]){lit_not(condition), lit_not(earlier), lit_not(*lit)}, 3);
    if (lit == &vec_top(*lits))
      break;
    const Lit some = lit_of(sat_new_var(arith->sat));
    add_clause(arith->combiner, RULE_ARITH_LADDER, (Lit[]){lit_not(earlier), some}, 2);
    add_clause(arith->combiner, RULE_ARITH_LADDER, (Lit[]){lit_not(*lit), some}, 2);
    earlier = some;
  }
}

static void list_value_literals(SmallRanges *ranges, const Members *members, int64_t value,
                                IdVec *lits) {
  vec_clear(*lits);
  vec_each (member, *members) {
    if (value < member->low || value > member->high)
      continue;
    const Lit lit =
        member->var ? ranges_literal(ranges, member->var, value - member->offset) : LIT_TRUE;
    vec_push(*lits, lit);
  }
}

/* With as many values as members, each value is also taken. */
static void enumerate_members(SmallRanges *ranges, const Members *members, Lit distinct,
                              int64_t *budget) {
  assert(members->size);
  int64_t low = INT64_MAX;
  int64_t high = INT64_MIN;
  vec_each (member, *members) {
    low = MIN(low, member->low);
    high = MAX(high, member->high);
  }
  const int64_t count = high - low + 1;
  if (count > *budget / members->size)
    return;
  *budget -= count * members->size;
  IdVec clause = {0};
  for (int64_t value = low; value <= high; value++) {
    list_value_literals(ranges, members, value, &clause);
    add_at_most_one(ranges->arith, distinct, &clause);
    if (count > members->size)
      continue;
    vec_push(clause, lit_not(distinct));
    vec_each (member, *members)
      if (member->var)
        ranges_add_outside(ranges, member->var, &clause);
    add_clause(ranges->arith->combiner, RULE_ARITH_PERMUTATION, clause.data, clause.size);
  }
  vec_free(clause);
}

static void enumerate_distinct(SmallRanges *ranges, Node node, int64_t *budget) {
  Arith *arith = ranges->arith;
  const NodeInfo info = *node_info(combiner_egraph(arith->combiner), node);
  Members members = {0};
  if (info.kind == NODE_DISTINCT && combiner_is_given(arith->combiner, info.lit) &&
      read_members(ranges, info.term, &members) && map_add(&arith->enumerated, info.lit))
    enumerate_members(ranges, &members, info.lit, budget);
  vec_free(members);
}

void arith_enumerate(Arith *arith) {
  SmallRanges ranges = ranges_find(arith);
  int64_t budget = VALUE_BUDGET;
  const AtomId end = arith->atoms.size;
  vec_each (node, *combiner_sort_nodes(arith->combiner, SORT_BOOL))
    enumerate_distinct(&ranges, *node, &budget);
  for (AtomId id = 1; id < end && !budget_spend(arith->simplex.budget, 8); id++) {
    const Lit lit = arith->atoms.data[id].lit;
    if (arith->atoms.data[id].kind == ATOM_EQUAL &&
        combiner_is_given(arith->combiner, lit_not(lit)) && !map_get(&arith->enumerated, lit) &&
        enumerate_difference(&ranges, id, &budget))
      map_add(&arith->enumerated, lit);
  }
  vec_each (lit, ranges.literals)
    map_add(&arith->enumerated, *lit);
  /* The difference graph's paths would imply little that these clauses do not. */
  if (arith->enumerated.size > arith->atoms.size / 2)
    arith->graph.state = GRAPH_RETIRED;
  ranges_free(&ranges);
}
