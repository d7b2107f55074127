/* Moves the assignment away from equalities that nothing forces, since each would cost a split. */
#include "theory/arith/freedom.h"
#include "theory/arith/internal.h"

enum {
  MOVERS_TRIED = 3,
  CHANGES_TRIED = 6,
  REAL_POSITIONS = 1 << 10, /* that a bounded real interval is cut into */
};

typedef struct Spreader {
  Arith *arith;
  Freedom freedom;
  Map taken;      /* hashes of the values of shared terms */
  uint32_t reach; /* an unbounded move is up to this many steps */
  IdVec movers;
  bool keeps_products; /* no product or factor may move */
} Spreader;

static uint64_t value_key(const Delta *value) {
  return map_pair(rational_hash(&value->real), rational_hash(&value->infinitesimal));
}

/* The whole steps that fit towards one side, up to `reach`. */
static uint32_t steps_towards(const Freedom *freedom, Side side, const Rational *step,
                              uint32_t reach) {
  if (!freedom->limited[side])
    return reach;
  Delta steps = DELTA_ZERO;
  delta_div(&steps, &freedom->limits[side], step);
  if (side == LOWER)
    delta_negate(&steps);
  delta_floor(&steps);
  const Rational most = rational_small(reach);
  const uint32_t count =
      rational_compare(&steps.real, &most) < 0 ? (uint32_t)steps.real.numerator : reach;
  delta_free(&steps);
  return count;
}

/* Reals move by integers too where there is room, which keeps the numbers short. */
static Rational choose_step(const Freedom *freedom, uint32_t reach) {
  if (!rational_is_zero(&freedom->step))
    return rational_copy(&freedom->step);
  Rational step = RATIONAL_ONE;
  if (!freedom->limited[LOWER] || !freedom->limited[UPPER])
    return step;
  Rational density = rational_small(MAX(reach, REAL_POSITIONS));
  Rational width = RATIONAL_ZERO;
  rational_sub(&width, &freedom->limits[UPPER].real, &freedom->limits[LOWER].real);
  if (!rational_is_zero(&width)) {
    rational_div(&density, &density, &width);
    for (; rational_compare(&density, &RATIONAL_ONE) > 0;
         rational_mul(&density, &density, &ONE_HALF))
      rational_mul(&step, &step, &ONE_HALF);
  }
  rational_free(&density);
  rational_free(&width);
  return step;
}

static bool is_acceptable(Spreader *spreader, const Affine *target, const Delta *change) {
  Arith *arith = spreader->arith;
  Delta value = DELTA_ZERO;
  bool acceptable = true;
  vec_each (mover, spreader->freedom.rates.monomials) {
    delta_set(&value, simplex_value(&arith->simplex, mover->leaf));
    delta_add_product(&value, change, &mover->coefficient);
    acceptable = !arith_excludes(arith, mover->leaf, &value) &&
                 !(spreader->keeps_products && nonlinear_involves(&arith->nonlinear, mover->leaf));
    if (acceptable && mover->leaf == target->var) {
      delta_mul(&value, &value, &target->factor);
      rational_add(&value.real, &value.real, &target->offset);
      acceptable = !map_get(&spreader->taken, value_key(&value));
    }
    if (!acceptable)
      break;
  }
  delta_free(&value);
  return acceptable;
}

static bool try_mover(Spreader *spreader, const Affine *target, ArithVar mover) {
  Simplex *simplex = &spreader->arith->simplex;
  Freedom *freedom = &spreader->freedom;
  freedom_measure(freedom, simplex, mover);
  Rational step = choose_step(freedom, spreader->reach);
  const uint32_t up = steps_towards(freedom, UPPER, &step, spreader->reach);
  const uint32_t down = steps_towards(freedom, LOWER, &step, spreader->reach - up);
  Delta change = DELTA_ZERO;
  bool moved = false;
  for (uint32_t i = 0; !moved && i < MIN(CHANGES_TRIED, up + down); i++) {
    const int64_t pick = (int64_t)simplex_random(simplex, up + down) - down;
    const Rational steps = rational_small(pick + (pick >= 0));
    rational_mul(&change.real, &steps, &step);
    moved = is_acceptable(spreader, target, &change);
  }
  if (moved)
    simplex_move(simplex, mover, &change);
  delta_free(&change);
  rational_free(&step);
  return moved;
}

static bool is_fixed(const Arith *arith, const Affine *affine) {
  return !affine->var || simplex_is_fixed(&arith->simplex, affine->var);
}

/* Gives `target` a value that is not taken, and breaks no disequality on the way. */
static bool try_moving(Spreader *spreader, const Affine *target) {
  Simplex *simplex = &spreader->arith->simplex;
  if (!simplex->options->arith_spread || is_fixed(spreader->arith, target) ||
      simplex->budget->stopped)
    return false;
  if (!simplex_is_basic(simplex, target->var))
    return try_mover(spreader, target, target->var);
  vec_clear(spreader->movers);
  vec_each (entry, tableau_row(simplex, target->var)->entries)
    if (!simplex_is_fixed(simplex, entry->var))
      vec_push(spreader->movers, entry->var);
  for (uint32_t i = 0; i < MOVERS_TRIED && spreader->movers.size; i++)
    if (try_mover(spreader, target, vec_pop(spreader->movers)))
      return true;
  return false;
}

static Spreader start(Arith *arith, uint32_t count) {
  return (Spreader){.arith = arith, .reach = 8 + 4 * MIN(count, UINT32_MAX / 8)};
}

static void finish(Spreader *spreader) {
  freedom_free(&spreader->freedom);
  map_free(&spreader->taken);
  vec_free(spreader->movers);
  const Feasibility result = simplex_check(&spreader->arith->simplex);
  assert(result != INFEASIBLE);
  (void)result;
  rational_free(&spreader->arith->delta);
}

static void split_disequality(Arith *arith, AtomId id) {
  const ArithVar var = arith->atoms.data[id].var;
  const Lit equal = arith->atoms.data[id].lit;
  Delta value = delta_copy(&arith->atoms.data[id].threshold);
  const Lit at_most = arith_bound_literal(arith, var, UPPER, &value);
  const Lit at_least = arith_bound_literal(arith, var, LOWER, &value);
  delta_free(&value);
  add_clause(arith->combiner, RULE_ARITH_SPLIT, (Lit[]){equal, lit_not(at_most), lit_not(at_least)},
             3);
}

/* If final checks keep failing on disequalities, all are enumerated or split at once. */
static void note_split_round(Arith *arith) {
  if (arith->split_check != combiner_check_number(arith->combiner))
    arith->split_rounds = 0;
  arith->split_check = combiner_check_number(arith->combiner);
  const uint32_t rounds = ++arith->split_rounds;
  if (rounds < arith->options->arith_split_rounds || rounds & (rounds - 1))
    return;
  TRACE(arith->options, ARITH, "splitting all disequalities after %u rounds", rounds);
  if (arith->options->arith_enumerate)
    arith_enumerate(arith);
  for (const AtomId end = arith->atoms.size; arith->unsplit < end; arith->unsplit++) {
    const Atom *atom = &arith->atoms.data[arith->unsplit];
    if (atom->kind == ATOM_EQUAL && !atom->optional &&
        sat_fixed_value(arith->sat, atom->lit) <= 0 && !map_get(&arith->enumerated, atom->lit))
      split_disequality(arith, arith->unsplit);
  }
}

bool arith_check_disequalities(Arith *arith) {
  Spreader spreader = start(arith, arith->disequalities.size);
  spreader.keeps_products = arith->nonlinear.repaired;
  bool satisfied = true;
  vec_each (id, arith->disequalities) {
    const Atom *atom = &arith->atoms.data[*id];
    if (!delta_equal(simplex_value(&arith->simplex, atom->var), &atom->threshold))
      continue;
    if (try_moving(&spreader, &(Affine){atom->var, RATIONAL_ONE, RATIONAL_ZERO}))
      continue;
    split_disequality(arith, *id);
    satisfied = false;
  }
  finish(&spreader);
  if (!satisfied)
    note_split_round(arith);
  return satisfied;
}

static bool claim_value(Spreader *spreader, const Affine *affine) {
  Delta value = DELTA_ZERO;
  arith_affine_value(spreader->arith, affine, &value);
  const bool is_new = map_add(&spreader->taken, value_key(&value));
  delta_free(&value);
  return is_new;
}

void arith_spread(void *theory, const Term *shared, uint32_t count) {
  Arith *arith = theory;
  Spreader spreader = start(arith, count);
  spreader.keeps_products = true;
  for (uint32_t i = 0; i < count; i++)
    if (!arith_is_dormant(arith, shared[i]) && is_fixed(arith, arith_affine(arith, shared[i])))
      claim_value(&spreader, arith_affine(arith, shared[i]));
  for (uint32_t i = 0; i < count; i++) {
    if (arith_is_dormant(arith, shared[i]))
      continue;
    const Affine *affine = arith_affine(arith, shared[i]);
    if (!is_fixed(arith, affine) && !claim_value(&spreader, affine) &&
        try_moving(&spreader, affine))
      claim_value(&spreader, affine);
  }
  finish(&spreader);
}
