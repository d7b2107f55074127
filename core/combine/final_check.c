/* The final check: from a full assignment to a model, or to the first stage that objects. */
#include "combine/internal.h"

bool combiner_progressed(const Combiner *combiner) {
  return combiner->continuing || combiner->retrying ||
         combiner->round_vars != sat_var_count(combiner->sat) ||
         combiner->round_nodes != egraph_count(combiner->egraph) ||
         combiner->inferences.lemmas.size || sat_has_pending(combiner->sat) ||
         sat_in_conflict(combiner->sat) || egraph_has_work(combiner->egraph) ||
         combiner->budget->stopped || combiner->trail_head < sat_trail(combiner->sat)->size;
}

static void check_theories(Combiner *combiner, bool elements) {
  for (TheoryId id = 0; id < THEORY_COUNT && !combiner_progressed(combiner); id++) {
    const TheorySlot *theory = &combiner->theories[id];
    if (theory->solver && theory->solver->final_check && !theory->solver->value != elements)
      theory->solver->final_check(theory->state);
  }
}

static void check_elements(Combiner *combiner) {
  check_theories(combiner, true);
}

static void check_structures(Combiner *combiner) {
  check_theories(combiner, false);
}

static void refine_theories(Combiner *combiner) {
  for (TheoryId id = 0; id < THEORY_COUNT && !combiner_progressed(combiner); id++) {
    const TheorySlot *theory = &combiner->theories[id];
    if (theory->solver && theory->solver->refine)
      theory->solver->refine(theory->state);
  }
}

static void resume_theories(Combiner *combiner) {
  for (TheoryId id = 0; id < THEORY_COUNT; id++) {
    const TheorySlot *theory = &combiner->theories[id];
    if (theory->solver && theory->solver->resume)
      theory->solver->resume(theory->state);
  }
}

static void check_values(Combiner *combiner) {
  if (assign_values(combiner) && !combiner_progressed(combiner))
    check_value_congruence(combiner);
}

static void check_model(Combiner *combiner) {
  build_model(combiner);
  for (TheoryId id = 0; id < THEORY_COUNT && !combiner_progressed(combiner); id++) {
    const TheorySlot *theory = &combiner->theories[id];
    if (theory->solver && theory->solver->check_model)
      theory->solver->check_model(theory->state, combiner->model);
  }
}

SatFinal final_check(Combiner *combiner) {
  static void (*const stages[])(Combiner *) = {
      read_bounds,      expand_false_distincts, check_elements, read_keys,   check_key_congruence,
      check_structures, refine_theories,        check_values,   check_model, resume_theories,
  };
  combiner->round++;
  combiner->round_vars = sat_var_count(combiner->sat);
  combiner->round_nodes = egraph_count(combiner->egraph);
  combiner->unknown_reason = NULL;
  combiner->continuing = combiner->unverifiable = false;
  vec_clear(combiner->restrictions);
  combiner_count(combiner, COUNTER_FINAL_CHECK);
  budget_spend(combiner->budget, combiner->round_nodes);
  for (size_t i = 0; i < COUNT_OF(stages) && !combiner_progressed(combiner); i++)
    stages[i](combiner);
  if (!combiner_progressed(combiner))
    return SAT_FINAL_ACCEPT;
  flush_lemmas(combiner);
  return SAT_FINAL_CONTINUE;
}
