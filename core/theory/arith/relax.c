#include "theory/arith/relax.h"

enum {
  SHORT_DEFINITION = 8,
  FIRST_ALLOWANCE = 64,
  WORK_PER_VARIABLE = 32,
  WASTE_FACTOR = 16,
  SMALL_TABLEAU = 512,
  MANY_CHECKS = 10000,
  VALUE_BITS = 256, /* a cycle that gains less each time round would go on for ever */
};

typedef enum Outcome { GOING, REPAIRED, REFUTED, STUCK, EXHAUSTED } Outcome;

/* A bound that asked for an original to move. */
typedef struct Move {
  Delta change;
  ArithVar original;
  ArithVar constraint;
  Side side;
} Move;

typedef struct Relaxation {
  Simplex *simplex;
  Side direction;
  int64_t allowance;
  VEC(Move) moves;
  Map latest; /* by original: its last move, from one */
  Map seen;
  IdVec broken; /* what this pass is to repair */
  IdVec stack;
  IdVec order;
} Relaxation;

/* The least used original whose move takes a slack away from its bound on `side`, or zero. */
static ArithVar repairer_of(const Relaxation *relaxation, ArithVar slack, Side side) {
  const Simplex *simplex = relaxation->simplex;
  const Linear *definition = &simplex_variable(simplex, slack)->definition;
  if (!definition->monomials.size)
    return side == relaxation->direction ? 0 : slack;
  ArithVar best = 0;
  for (uint32_t i = 0; i < MIN(definition->monomials.size, SHORT_DEFINITION); i++) {
    const Monomial *monomial = &definition->monomials.data[i];
    if (side_through(relaxation->direction, &monomial->coefficient) == side ||
        simplex_is_fixed(simplex, monomial->leaf))
      continue;
    if (!best || simplex_variable(simplex, monomial->leaf)->slacks.size <
                     simplex_variable(simplex, best)->slacks.size)
      best = monomial->leaf;
  }
  return best;
}

static bool is_short_constraint(const Simplex *simplex, ArithVar var) {
  return simplex_is_bounded(simplex, var) &&
         simplex_variable(simplex, var)->definition.monomials.size <= SHORT_DEFINITION;
}

static const Rational *coefficient_in(const Simplex *simplex, ArithVar var, ArithVar original) {
  return var == original
             ? &RATIONAL_ONE
             : linear_coefficient(&simplex_variable(simplex, var)->definition, original);
}

/* Pushes the originals that would have to move if this one did. */
static void push_followers(Relaxation *relaxation, ArithVar original) {
  Simplex *simplex = relaxation->simplex;
  const IdVec *slacks = &simplex_variable(simplex, original)->slacks;
  relaxation->allowance -= 1 + slacks->size;
  vec_each (slack, *slacks) {
    if (!is_short_constraint(simplex, *slack))
      continue;
    const Side side =
        side_through(relaxation->direction, coefficient_in(simplex, *slack, original));
    const Delta *bound = simplex_bound(simplex, *slack, side);
    if (!bound || side_exceeds(side, bound, simplex_value(simplex, *slack)))
      continue;
    const ArithVar follower = repairer_of(relaxation, *slack, side);
    if (follower)
      vec_push(relaxation->stack, follower << 1);
  }
}

/* Depth first, so each is listed after its followers. On the stack, the low bit means done. */
static void order_repairers(Relaxation *relaxation) {
  map_clear(&relaxation->seen);
  vec_clear(relaxation->order);
  while (relaxation->stack.size && relaxation->allowance > 0 &&
         !budget_spend(relaxation->simplex->budget, 2)) {
    const uint32_t top = vec_pop(relaxation->stack);
    if (top & 1) {
      vec_push(relaxation->order, top >> 1);
    } else if (map_add(&relaxation->seen, top)) {
      vec_push(relaxation->stack, top | 1);
      push_followers(relaxation, top >> 1);
    }
  }
}

/* Makes `move` the one that a constraint asks of its original, if that is longer. */
static void consult(Relaxation *relaxation, ArithVar constraint, Move *move) {
  Simplex *simplex = relaxation->simplex;
  Side side = LOWER;
  if (!is_short_constraint(simplex, constraint) ||
      !simplex_is_violated(simplex, constraint, &side) ||
      repairer_of(relaxation, constraint, side) != move->original)
    return;
  Delta change = simplex_gap(simplex, constraint, side);
  delta_div(&change, &change, coefficient_in(simplex, constraint, move->original));
  if (side_exceeds(relaxation->direction, &change, &move->change)) {
    SWAP(Delta, change, move->change);
    move->constraint = constraint;
    move->side = side;
  }
  delta_free(&change);
}

static void move_original(Relaxation *relaxation, ArithVar original) {
  Move move = {.change = DELTA_ZERO, .original = original};
  consult(relaxation, original, &move);
  vec_each (slack, simplex_variable(relaxation->simplex, original)->slacks)
    consult(relaxation, *slack, &move);
  if (!move.constraint)
    return;
  simplex_shift(relaxation->simplex, original, &move.change);
  if (rational_bits(&move.change.real) > VALUE_BITS)
    relaxation->allowance = 0;
  vec_push(relaxation->moves, move);
  map_put(&relaxation->latest, original, relaxation->moves.size);
}

/* The latest move that took a variable towards its bound on `side`, or NULL. */
static const Move *cause_of(const Relaxation *relaxation, ArithVar var, Side side) {
  uint32_t latest = side == relaxation->direction ? map_get(&relaxation->latest, var) : 0;
  vec_each (monomial, simplex_variable(relaxation->simplex, var)->definition.monomials)
    if (side_through(relaxation->direction, &monomial->coefficient) == side)
      latest = MAX(latest, map_get(&relaxation->latest, monomial->leaf));
  return latest ? &relaxation->moves.data[latest - 1] : NULL;
}

/* Adds the bound that limits factor * var from above, if there is one, to the conflict, and that
 * limit to `total`. */
static bool add_upper_limit(Simplex *simplex, ArithVar var, const Rational *factor, Delta *total) {
  const BoundId bound = simplex_variable(simplex, var)->bounds[side_through(UPPER, factor)];
  if (bound) {
    vec_push(simplex->conflict, bound);
    delta_add_product(total, &simplex->bounds.data[bound].value, factor);
  }
  return bound;
}

/* A sum of constraints, less the same sum over originals, is zero. True if their bounds keep it
 * negative, which makes the weights a Farkas certificate. */
static bool is_contradictory(Simplex *simplex, const Linear *constraints) {
  Linear rest = {0};
  Delta total = DELTA_ZERO;
  bool limited = true;
  vec_clear(simplex->conflict);
  vec_each (constraint, constraints->monomials) {
    limited &= add_upper_limit(simplex, constraint->leaf, &constraint->coefficient, &total);
    Monomial itself;
    const Linear sum = simplex_expansion(simplex, constraint->leaf, &itself);
    linear_push_multiples(&rest, &sum, &constraint->coefficient);
  }
  linear_tidy(&rest);
  linear_scale(&rest, &RATIONAL_MINUS_ONE);
  vec_each (monomial, rest.monomials)
    limited &= add_upper_limit(simplex, monomial->leaf, &monomial->coefficient, &total);
  const bool contradictory = limited && delta_sign(&total) < 0;
  linear_free(&rest);
  delta_free(&total);
  return contradictory;
}

/* Goes back from a violated variable through the constraints that caused it, to their start or
 * once round their cycle, and weighs each so that the original between two of them cancels. */
static bool refute(Relaxation *relaxation, ArithVar var, Side side) {
  Simplex *simplex = relaxation->simplex;
  Linear path = {0};
  Rational weight = side == UPPER ? RATIONAL_ONE : RATIONAL_MINUS_ONE;
  map_clear(&relaxation->seen);
  while (!map_get(&relaxation->seen, map_pair(var, side)) && rational_bits(&weight) <= VALUE_BITS) {
    linear_push(&path, var, &weight);
    map_put(&relaxation->seen, map_pair(var, side), path.monomials.size);
    const Move *move = cause_of(relaxation, var, side);
    if (!move) {
      var = 0;
      break;
    }
    rational_mul(&weight, &weight, coefficient_in(simplex, var, move->original));
    rational_div(&weight, &weight, coefficient_in(simplex, move->constraint, move->original));
    rational_negate(&weight);
    var = move->constraint;
    side = move->side;
  }
  const uint32_t skipped = MAX(map_get(&relaxation->seen, map_pair(var, side)), 1) - 1;
  const Linear used = {.monomials = {path.monomials.data + skipped, path.monomials.size - skipped}};
  const bool refuted = is_contradictory(simplex, &used);
  relaxation->allowance -= path.monomials.size;
  linear_free(&path);
  rational_free(&weight);
  return refuted;
}

static bool was_violated(const Simplex *simplex, ArithVar var) {
  return simplex->states.data[var] & STATE_VIOLATED && simplex_is_basic(simplex, var);
}

/* Pushes the repairers of the variables that are violated. One that had been so before may stay. */
static Outcome push_repairers(Relaxation *relaxation, const IdVec *vars) {
  Simplex *simplex = relaxation->simplex;
  bool traced = false;
  vec_each (var, *vars) {
    Side side = LOWER;
    if (budget_spend(simplex->budget, 2))
      return EXHAUSTED;
    relaxation->allowance -= 1 + simplex_variable(simplex, *var)->definition.monomials.size;
    if (!simplex_is_violated(simplex, *var, &side))
      continue;
    const ArithVar repairer =
        is_short_constraint(simplex, *var) ? repairer_of(relaxation, *var, side) : 0;
    const bool stuck = !repairer && !was_violated(simplex, *var);
    if (relaxation->moves.size && (stuck || !traced) && refute(relaxation, *var, side))
      return REFUTED;
    if (stuck)
      return STUCK;
    traced = true;
    if (repairer)
      vec_push(relaxation->stack, repairer << 1);
  }
  return relaxation->stack.size ? GOING : REPAIRED;
}

static void take_suspects(Simplex *simplex, IdVec *vars) {
  vec_clear(*vars);
  SWAP(IdVec, *vars, simplex->suspects);
  vec_each (var, *vars)
    simplex->states.data[*var] &= (uint8_t)~STATE_SUSPECT;
}

static Outcome run_passes(Relaxation *relaxation, ArithVar goal) {
  Simplex *simplex = relaxation->simplex;
  Side side = LOWER;
  vec_clear(relaxation->stack);
  if (!simplex_is_violated(simplex, goal, &side) || !repairer_of(relaxation, goal, side))
    return STUCK;
  Outcome outcome = push_repairers(relaxation, &simplex->violated);
  while (outcome == GOING) {
    order_repairers(relaxation);
    if (relaxation->allowance <= 0 || simplex->budget->stopped)
      return EXHAUSTED;
    while (relaxation->order.size && relaxation->allowance > 0 && !budget_spend(simplex->budget, 8))
      move_original(relaxation, vec_pop(relaxation->order));
    if (relaxation->order.size)
      return EXHAUSTED;
    take_suspects(simplex, &relaxation->broken);
    outcome = push_repairers(relaxation, &relaxation->broken);
  }
  return outcome == REPAIRED && simplex_is_violated(simplex, goal, &side) ? STUCK : outcome;
}

static Outcome attempt(Relaxation *relaxation, ArithVar goal) {
  const Outcome outcome = run_passes(relaxation, goal);
  while (relaxation->moves.size) {
    Move move = vec_pop(relaxation->moves);
    delta_negate(&move.change);
    if (outcome != REPAIRED)
      simplex_shift(relaxation->simplex, move.original, &move.change);
    delta_free(&move.change);
  }
  take_suspects(relaxation->simplex, &relaxation->broken);
  map_clear(&relaxation->latest);
  return outcome;
}

/* Up and down take turns with growing allowances, so the shorter end of a chain moves. */
Feasibility relax(Simplex *simplex, ArithVar goal) {
  assert(!simplex->suspects.size);
  /* A small tableau cannot fill up much, and pivots serve the later checks too. */
  if (simplex->variables.size < SMALL_TABLEAU && simplex->checks > MANY_CHECKS)
    return UNDECIDED;
  if (!simplex->options->arith_relax || simplex->work_done < simplex->relax_at ||
      !is_short_constraint(simplex, goal))
    return UNDECIDED;
  Relaxation relaxation = {.simplex = simplex};
  Outcome outcomes[] = {EXHAUSTED, EXHAUSTED};
  Feasibility result = UNDECIDED;
  int64_t spent = 0;
  const int64_t most = WORK_PER_VARIABLE * (int64_t)simplex->variables.size;
  int64_t allowance = FIRST_ALLOWANCE + 8 * (int64_t)simplex->violated.size;
  for (; result == UNDECIDED && allowance < 4 * most; allowance *= 4) {
    for (int side = UPPER; result == UNDECIDED && side >= LOWER; side--) {
      if (outcomes[side] == STUCK || simplex->budget->stopped)
        continue;
      relaxation.direction = (Side)side;
      relaxation.allowance = allowance;
      outcomes[side] = attempt(&relaxation, goal);
      spent += allowance - relaxation.allowance;
      if (outcomes[side] == REPAIRED || outcomes[side] == REFUTED)
        result = outcomes[side] == REPAIRED ? FEASIBLE : INFEASIBLE;
    }
  }
  if (result == UNDECIDED)
    simplex->relax_at = simplex->work_done + WASTE_FACTOR * (uint64_t)(FIRST_ALLOWANCE + spent);
  vec_free(relaxation.moves);
  map_free(&relaxation.latest);
  map_free(&relaxation.seen);
  vec_free(relaxation.broken);
  vec_free(relaxation.stack);
  vec_free(relaxation.order);
  return result;
}
