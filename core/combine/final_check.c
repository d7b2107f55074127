/* The final check: from a full assignment to a model, or to the first stage that objects. */
#include "combine/internal.h"

/* Beyond this a false `distinct` is not spelled out pair by pair. */
enum { PAIRWISE_LIMIT = 16 };

bool combiner_progressed(const Combiner *combiner) {
  return combiner->round_vars != sat_var_count(combiner->sat) ||
         combiner->round_nodes != egraph_count(combiner->egraph) ||
         combiner->inferences.lemmas.size || sat_has_pending(combiner->sat) ||
         sat_in_conflict(combiner->sat) || egraph_has_work(combiner->egraph) ||
         combiner->budget->stopped || combiner->trail_head < sat_trail(combiner->sat)->size;
}

static Term some_two_equal(Combiner *combiner, Term distinct) {
  Terms *terms = combiner->terms;
  const Term *args = term_args(terms, distinct);
  const uint32_t count = term_arity(terms, distinct);
  IdVec cases = {0};
  if (count <= PAIRWISE_LIMIT) {
    for (uint32_t i = 0; i < count; i++)
      for (uint32_t j = 0; j < i; j++)
        vec_push(cases, term_eq(terms, args[i], args[j]));
  } else {
    const Term repeated =
        witness_variable(combiner, term_not(terms, distinct), term_sort(terms, args[0]));
    Term earlier = TERM_FALSE;
    for (uint32_t i = 0; i < count; i++) {
      const Term here = term_eq(terms, args[i], repeated);
      vec_push(cases, term_and(terms, earlier, here));
      earlier = term_or(terms, earlier, here);
    }
  }
  const Term result = term_or_all(terms, cases.data, cases.size);
  vec_free(cases);
  return result;
}

static void expand_false_distincts(Combiner *combiner) {
  vec_each (node, combiner->distincts) {
    const Term distinct = node_term(combiner->egraph, *node);
    if (node_root(combiner->egraph, *node) == NODE_FALSE &&
        map_add(&combiner->witnessed, map_pair(distinct, NO_TERM)))
      add_lemma(combiner, RULE_DISTINCT,
                term_or(combiner->terms, distinct, some_two_equal(combiner, distinct)));
  }
}

static void check_theories(Combiner *combiner, TheoryId first, TheoryId last) {
  for (TheoryId id = first; id <= last && !combiner_progressed(combiner); id++) {
    const TheorySlot *theory = &combiner->theories[id];
    if (theory->solver && theory->solver->final_check)
      theory->solver->final_check(theory->state);
  }
}

static void check_elements(Combiner *combiner) {
  check_theories(combiner, THEORY_ARITH, THEORY_BITVEC);
}

static void check_structures(Combiner *combiner) {
  check_theories(combiner, THEORY_BITVEC + 1, THEORY_COUNT - 1);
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
      read_bounds,          expand_false_distincts, check_elements, read_keys,
      check_key_congruence, check_structures,       check_values,   check_model,
  };
  combiner->round++;
  combiner->round_vars = sat_var_count(combiner->sat);
  combiner->round_nodes = egraph_count(combiner->egraph);
  combiner->unknown_reason = NULL;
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
