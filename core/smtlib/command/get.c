/* The commands that only print. */
#include "smtlib/command/session.h"

#include <inttypes.h>

static void print_universe(Text *output, const DecorumUniverse *universe) {
  text_add(output, "  ; universe of ");
  text_append_printable(output, universe->sort, strlen(universe->sort));
  text_add_char(output, ':');
  for (size_t i = 0; i < universe->elements.count; i++) {
    const char *element = universe->elements.items[i];
    text_add_char(output, ' ');
    text_append_printable(output, element, strlen(element));
  }
  text_add_char(output, '\n');
}

static void print_entry(Text *output, const DecorumEntry *entry) {
  text_add(output, "  (define-fun ");
  print_symbol(output, entry->name);
  text_add(output, " (");
  for (size_t i = 0; i < entry->parameter_count; i++)
    text_format(output, "%s(%s %s)", i ? " " : "", entry->parameters[i].name,
                entry->parameters[i].sort);
  text_add(output, ") ");
  text_add(output, entry->sort);
  text_add_char(output, ' ');
  text_add(output, entry->value);
  text_add(output, ")\n");
}

bool command_get_model(Decorum *session) {
  DecorumModel model;
  if (!next_close(&session->parser) || !query_model(session, &model))
    return false;
  text_add(&session->output, "(\n");
  for (size_t i = 0; i < model.universe_count; i++)
    print_universe(&session->output, &model.universes[i]);
  for (size_t i = 0; i < model.entry_count; i++)
    print_entry(&session->output, &model.entries[i]);
  text_add(&session->output, ")\n");
  return true;
}

/* A response is one list, so anything after its first byte means that an item came before. */
static void separate(Text *output, const char *separator) {
  if (output->size > 1)
    text_add(output, separator);
}

static void finish_pair(Text *output, const char *value) {
  text_add_char(output, ' ');
  text_add(output, value);
  text_add_char(output, ')');
}

bool command_get_value(Decorum *session) {
  Parser *parser = &session->parser;
  const Input *input = parser->input;
  Text *output = &session->output;
  if (!next_open(parser) || !begin_model_query(session))
    return false;
  text_add_char(output, '(');
  while (next_token(parser) != TOKEN_CLOSE) {
    const uint32_t start = token_offset(parser);
    const char *value = read_value(session);
    if (!value)
      return false;
    separate(output, "\n ");
    text_add_char(output, '(');
    lexer_append_tidy(output, input->command + start, input_offset(input, input->cursor) - start);
    finish_pair(output, value);
  }
  text_add(output, ")\n");
  return next_close(parser);
}

bool command_get_assignment(Decorum *session) {
  const Scope *scope = session->stack.scope;
  Text *output = &session->output;
  if (!next_close(&session->parser) || !begin_model_query(session))
    return false;
  text_add_char(output, '(');
  for (uint32_t i = scope->built_in; i < scope->bindings.size; i++) {
    const Binding *binding = scope_binding(scope, i);
    if (binding->kind != BINDING_LABEL || term_sort(scope->terms, binding->term) != SORT_BOOL)
      continue;
    const char *value = keep_value(session, binding->term, 0);
    if (!value)
      return false;
    separate(output, " ");
    text_add_char(output, '(');
    print_symbol(output, scope_text(scope, binding->name));
    finish_pair(output, value);
  }
  text_add(output, ")\n");
  return true;
}

bool command_get_assertions(Decorum *session) {
  const Stack *stack = &session->stack;
  Text *output = &session->output;
  if (!next_close(&session->parser))
    return false;
  text_add_char(output, '(');
  for (uint32_t i = stack->pledges; i < stack->assertions.size; i++) {
    const Assertion *assertion = &stack->assertions.data[i];
    if (!parser_spend(&session->parser, 4 + assertion->length / 4))
      return false;
    separate(output, "\n ");
    lexer_append_tidy(output, stack->journal.scoped.data + assertion->text, assertion->length);
  }
  text_add(output, ")\n");
  return true;
}

static void print_assumptions(Text *output, DecorumTexts assumptions) {
  for (size_t i = 0; i < assumptions.count; i++) {
    separate(output, " ");
    lexer_append_tidy(output, assumptions.items[i], strlen(assumptions.items[i]));
  }
}

static bool has_named_assertion(const Stack *stack) {
  vec_each (assertion, stack->assertions)
    if (assertion->label)
      return true;
  return false;
}

/* The standard's core holds names alone. Where there are none, a script written for Z3 is asking
 * about its assumptions. */
bool command_get_unsat_core(Decorum *session) {
  Text *output = &session->output;
  DecorumCore core;
  if (!next_close(&session->parser) ||
      !query_core(session, session->options.minimal_unsat_cores, &core))
    return false;
  text_add_char(output, '(');
  for (size_t i = 0; i < core.names.count; i++) {
    separate(output, " ");
    print_symbol(output, core.names.items[i]);
  }
  if (!has_named_assertion(&session->stack))
    print_assumptions(output, core.assumptions);
  text_add(output, ")\n");
  return true;
}

bool command_get_unsat_assumptions(Decorum *session) {
  DecorumTexts assumptions;
  if (!next_close(&session->parser) || !query_failed_assumptions(session, &assumptions))
    return false;
  text_add_char(&session->output, '(');
  print_assumptions(&session->output, assumptions);
  text_add(&session->output, ")\n");
  return true;
}

bool command_get_min_cardinality(Decorum *session) {
  uint64_t cardinality = 0;
  if (!next_min_cardinality(session, TOKEN_CLOSE, &cardinality))
    return false;
  text_format(&session->output, "%" PRIu64 "\n", cardinality);
  return true;
}

bool command_echo(Decorum *session) {
  Parser *parser = &session->parser;
  if (next_token(parser) != TOKEN_STRING)
    return fail_expected(parser, "a string");
  text_append_utf8(&session->output, parser->input->token, token_length(parser));
  text_add_char(&session->output, '\n');
  return next_close(parser);
}

static bool print_reason(Decorum *session, bool detailed) {
  const DecorumCheck *check = &session->outcome.check;
  const char *reason = decorum_reason_name(check->reason);
  if (!require_answer(session, DECORUM_UNKNOWN, "reason for unknown"))
    return false;
  if (detailed) {
    text_add(&session->output, "(:reason-unknown-detail ");
    print_string(&session->output, check->detail ? check->detail : reason);
    text_add(&session->output, ")\n");
  } else {
    text_format(&session->output, "(:reason-unknown %s)\n", reason);
  }
  return true;
}

static void print_statistics(Text *output, const DecorumCheck *check) {
  const uint64_t microseconds = (uint64_t)(check->milliseconds * 1000);
  text_format(output, "(:milliseconds %" PRIu64 ".%03u", microseconds / 1000,
              (unsigned)(microseconds % 1000));
  for (size_t i = 0; i < check->counter_count; i++)
    text_format(output, "\n :%s %" PRIu64, check->counters[i].name, check->counters[i].value);
  text_add(output, ")\n");
}

static const char *fixed_info(const char *flag) {
  static const char *const responses[][2] = {
      {":name", "(:name \"Decorum\")\n"},
      {":version", "(:version \"" DECORUM_VERSION "\")\n"},
      {":authors", "(:authors \"The Decorum project\")\n"},
      {":error-behavior", "(:error-behavior continued-execution)\n"},
  };
  for (size_t i = 0; i < COUNT_OF(responses); i++)
    if (!strcmp(flag, responses[i][0]))
      return responses[i][1];
  return "unsupported\n";
}

bool command_get_info(Decorum *session) {
  Parser *parser = &session->parser;
  if (next_token(parser) != TOKEN_KEYWORD)
    return fail_expected(parser, "a keyword");
  const char *flag = scope_text(parser->scope, parser->name);
  if (!next_close(parser))
    return false;
  if (!strcmp(flag, ":reason-unknown") || !strcmp(flag, ":reason-unknown-detail"))
    return print_reason(session, flag[strlen(":reason-unknown")]);
  if (!strcmp(flag, ":combination")) {
    DecorumExplanation explanation;
    if (!query_explanation(session, &explanation))
      return false;
    print_explanation(&session->output, &explanation);
  } else if (!strcmp(flag, ":all-statistics")) {
    print_statistics(&session->output, &session->outcome.check);
  } else if (!strcmp(flag, ":assertion-stack-levels")) {
    text_format(&session->output, "(%s %u)\n", flag, session->stack.depth);
  } else {
    text_add(&session->output, fixed_info(flag));
  }
  return true;
}
