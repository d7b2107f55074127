/* check-sat and its relatives. */
#include "smtlib/command/session.h"

Term read_formula(Parser *parser, const char *what) {
  const uint32_t offset = token_offset(parser);
  const Term formula = read_term_of_sort(parser, SORT_BOOL, what);
  return formula && expansion_check(parser, formula, offset) ? formula : NO_TERM;
}

void assumptions_clear(Assumptions *assumptions) {
  vec_clear(assumptions->formulas);
  vec_clear(assumptions->texts);
  vec_clear(assumptions->abstracts);
  assumptions->source.size = 0;
}

void assumptions_free(Assumptions *assumptions) {
  vec_free(assumptions->formulas);
  vec_free(assumptions->texts);
  vec_free(assumptions->abstracts);
  text_free(&assumptions->source);
}

bool read_assumption(Decorum *session) {
  Assumptions *assumptions = &session->assumptions;
  const Input *input = session->parser.input;
  const uint32_t start = token_offset(&session->parser);
  const Term formula = read_formula(&session->parser, "an assumption");
  if (!formula)
    return false;
  vec_push(assumptions->formulas, formula);
  vec_push(assumptions->texts, (uint32_t)assumptions->source.size);
  text_append_utf8(&assumptions->source, input->command + start,
                   input_offset(input, input->cursor) - start);
  text_add_char(&assumptions->source, '\0');
  return true;
}

static void add_counter(void *context, const char *name, uint64_t value) {
  Outcome *outcome = context;
  vec_push(outcome->counters, (DecorumCounter){name, value});
}

static const char *describe_unknown_reason(Decorum *session, Verdict verdict) {
  if (verdict == VERDICT_SAT)
    return "an assertion that was rejected";
  Text *detail = &session->outcome.detail;
  Symbol symbol = NO_SYMBOL;
  const char *phrase = solver_unknown_reason(session->stack.solver, &symbol);
  detail->size = 0;
  text_add(detail, phrase);
  if (symbol && symbol_info(session->parser.terms, symbol)->name) {
    text_add(detail, ": ");
    print_symbol(detail, symbol_info(session->parser.terms, symbol)->name);
  }
  return text_string(detail);
}

/* Z3 goes on without a rejected assertion, so its clients look for a model of the others. */
static bool has_candidate(const Decorum *session) {
  return solver_has_candidate(session->stack.solver) &&
         (!session->stack.rejected || session->parser.dialect == DIALECT_Z3);
}

static DecorumCheck judge(Decorum *session, Verdict verdict) {
  if (verdict == VERDICT_UNSAT)
    return (DecorumCheck){.status = DECORUM_UNSAT};
  if (verdict == VERDICT_SAT && !session->stack.rejected)
    return (DecorumCheck){.status = DECORUM_SAT};
  if (verdict == VERDICT_UNKNOWN && session->budget.stopped)
    return (DecorumCheck){.reason = stop_reason(session->budget.stopped)};
  return (DecorumCheck){.reason = DECORUM_REASON_INCOMPLETE,
                        .detail = describe_unknown_reason(session, verdict),
                        .candidate = has_candidate(session)};
}

/* A search gets none of the grace that cheap commands have after the deadline. */
static void prepare_check(Decorum *session) {
  if (!options_search_alike(&session->options, &session->solver_options))
    stack_restart_solver(session);
  session->budget.deadline = session->deadline;
  session_limit_search(session);
  solver_set_cache(session->stack.solver, session->cache);
}

static void take_assumptions(Decorum *session) {
  Assumptions *assumptions = &session->outcome.assumptions;
  SWAP(Assumptions, *assumptions, session->assumptions);
  abstract_distinctness(session->stack.scope, &assumptions->abstracts, &assumptions->formulas);
}

/* A recursive definition asserts its equation, whether or not anything calls it. */
static Verdict solve(Stack *stack, const IdVec *assumptions) {
  const Verdict verdict = solver_check(stack->solver, assumptions->data, assumptions->size);
  if (verdict == VERDICT_SAT &&
      !solver_confirm_definitions(stack->solver, &stack->scope->recursive))
    return VERDICT_UNKNOWN;
  return verdict;
}

static const char *describe_profile(Decorum *session) {
  Text *text = &session->outcome.profile_text;
  DecorumProfile profile;
  keep_profile(session, &profile);
  text->size = 0;
  print_profile(text, &profile);
  return text_string(text);
}

void check_run(Decorum *session) {
  Outcome *outcome = &session->outcome;
  Stack *stack = &session->stack;
  const uint64_t start = budget_now();
  const uint64_t work = budget_work(&session->budget);
  const IdVec *formulas = &outcome->assumptions.formulas;
  Verdict verdict = VERDICT_UNKNOWN;
  take_assumptions(session);
  prepare_check(session);
  vec_clear(outcome->counters);
  profile_clear(&outcome->profile);
  outcome->searched = !budget_poll(&session->budget);
  if (outcome->searched) {
    verdict = solve(stack, formulas);
    solver_counters(stack->solver, add_counter, outcome);
    solver_take_profile(stack->solver, &outcome->profile);
    if (!stack->settled_weight)
      stack->settled_weight = scope_weight(stack->scope);
  }
  outcome->check = judge(session, verdict);
  outcome->check.cached =
      outcome->searched && outcome->check.status && solver_was_cached(stack->solver);
  if (outcome->searched && outcome->check.reason == DECORUM_REASON_MEMOUT) {
    stack_restart_solver(session);
    stack->settled_weight = 0;
    outcome->searched = false;
  }
  outcome->check.milliseconds = (double)(budget_now() - start) / 1e6;
  outcome->check.rlimit = session_work_since(session, work);
  session->work += outcome->check.rlimit;
  outcome->check.counters = outcome->counters.data;
  outcome->check.counter_count = outcome->counters.size;
  outcome->check.profile = session->options.profile ? describe_profile(session) : NULL;
  outcome->stands = true;
  outcome->aligned = false;
  session->event = (DecorumEvent){.effect = DECORUM_EFFECT_CHECK, .check = &outcome->check};
}

static bool next_assumptions(Decorum *session, bool listed) {
  Parser *parser = &session->parser;
  assumptions_clear(&session->assumptions);
  if (listed && !next_open(parser))
    return false;
  while (next_token(parser) != TOKEN_CLOSE)
    if (!read_assumption(session))
      return false;
  return !listed || next_close(parser);
}

/* The answer stands even if its model cannot be printed. */
static void dump_model(Decorum *session) {
  if (!print_model(session))
    parser_reset(&session->parser);
}

/* Garbage is collected only once the command is known to be good, and then it is read again. */
static bool next_check(Decorum *session, bool listed) {
  Input *input = session->parser.input;
  const uint32_t start = input_offset(input, input->cursor);
  if (!next_assumptions(session, listed))
    return false;
  if (stack_collect(session)) {
    input_rewind(input, start);
    if (!next_assumptions(session, listed))
      return false;
  }
  check_run(session);
  text_add(&session->output, decorum_status_name(session->outcome.check.status));
  text_add_char(&session->output, '\n');
  if (session->options.dump_models && session->outcome.check.status == DECORUM_SAT)
    dump_model(session);
  return true;
}

/* Z3 takes assumptions here too. */
bool command_check_sat(Decorum *session) {
  return next_check(session, false);
}

bool command_check_sat_assuming(Decorum *session) {
  return next_check(session, true);
}

/* A bound of zero is none. */
static Verdict check_bounded(Decorum *session, Sort sort, uint32_t bound) {
  IdVec *formulas = &session->outcome.assumptions.formulas;
  const uint32_t count = formulas->size;
  if (bound)
    vec_push(*formulas, term_at_most(session->parser.terms, sort, bound));
  const Verdict verdict = solve(&session->stack, formulas);
  formulas->size = count;
  return verdict;
}

/* Doubles the bound until there is a model, then bisects. The last check is of the least bound. */
static Verdict find_least_bound(Decorum *session, Sort sort, uint32_t *least) {
  uint32_t too_few = 0;
  uint32_t enough = 0;
  Verdict verdict = VERDICT_UNSAT;
  while (!enough || enough > too_few + 1) {
    const uint32_t bound = enough ? too_few + (enough - too_few) / 2 : MAX(2 * too_few, 1U);
    verdict = too_few > UINT32_MAX / 4 ? VERDICT_UNKNOWN : check_bounded(session, sort, bound);
    if (verdict == VERDICT_UNKNOWN)
      return verdict;
    *(verdict == VERDICT_SAT ? &enough : &too_few) = bound;
  }
  *least = enough;
  return verdict == VERDICT_SAT ? verdict : check_bounded(session, sort, enough);
}

static bool find_min_cardinality(Decorum *session, Sort sort, uint64_t *cardinality) {
  Outcome *outcome = &session->outcome;
  const bool satisfied = outcome->stands && outcome->check.status == DECORUM_SAT;
  if (!outcome->stands) {
    assumptions_clear(&session->assumptions);
    take_assumptions(session);
  }
  prepare_check(session);
  uint32_t least = 0;
  Verdict verdict = satisfied ? VERDICT_SAT : check_bounded(session, sort, 0);
  if (verdict == VERDICT_SAT)
    verdict = find_least_bound(session, sort, &least);
  outcome->stands = satisfied && verdict == VERDICT_SAT;
  outcome->aligned = false;
  *cardinality = least;
  if (verdict == VERDICT_UNSAT)
    return fail_state(&session->parser, "there is no model: the assertions are unsatisfiable");
  if (verdict == VERDICT_UNKNOWN && session->budget.stopped)
    return fail_interrupted(&session->parser);
  return verdict == VERDICT_SAT ||
         fail_state(&session->parser, "the smallest model is unknown: a check was incomplete");
}

bool next_min_cardinality(Decorum *session, Token closing, uint64_t *cardinality) {
  Parser *parser = &session->parser;
  next_token(parser);
  const uint32_t offset = token_offset(parser);
  const Sort sort = read_sort(parser);
  if (!sort)
    return false;
  if (next_token(parser) != closing)
    return fail_expected(parser, "nothing after the sort");
  if (sort_kind(parser->terms, sort) != KIND_DECLARED)
    return fail_at(parser, offset, "expected a declared sort, found %s", show_sort(parser, sort));
  if (session->stack.rejected)
    return fail_state(parser, "the smallest model is unknown: an assertion was rejected");
  if (session->outcome.stands && session->outcome.check.status == DECORUM_UNSAT)
    return require_answer(session, DECORUM_SAT, "model");
  return find_min_cardinality(session, sort, cardinality);
}
