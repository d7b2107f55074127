/* The order of the steps in a round, and the allowance of rounds. */
#include "combine/combiner.h"
#include "theory/arith/nonlinear/algebra.h"

/* A round at the candidate's point costs this much of the allowance, and any other costs one. */
enum {
  POINT_COST = 8,
  LAST_GROWTH = 16,
  FULL_ROUND_PERIOD = 4,
  REPAIRS_PER_DELAY = 16,
  EASY_ROUNDS = 2
};

/* Algebra is held to its share of the work only after this many full steps. */
enum { ALGEBRA_CREDIT = 32 };

/* Z3 reads `smt.arith.nl` only in its older solver, and Verus counts on that. */
enum { Z3_NEWER_SOLVER = 6 };

static const char NONLINEAR_REASON[] = "nonlinear arithmetic";

static void start_check(Arith *arith) {
  const Options *options = arith->options;
  const Attempts *attempts = combiner_attempts(arith->combiner);
  uint64_t rounds = options->arith_refinements;
  if (combiner_has_relevancy(arith->combiner))
    rounds = (uint64_t)options->arith_trigger_refinements
             << MIN(attempts->turns[attempts->strategy], LAST_GROWTH);
  arith->nonlinear.effort =
      (Effort){combiner_check_number(arith->combiner), budget_work(arith->simplex.budget),
               .allowance = POINT_COST * rounds};
}

static bool try_repair(Round *round) {
  Effort *effort = &round->arith->nonlinear.effort;
  if (!round->options->arith_repair || effort->rounds < effort->next_repair)
    return false;
  effort->next_repair = effort->rounds + 1 + effort->repairs++ / REPAIRS_PER_DELAY;
  return repair_products(round);
}

static void refine_each(Round *round, bool (*refine)(Round *round, const Split *split)) {
  vec_each (split, round->wrong) {
    bool *refined = &round->vars[split->product].refined;
    if (!*refined && !round_is_full(round))
      *refined = refine(round, split);
  }
}

/* Bounds can creep for ever, so now and then the later steps run although there are lemmas. */
static bool begin_step(Round *round, bool enabled, uint32_t quota) {
  round->quota = round->lemmas + quota;
  return enabled && !round_is_full(round) &&
         (!round->lemmas || round->arith->nonlinear.effort.rounds % FULL_ROUND_PERIOD == 0);
}

static void refine_by_laws(Round *round) {
  if (!begin_step(round, true, round->options->arith_law_lemmas))
    return;
  if (round->options->arith_intervals) {
    propagate_intervals(round);
    refine_each(round, refine_by_bounds);
  }
  if (round->options->arith_signs)
    refine_each(round, refine_by_signs);
}

static bool affords_algebra(const Round *round) {
  const Options *options = round->options;
  const Effort *effort = &round->arith->nonlinear.effort;
  const uint64_t work = budget_work(round->simplex->budget) - effort->start;
  return effort->algebra <= (uint64_t)ALGEBRA_CREDIT * options->arith_algebra_work +
                                work / 100 * options->arith_algebra_share;
}

static void run_algebra(Algebra *algebra, bool enabled, void (*step)(Algebra *algebra)) {
  Round *round = algebra->round;
  if (!begin_step(round, enabled, round->options->arith_nonlinear_lemmas))
    return;
  const uint64_t start = budget_work(round->simplex->budget);
  algebra->work_limit = start + round->options->arith_algebra_work;
  step(algebra);
  round->arith->nonlinear.effort.algebra += budget_work(round->simplex->budget) - start;
}

static void add_lemmas(Round *round) {
  const Options *options = round->options;
  const bool affordable = affords_algebra(round);
  Algebra algebra = {.round = round};
  if (options->arith_slices && !combiner_has_relevancy(round->arith->combiner) &&
      begin_step(round, round->arith->nonlinear.effort.rounds > EASY_ROUNDS, UINT32_MAX / 2))
    refine_each(round, refine_by_cases);
  if (round->lemmas)
    return;
  find_cone(round);
  run_algebra(&algebra, affordable, refine_by_equalities);
  refine_by_laws(round);
  run_algebra(&algebra, affordable && options->arith_inequalities, refine_by_inequalities);
  run_algebra(&algebra, affordable, refine_by_order);
  run_algebra(&algebra, affordable && options->arith_resolution, refine_by_resolution);
  algebra_free(&algebra);
  if (round->lemmas || !begin_step(round, true, options->arith_nonlinear_lemmas))
    return;
  round->arith->nonlinear.effort.spent += POINT_COST - 1;
  if (options->arith_congruence)
    refine_by_congruence(round);
  refine_each(round, refine_at_point);
}

static void run_round(Round *round) {
  Arith *arith = round->arith;
  Nonlinear *nonlinear = &arith->nonlinear;
  Effort *effort = &nonlinear->effort;
  combiner_incomplete(arith->combiner, NONLINEAR_REASON, NO_SYMBOL);
  nonlinear->paused = effort->spent >= effort->allowance;
  if (nonlinear->paused)
    return;
  effort->spent++;
  effort->rounds++;
  combiner_count(arith->combiner, COUNTER_ARITH_REFINEMENT);
  TRACE(arith->options, ARITH, "%u of %u products are wrong", round->wrong.size,
        round->active.size);
  nonlinear->repaired = try_repair(round);
  if (nonlinear->repaired)
    combiner_continue(arith->combiner);
  else
    add_lemmas(round);
}

void nonlinear_refine(void *theory) {
  Arith *arith = theory;
  Nonlinear *nonlinear = &arith->nonlinear;
  nonlinear->repaired = nonlinear->paused = false;
  if (!nonlinear->products.size)
    return;
  if (nonlinear->effort.check != combiner_check_number(arith->combiner))
    start_check(arith);
  Round round;
  round_start(&round, arith);
  if (round.wrong.size &&
      (arith->options->arith_nonlinear || arith->options->arith_z3_solver == Z3_NEWER_SOLVER))
    run_round(&round);
  else if (round.wrong.size)
    combiner_incomplete(arith->combiner, NONLINEAR_REASON, NO_SYMBOL);
  round_free(&round);
}

/* A side task, and a search by triggers, get one allowance only. */
void nonlinear_resume(void *theory) {
  Arith *arith = theory;
  Effort *effort = &arith->nonlinear.effort;
  Symbol symbol = NO_SYMBOL;
  if (!arith->nonlinear.paused || !effort->allowance || arith->simplex.budget->parent ||
      combiner_has_relevancy(arith->combiner) ||
      combiner_unknown_reason(arith->combiner, &symbol) != NONLINEAR_REASON)
    return;
  effort->allowance *= 2;
  combiner_continue(arith->combiner);
}
