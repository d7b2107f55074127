/* Users' theories: checking them, and putting them at the bottom of each new stack. */
#include "combine/plan.h"
#include "smtlib/command/session.h"
#include "term/user_theories.h"

static bool is_name(const char *name) {
  return name && *name && !strchr(name, '|');
}

static const char *sort_fault(const DecorumTheory *theory, const DecorumTheorySort *sort) {
  if (theory_sort_named(theory, sort->name) != sort)
    return "lists a sort twice";
  if (sort->property > DECORUM_SHINY)
    return "has an unknown property";
  if (sort->most && sort->property != DECORUM_ARBITRARY)
    return "bounds a sort from above, so it is neither smooth nor stably infinite";
  return sort->most && sort->least > sort->most ? "allows a sort no size" : NULL;
}

static bool is_well_sorted(const DecorumTheory *theory, const DecorumTheorySymbol *symbol) {
  for (uint32_t i = 0; i < symbol->arity; i++)
    if (!symbol->domain || symbol->domain[i] >= theory->sort_count)
      return false;
  return symbol->range < theory->sort_count || symbol->range == DECORUM_BOOL;
}

static const char *theory_fault(const DecorumTheory *theory) {
  if (!theory->sort_count || !theory->sorts)
    return "has no sort";
  if (theory->symbol_count && (!theory->symbols || !theory->decide || !theory->evaluate))
    return "needs its symbols, decide and evaluate";
  for (uint32_t i = 0; i < theory->sort_count; i++)
    if (!is_name(theory->sorts[i].name))
      return "has a sort without a name, or with a bar in it";
  for (uint32_t i = 0; i < theory->sort_count; i++)
    if (sort_fault(theory, &theory->sorts[i]))
      return sort_fault(theory, &theory->sorts[i]);
  for (uint32_t i = 0; i < theory->symbol_count; i++) {
    if (!is_name(theory->symbols[i].name))
      return "has a symbol without a name, or with a bar in it";
    if (!is_well_sorted(theory, &theory->symbols[i]))
      return "has a symbol over a sort that it does not list";
  }
  return NULL;
}

static Name intern(Parser *parser, const char *text) {
  parser->scratch.size = 0;
  text_append_utf8(&parser->scratch, text, strlen(text));
  return names_intern(&parser->scope->names, text_string(&parser->scratch), parser->scratch.size);
}

static const char *show(Parser *parser, const char *text) {
  return show_name(parser, intern(parser, text));
}

static bool fail_plan(Decorum *session, const char *sort) {
  Parser *parser = &session->parser;
  Text *names = &session->text;
  names->size = 0;
  vec_each (theory, session->theories)
    if (theory_sort_named(*theory, sort))
      text_format(names, "%s%s", names->size ? ", " : "", show(parser, (*theory)->name));
  return fail_at(parser, 0,
                 "no method combines the theories %s on the sort %s: all but one must be polite, "
                 "or all stably infinite, or one must bound it and none be only stably infinite",
                 text_string(names), show(parser, sort));
}

static Sort install_sort(Parser *parser, const char *text) {
  Scope *scope = parser->scope;
  const Name name = intern(parser, text);
  const uint32_t binding = name_info(&scope->names, name)->sort;
  if (!binding)
    return declare_plain_sort(parser, name);
  const Shape body = scope_family(scope, scope_binding(scope, binding)->family)->body;
  if (binding >= scope->theory_sorts)
    return term_payload(scope->shapes, body);
  return fail_at(parser, 0, "the sort %s is built in", show_name(parser, name));
}

static Symbol new_symbol(Terms *terms, const char *name, const IdVec *domain, Sort range,
                         uint32_t theory, uint32_t position) {
  const Symbol symbol = symbol_new(terms, SYMBOL_USER, name, domain->size, domain->data, range);
  terms->symbols.data[symbol].constructor = theory;
  terms->symbols.data[symbol].position = position;
  return symbol;
}

static bool install_symbols(Parser *parser, const UserTheory *user, uint32_t number) {
  bool sound = true;
  for (uint32_t i = 0; sound && i < user->definition->symbol_count; i++) {
    const DecorumTheorySymbol *symbol = &user->definition->symbols[i];
    for (uint32_t j = 0; j < symbol->arity; j++)
      vec_push(parser->values, user->sorts[symbol->domain[j]]);
    const Sort range = symbol->range == DECORUM_BOOL ? SORT_BOOL : user->sorts[symbol->range];
    Binding binding = {.kind = BINDING_FUNCTION, .name = intern(parser, symbol->name)};
    binding.symbol = new_symbol(parser->terms, scope_text(parser->scope, binding.name),
                                &parser->values, range, number, i);
    binding.term = symbol->arity ? NO_TERM : term_apply(parser->terms, binding.symbol, NULL);
    vec_clear(parser->values);
    sound = declare_binding(parser, binding, 0);
  }
  return sound;
}

/* A pledge is named for the message that says why a check was incomplete. */
static void install_pledges(Decorum *session, UserTheory *user, uint32_t number) {
  Terms *terms = session->parser.terms;
  const DecorumTheory *theory = user->definition;
  user->first_pledge = terms->symbols.size;
  for (uint32_t i = 0; i < theory->sort_count; i++) {
    Sort sort = user->sorts[i];
    session->text.size = 0;
    text_format(&session->text, "%s in %s", theory->sorts[i].name, theory->name);
    new_symbol(
        terms,
        scope_text(session->parser.scope, intern(&session->parser, text_string(&session->text))),
        &(IdVec){&sort, 1, 1}, SORT_BOOL, number, theory->symbol_count + i);
  }
  for (uint32_t i = 0; i < theory->sort_count; i++) {
    const Sort sort = user->sorts[i];
    const Term some = term_witness(terms, term_element(terms, sort, 0), WITNESS_LITERAL, sort);
    const Term pledge = term_apply(terms, user->first_pledge + i, &some);
    vec_push(session->stack.assertions, (Assertion){.formula = pledge});
    solver_assert(session->stack.solver, pledge, false);
  }
}

static bool install_theory(Decorum *session, UserTheory *user, uint32_t number) {
  Parser *parser = &session->parser;
  const DecorumTheory *theory = session->theories.data[number];
  Sort *sorts = arena_allocate(&parser->terms->arena, theory->sort_count * sizeof *sorts);
  const char **methods =
      arena_allocate(&parser->terms->arena, theory->sort_count * sizeof *methods);
  *user = (UserTheory){.definition = theory, .sorts = sorts, .methods = methods};
  for (uint32_t i = 0; i < theory->sort_count; i++) {
    sorts[i] = install_sort(parser, theory->sorts[i].name);
    methods[i] = plan_method(session->theories.data, session->theories.size, number, i);
    if (!sorts[i])
      return false;
  }
  install_pledges(session, user, number);
  return install_symbols(parser, user, number);
}

bool theories_install(Decorum *session) {
  Stack *stack = &session->stack;
  Terms *terms = stack->scope->terms;
  const uint32_t count = session->theories.size;
  if (!count)
    return true;
  UserTheory *all = arena_allocate(&terms->arena, count * sizeof *all);
  terms->user_theories =
      arena_copy(&terms->arena, &(UserTheories){all, count}, sizeof(UserTheories));
  Budget *budget = session->parser.budget;
  session->parser.budget = &(Budget){0}; /* a stack without its theories would be a wrong one */
  bool sound = true;
  for (uint32_t i = 0; sound && i < count; i++)
    sound = install_theory(session, &all[i], i);
  session->parser.budget = budget;
  stack->scope->built_in = stack->scope->bindings.size;
  stack->pledges = stack->assertions.size;
  return sound;
}

static bool check_theories(Decorum *session, const DecorumTheory *theories, size_t count) {
  Parser *parser = &session->parser;
  const Stack *stack = &session->stack;
  if (stack->journal.scoped.size || stack->journal.global.size)
    return fail_state(parser, "theories must be added before any declaration, assertion or push");
  for (size_t i = 0; i < count; i++) {
    if (!is_name(theories[i].name))
      return fail_at(parser, 0, "a theory has no name, or a bar in it");
    if (theory_fault(&theories[i]))
      return fail_at(parser, 0, "the theory %s %s", show(parser, theories[i].name),
                     theory_fault(&theories[i]));
    vec_push(session->theories, &theories[i]);
  }
  const char *uncovered = plan_order(session->theories.data, session->theories.size);
  return !uncovered || fail_plan(session, uncovered);
}

bool theories_add(Decorum *session, const DecorumTheory *theories, size_t count) {
  TheoryList other = session->theories;
  session->theories = (TheoryList){0};
  vec_each (theory, other)
    vec_push(session->theories, *theory);
  const bool added = check_theories(session, theories, count) && stack_renew(session);
  if (!added)
    SWAP(TheoryList, session->theories, other);
  vec_free(other);
  return added;
}
