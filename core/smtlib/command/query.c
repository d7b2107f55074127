/* Models, values and cores, in the form in which decorum.h returns them. */
#include "smtlib/command/session.h"

bool require_answer(Decorum *session, DecorumStatus status, const char *what) {
  const Outcome *outcome = &session->outcome;
  if (!outcome->stands)
    return fail_state(&session->parser,
                      "there is no %s: the present assertions have not been checked", what);
  if (outcome->check.status != status)
    return fail_state(&session->parser, "there is no %s: the last check said %s", what,
                      decorum_status_name(outcome->check.status));
  session_limit_search(session);
  return true;
}

bool has_model(const Decorum *session) {
  const Outcome *outcome = &session->outcome;
  return outcome->stands && (outcome->check.status == DECORUM_SAT || outcome->check.candidate);
}

bool begin_model_query(Decorum *session) {
  Outcome *outcome = &session->outcome;
  Parser *parser = &session->parser;
  if (!require_answer(session, outcome->check.candidate ? DECORUM_UNKNOWN : DECORUM_SAT, "model"))
    return false;
  parser->model = solver_model(session->stack.solver);
  if (!outcome->aligned)
    outcome->aligned = abstract_align(parser, parser->model, &outcome->assumptions.abstracts);
  return outcome->aligned;
}

const char *keep_text(Decorum *session) {
  return arena_copy_string(&session->results, session->text.data, session->text.size);
}

const char *string_content(Decorum *session) {
  const Input *input = session->parser.input;
  session->text.size = 0;
  for (const char *at = input->token + 1; at + 1 < input->cursor; at += 1 + (*at == '"'))
    text_add_char(&session->text, *at);
  return text_string(&session->text);
}

const char *keep_term(Decorum *session, Term term) {
  session->text.size = 0;
  return print_term(&session->parser, &session->text, term) ? keep_text(session) : NULL;
}

const char *keep_sort(Decorum *session, Sort sort) {
  session->text.size = 0;
  return print_whole_sort(&session->parser, &session->text, sort) ? keep_text(session) : NULL;
}

const char *keep_value(Decorum *session, Term term, uint32_t offset) {
  Parser *parser = &session->parser;
  const bool computable =
      term_is_constant(parser->terms, term) || !undecided_reason(parser->terms, &term, 1);
  const Term value = computable ? model_describe(parser->model, term) : NO_TERM;
  if (value)
    return keep_term(session, value);
  if (session->budget.stopped) {
    fail_interrupted(parser);
  } else {
    fail_state(parser, "the value of this term cannot be computed from the model");
    parser->failure.offset = offset;
  }
  return NULL;
}

const char *read_value(Decorum *session) {
  Parser *parser = &session->parser;
  const uint32_t offset = token_offset(parser);
  const Term term = read_term(parser);
  return term && expansion_check(parser, term, offset) ? keep_value(session, term, offset) : NULL;
}

static Term at_point(Terms *terms, Term point, IdVec *tests) {
  vec_clear(*tests);
  for (uint32_t i = 0; i < term_arity(terms, point); i++) {
    const Term value = term_arg(terms, point, i);
    const Term parameter = term_make(terms, OP_PARAMETER, term_sort(terms, value), i, 0, NULL);
    vec_push(*tests, term_make(terms, OP_EQ, SORT_BOOL, 0, 2, (Term[]){parameter, value}));
  }
  assert(tests->size);
  return tests->size == 1 ? tests->data[0]
                          : term_make(terms, OP_AND, SORT_BOOL, 0, tests->size, tests->data);
}

/* A chain of ite over the points at which the function differs from its default. */
static const char *keep_function(Decorum *session, Symbol function) {
  Parser *parser = &session->parser;
  Terms *terms = parser->terms;
  const Term otherwise = model_otherwise(parser->model, function);
  IdVec points = {0};
  IdVec tests = {0};
  Term body = otherwise;
  model_points(parser->model, function, &points);
  while (points.size && parser_spend(parser, 4)) {
    const Term point = vec_pop(points);
    const Term value = model_get(parser->model, point);
    if (value && value != otherwise)
      body = term_make(terms, OP_ITE, term_sort(terms, value), 0, 3,
                       (Term[]){at_point(terms, point, &tests), value, body});
  }
  const bool whole = !points.size && (!session->budget.stopped || fail_interrupted(parser));
  vec_free(points);
  vec_free(tests);
  return whole ? keep_term(session, body) : NULL;
}

static bool print_row(Parser *parser, Text *text, Term point, Term value) {
  bool printed = true;
  text_add(text, "  ");
  for (uint32_t i = 0; printed && i < term_arity(parser->terms, point); i++) {
    printed = print_term(parser, text, term_arg(parser->terms, point, i));
    text_add_char(text, ' ');
  }
  text_add(text, "-> ");
  printed = printed && print_term(parser, text, value);
  text_add_char(text, '\n');
  return printed;
}

/* A line for each point that was set, and one for the default. */
static const char *keep_table(Decorum *session, Symbol function) {
  Parser *parser = &session->parser;
  Text *text = &session->text;
  IdVec points = {0};
  model_points(parser->model, function, &points);
  text->size = 0;
  text_add(text, "{\n");
  bool printed = true;
  for (uint32_t i = 0; printed && i < points.size; i++) {
    const Term value = model_get(parser->model, points.data[i]);
    printed = value ? print_row(parser, text, points.data[i], value) : parser_spend(parser, 1);
  }
  vec_free(points);
  text_add(text, "  else -> ");
  printed = printed && print_term(parser, text, model_otherwise(parser->model, function));
  text_add(text, "\n}");
  return printed ? keep_text(session) : NULL;
}

typedef const char *FunctionKeeper(Decorum *session, Symbol function);

/* A candidate may define a constant by a formula that it cannot evaluate. */
static bool is_left_open(Decorum *session, const Binding *binding) {
  return session->outcome.check.candidate &&
         !symbol_info(session->parser.terms, binding->symbol)->arity &&
         !model_evaluate(session->parser.model, binding->term) && !session->budget.stopped;
}

static bool keep_entry(Decorum *session, const Binding *binding, FunctionKeeper *keep,
                       DecorumEntry *entry) {
  const SymbolInfo info = *symbol_info(session->parser.terms, binding->symbol);
  DecorumParameter *parameters = KEEP_ARRAY(session, DecorumParameter, info.arity);
  for (uint32_t i = 0; i < info.arity; i++) {
    const Term parameter =
        term_make(session->parser.terms, OP_PARAMETER, info.domain[i], i, 0, NULL);
    parameters[i] =
        (DecorumParameter){keep_term(session, parameter), keep_sort(session, info.domain[i])};
    if (!parameters[i].name || !parameters[i].sort)
      return false;
  }
  *entry = (DecorumEntry){info.name, parameters, info.arity, keep_sort(session, info.range), NULL};
  if (entry->sort)
    entry->value =
        info.arity ? keep(session, binding->symbol) : keep_value(session, binding->term, 0);
  return entry->value;
}

static bool keep_universe(Decorum *session, Sort sort, uint64_t size, DecorumUniverse *universe) {
  Parser *parser = &session->parser;
  const char **elements = KEEP_ARRAY(session, const char *, size);
  for (uint32_t i = 0; i < size; i++)
    if (!(elements[i] = keep_term(session, term_element(parser->terms, sort, i))))
      return false;
  *universe = (DecorumUniverse){keep_sort(session, sort), {elements, size}};
  return universe->sort;
}

static bool keep_model(Decorum *session, FunctionKeeper *keep, DecorumModel *model) {
  if (!begin_model_query(session))
    return false;
  const Scope *scope = session->stack.scope;
  DecorumEntry *entries = KEEP_ARRAY(session, DecorumEntry, scope->bindings.size);
  DecorumUniverse *universes = KEEP_ARRAY(session, DecorumUniverse, scope->sorts.size);
  *model = (DecorumModel){
      .entries = entries, .universes = universes, .candidate = session->outcome.check.candidate};
  for (uint32_t i = scope->built_in; i < scope->bindings.size; i++) {
    const Binding *binding = scope_binding(scope, i);
    if (binding->kind == BINDING_FUNCTION &&
        symbol_info(scope->terms, binding->symbol)->kind == SYMBOL_DECLARED &&
        !is_left_open(session, binding) &&
        !keep_entry(session, binding, keep, &entries[model->entry_count++]))
      return false;
  }
  vec_each (sort, scope->sorts) {
    const uint64_t size = domain_size(model_domains(session->parser.model), *sort);
    if (size <= DECORUM_LARGEST_UNIVERSE && scope_has_sort(scope, *sort) &&
        !keep_universe(session, *sort, size, &universes[model->universe_count++]))
      return false;
  }
  return true;
}

bool query_model(Decorum *session, DecorumModel *model) {
  return keep_model(session, keep_function, model);
}

bool query_model_tables(Decorum *session, DecorumModel *model) {
  return keep_model(session, keep_table, model);
}

/* Leaves out the assumptions about abstract values. Frees the positions. */
static DecorumTexts keep_assumptions(Decorum *session, IdVec *positions) {
  const Assumptions *assumptions = &session->outcome.assumptions;
  const char **items = KEEP_ARRAY(session, const char *, positions->size);
  size_t count = 0;
  ids_sort(positions->data, positions->size);
  vec_each (position, *positions)
    if (*position < assumptions->texts.size)
      items[count++] = assumptions->source.data + assumptions->texts.data[*position];
  vec_free(*positions);
  return (DecorumTexts){items, count};
}

bool query_core(Decorum *session, bool minimal, DecorumCore *core) {
  if (!require_answer(session, DECORUM_UNSAT, "unsat core"))
    return false;
  const Stack *stack = &session->stack;
  IdVec assertions = {0};
  IdVec positions = {0};
  const bool finished = solver_core(stack->solver, minimal, &assertions, &positions);
  const char **names = KEEP_ARRAY(session, const char *, assertions.size);
  ids_sort(assertions.data, assertions.size);
  for (uint32_t i = 0; i < assertions.size; i++)
    names[i] = scope_text(stack->scope, stack->assertions.data[assertions.data[i]].label);
  *core = (DecorumCore){
      {names, assertions.size}, keep_assumptions(session, &positions), minimal && finished};
  vec_free(assertions);
  return session->budget.stopped != STOP_CANCELLED || fail_interrupted(&session->parser);
}

bool query_failed_assumptions(Decorum *session, DecorumTexts *texts) {
  if (!require_answer(session, DECORUM_UNSAT, "unsat core"))
    return false;
  IdVec positions = {0};
  solver_failed_assumptions(session->stack.solver, &positions);
  *texts = keep_assumptions(session, &positions);
  return true;
}
