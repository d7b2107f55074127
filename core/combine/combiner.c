/* The combiner's life, and the hooks through which the SAT engine drives the theories. */
#include "combine/internal.h"

enum { TAG_BITS = 28 };

_Static_assert(THEORY_COUNT <= 1 << (32 - TAG_BITS), "a tag holds its theory");

static void pass_on_assignments(Combiner *combiner) {
  const IdVec *trail = sat_trail(combiner->sat);
  while (combiner->trail_head < trail->size && !sat_in_conflict(combiner->sat)) {
    const Lit lit = trail->data[combiner->trail_head++];
    egraph_assign(combiner->egraph, lit);
    const TheoryId watcher = ids_get(&combiner->watchers, lit_var(lit));
    if (watcher && combiner->theories[watcher].solver->assign)
      combiner->theories[watcher].solver->assign(combiner->theories[watcher].state, lit);
  }
}

/* Unit propagation is cheapest, so it gets its turn as soon as there is something for it. */
static bool yields(const Combiner *combiner) {
  return sat_in_conflict(combiner->sat) || combiner->trail_head < sat_trail(combiner->sat)->size;
}

static void count_decision(Combiner *combiner) {
  const IdVec *trail = sat_trail(combiner->sat);
  if (combiner->decision && combiner->decision <= trail->size &&
      sat_level(combiner->sat) > combiner->given_level) {
    const Var var = lit_var(trail->data[combiner->decision - 1]);
    if (ids_get(&combiner->formula_of_var, var))
      profile_cost(&combiner->profile, combiner->formula_of_var.data[var])->decisions++;
  }
  combiner->decision = 0;
}

static void on_propagate(void *context) {
  Combiner *combiner = context;
  count_decision(combiner);
  add_transitivity_atoms(combiner);
  pass_on_assignments(combiner);
  do {
    egraph_propagate(combiner->egraph);
    for (uint32_t i = 0; i < combiner->active.size && !yields(combiner); i++) {
      const TheorySlot *theory = &combiner->theories[combiner->active.data[i]];
      if (theory->solver->propagate)
        theory->solver->propagate(theory->state);
    }
    flush_lemmas(combiner);
  } while (egraph_has_work(combiner->egraph) && !yields(combiner));
}

static void on_explain(void *context, Lit lit, uint32_t tag, IdVec *reasons) {
  Combiner *combiner = context;
  const TheoryId id = tag >> TAG_BITS;
  if (id == THEORY_CORE) {
    egraph_explain_literal(combiner->egraph, lit, tag, reasons);
    return;
  }
  const TheorySlot *theory = &combiner->theories[id];
  theory->solver->explain(theory->state, lit, tag & ((1U << TAG_BITS) - 1), reasons);
}

static void on_push_level(void *context) {
  Combiner *combiner = context;
  combiner->decision = sat_trail(combiner->sat)->size + 1;
  egraph_push_level(combiner->egraph);
  if (combiner->relevancy)
    relevancy_push_level(combiner->relevancy);
  vec_each (id, combiner->active)
    if (combiner->theories[*id].solver->push_level)
      combiner->theories[*id].solver->push_level(combiner->theories[*id].state);
}

static void on_backtrack(void *context, uint32_t level) {
  Combiner *combiner = context;
  combiner->trail_head = MIN(combiner->trail_head, sat_trail(combiner->sat)->size);
  combiner->decision = 0;
  egraph_backtrack(combiner->egraph, level);
  if (combiner->relevancy)
    relevancy_backtrack(combiner->relevancy, level);
  vec_each (id, combiner->active)
    if (combiner->theories[*id].solver->backtrack)
      combiner->theories[*id].solver->backtrack(combiner->theories[*id].state, level);
}

static SatFinal on_final_check(void *context) {
  return final_check(context);
}

static void on_inspect(void *context) {
  Combiner *combiner = context;
  read_bounds(combiner);
  refute_overfull_sorts(combiner);
  for (uint32_t i = 0; i < combiner->active.size && !sat_in_conflict(combiner->sat); i++) {
    const TheorySlot *theory = &combiner->theories[combiner->active.data[i]];
    if (theory->solver->inspect)
      theory->solver->inspect(theory->state);
  }
  if (sat_is_hard(combiner->sat, HARDEST))
    sat_match_demands(combiner->sat);
  flush_lemmas(combiner);
}

static Lit on_choose_phase(void *context, Lit lit) {
  const Combiner *combiner = context;
  const TheorySlot *theory = &combiner->theories[ids_get(&combiner->watchers, lit_var(lit))];
  if (!theory->solver || !theory->solver->choose_phase)
    return lit;
  return theory->solver->choose_phase(theory->state, lit);
}

static Lit on_decide(void *context) {
  Combiner *combiner = context;
  bool any_phase = false;
  const Lit lit = combiner->relevancy ? relevancy_decide(combiner, &any_phase) : NO_LIT;
  return lit && any_phase ? on_choose_phase(combiner, lit ^ !sat_phase(combiner->sat, lit)) : lit;
}

static void on_observe(void *context, Node application, Node label) {
  Combiner *combiner = context;
  if (node_op(combiner->egraph, application) == OP_ITE) {
    const Node *args = node_info(combiner->egraph, application)->args;
    egraph_merge(combiner->egraph, RULE_ITE_BRANCH, application, args[label == NODE_TRUE ? 1 : 2],
                 args[0], label);
    return;
  }
  const TheorySlot *theory = &combiner->theories[op_theory(node_op(combiner->egraph, application))];
  theory->solver->observe(theory->state, application, label);
}

Combiner *combiner_new(Terms *terms, Budget *budget) {
  Combiner *combiner = NEW(Combiner);
  const SatHooks hooks = {
      .context = combiner,
      .propagate = on_propagate,
      .explain = on_explain,
      .push_level = on_push_level,
      .backtrack = on_backtrack,
      .final_check = on_final_check,
      .inspect = on_inspect,
      .choose_phase = on_choose_phase,
      .decide = on_decide,
  };
  combiner->terms = terms;
  combiner->budget = budget;
  combiner->sat = sat_new(hooks, budget, terms->options);
  combiner->inferences = (Inferences){.sat = combiner->sat, .terms = terms};
  combiner->egraph = egraph_new(terms, &combiner->inferences, on_observe, combiner);
  combiner->domains = domains_new(terms);
  ids_set(&combiner->literals, TERM_TRUE, LIT_TRUE);
  ids_set(&combiner->literals, TERM_FALSE, LIT_FALSE);
  return combiner;
}

void combiner_free(Combiner *combiner) {
  if (!combiner)
    return;
  vec_each (id, combiner->active)
    combiner->theories[*id].solver->destroy(combiner->theories[*id].state);
  vec_each (state, combiner->sort_states) {
    vec_free(state->nodes);
    vec_free(state->bounds);
    vec_free(state->elements);
    map_free(&state->confined_under);
    map_free(&state->confined);
  }
  IdVec *const vectors[] = {
      &combiner->active,    &combiner->literals,       &combiner->uses,
      &combiner->watchers,  &combiner->constants,      &combiner->loose_equalities,
      &combiner->distincts, &combiner->keyed,          &combiner->sorts,
      &combiner->stack,     &combiner->bounded_sorts,  &combiner->leaves,
      &combiner->keys,      &combiner->values,         &combiner->unarranged,
      &combiner->arranged,  &combiner->pending_shared,
  };
  for (size_t i = 0; i < COUNT_OF(vectors); i++)
    vec_free(*vectors[i]);
  vec_free(combiner->sort_states);
  vec_free(combiner->given);
  vec_free(combiner->restrictions);
  inferences_release(&combiner->inferences);
  vec_free(combiner->witnesses);
  map_free(&combiner->assumable);
  map_free(&combiner->witnessed);
  map_free(&combiner->signatures);
  rebuilder_free(&combiner->element_needs);
  report_clear(&combiner->counted);
  profile_free(&combiner->profile);
  vec_free(combiner->formula_of_var);
  relevancy_free(combiner->relevancy);
  map_free(&combiner->defining_lemmas);
  model_free(combiner->model);
  domains_free(combiner->domains);
  gates_release(&combiner->gates);
  egraph_free(combiner->egraph);
  sat_free(combiner->sat);
  free(combiner);
}

void combiner_exclude(Combiner *combiner, TheoryId theory) {
  combiner->excluded[theory] = true;
}

TheorySlot *combiner_theory(Combiner *combiner, TheoryId id) {
  TheorySlot *theory = &combiner->theories[id];
  if (theory->solver || !theory_table[id]->solver || combiner->excluded[id])
    return theory;
  theory->solver = theory_table[id]->solver;
  combiner->total |= theory->solver->needs_total_assignment;
  for (Var var = 1; combiner->total && combiner->relevancy && var < sat_var_count(combiner->sat);
       var++)
    sat_set_optional(combiner->sat, var, false);
  theory->state = theory->solver->create(combiner);
  vec_push(combiner->active, id);
  ids_sort(combiner->active.data, combiner->active.size);
  for (uint32_t level = 0; theory->solver->push_level && level < sat_level(combiner->sat); level++)
    theory->solver->push_level(theory->state);
  return theory;
}

SortState *sort_state(Combiner *combiner, Sort sort) {
  vec_cover(combiner->sort_states, (size_t)sort + 1);
  return &combiner->sort_states.data[sort];
}

Lit combiner_new_guard(Combiner *combiner) {
  const Lit guard = new_literal(combiner);
  sat_freeze(combiner->sat, lit_var(guard));
  return guard;
}

void combiner_drop_guard(Combiner *combiner, Lit guard) {
  add_clause(combiner, RULE_POP, (Lit[]){lit_not(guard)}, 1);
}

void combiner_reset(Combiner *combiner) {
  sat_reset(combiner->sat);
}

SatResult combiner_resume(Combiner *combiner, const Lit *assumptions, uint32_t count) {
  report_clear(&combiner->counted);
  combiner->unknown_reason = NULL;
  combiner->given_level = count != 0;
  flush_lemmas(combiner);
  share_loose_equalities(combiner);
  flush_lemmas(combiner);
  const SatResult result =
      combiner->broken ? SAT_UNKNOWN : sat_solve(combiner->sat, assumptions, count);
  return combiner->broken ? SAT_UNKNOWN : result;
}

SatResult combiner_solve(Combiner *combiner, const Lit *assumptions, uint32_t count) {
  combiner->check_number++;
  sat_begin_check(combiner->sat);
  return combiner_resume(combiner, assumptions, count);
}

void combiner_watch(Combiner *combiner, TheoryId theory, Var var) {
  assert(!ids_get(&combiner->watchers, var) || ids_get(&combiner->watchers, var) == theory);
  sat_freeze(combiner->sat, var);
  ids_set(&combiner->watchers, var, theory);
}

void combiner_imply(Combiner *combiner, TheoryId theory, Rule rule, Lit lit, uint32_t tag) {
  assert(tag >> TAG_BITS == 0);
  infer_propagation(&combiner->inferences, rule, lit, (uint32_t)theory << TAG_BITS | tag);
}

void combiner_incomplete(Combiner *combiner, const char *unknown_reason, Symbol symbol) {
  combiner->unknown_reason = unknown_reason;
  combiner->unknown_symbol = symbol;
}

void combiner_accept_unverified(Combiner *combiner, const char *unknown_reason) {
  combiner_incomplete(combiner, unknown_reason, NO_SYMBOL);
  combiner->unverifiable = true;
}

bool combiner_is_unverifiable(const Combiner *combiner) {
  return combiner->unverifiable;
}

void combiner_continue(Combiner *combiner) {
  combiner->continuing = true;
}

void combiner_allow_attempts(Combiner *combiner, Attempts *attempts) {
  combiner->attempts = attempts;
}

Attempts *combiner_attempts(const Combiner *combiner) {
  return combiner->attempts;
}

void combiner_retry(Combiner *combiner) {
  combiner->retrying = true;
  sat_give_up(combiner->sat);
}

bool combiner_wants_retry(const Combiner *combiner) {
  return combiner->retrying;
}

bool combiner_has_relevancy(const Combiner *combiner) {
  return combiner->relevancy;
}

const char *combiner_unknown_reason(const Combiner *combiner, Symbol *symbol) {
  *symbol = combiner->unknown_reason ? combiner->unknown_symbol : NO_SYMBOL;
  return combiner->unknown_reason;
}

bool combiner_is_broken(const Combiner *combiner) {
  return combiner->broken;
}

Model *combiner_model(const Combiner *combiner) {
  return combiner->model;
}

bool combiner_has_lasting_model(const Combiner *combiner) {
  vec_each (id, combiner->active)
    if (combiner->theories[*id].solver->check_model)
      return false;
  return combiner->model && !combiner->bounded_sorts.size;
}

Terms *combiner_terms(const Combiner *combiner) {
  return combiner->terms;
}

Sat *combiner_sat(const Combiner *combiner) {
  return combiner->sat;
}

Gates *combiner_gates(Combiner *combiner) {
  if (!combiner->gates.sat)
    gates_init(&combiner->gates, &combiner->inferences, combiner->budget);
  return &combiner->gates;
}

Egraph *combiner_egraph(const Combiner *combiner) {
  return combiner->egraph;
}

Budget *combiner_budget(const Combiner *combiner) {
  return combiner->budget;
}

Inferences *combiner_inferences(Combiner *combiner) {
  return &combiner->inferences;
}

Profile *combiner_profile(Combiner *combiner) {
  return &combiner->profile;
}

Domains *combiner_domains(const Combiner *combiner) {
  return combiner->domains;
}

uint64_t combiner_check_number(const Combiner *combiner) {
  return combiner->check_number;
}

void combiner_given_formulas(const Combiner *combiner, IdVec *formulas) {
  vec_each (given, combiner->given)
    if (combiner_is_given(combiner, given->guard))
      vec_push(*formulas, given->formula);
}

bool combiner_is_given(const Combiner *combiner, Lit lit) {
  return sat_value(combiner->sat, lit) > 0 &&
         sat_level_of(combiner->sat, lit) <= combiner->given_level;
}

uint32_t combiner_given_level(const Combiner *combiner) {
  return combiner->given_level;
}
