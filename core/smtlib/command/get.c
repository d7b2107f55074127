/* The commands that print values, assertions and cores. */
#include "smtlib/command/session.h"

#include <inttypes.h>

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
    separate(output, parser->dialect == DIALECT_CVC5 ? " " : "\n ");
    text_add_char(output, '(');
    lexer_append_tidy(output, input->command + start, input_offset(input, input->cursor) - start);
    finish_pair(output, value);
  }
  text_add(output, ")\n");
  return next_close(parser);
}

/* Z3's form for one value. Its attributes, such as :completion, ask for nothing more. */
bool command_eval(Decorum *session) {
  Parser *parser = &session->parser;
  if (!begin_model_query(session))
    return false;
  next_token(parser);
  const char *value = read_value(session);
  if (!value)
    return false;
  while (next_token(parser) == TOKEN_KEYWORD) {
    next_token(parser);
    if (!read_skipped(parser))
      return false;
  }
  text_add(&session->output, value);
  text_add_char(&session->output, '\n');
  return parser->token == TOKEN_CLOSE || fail_expected(parser, ")");
}

/* Never an error about the state: Boogie 2.4 would take that to mean that all is verified. */
bool command_labels(Decorum *session) {
  if (!next_close(&session->parser))
    return false;
  const Terms *terms = session->parser.terms;
  IdVec labels = {0};
  if (has_model(session))
    solver_labels(session->stack.solver, &labels);
  text_add(&session->output, "(labels");
  vec_each (label, labels) {
    text_add_char(&session->output, ' ');
    print_symbol(&session->output, symbol_info(terms, *label)->name);
  }
  vec_free(labels);
  text_add(&session->output, ")\n");
  return true;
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

/* The standard's core holds names alone. Z3's has the assumptions too, and a script without names
 * can only be asking about those. */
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
  if (session->parser.dialect == DIALECT_Z3 || !has_named_assertion(&session->stack))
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
  if (parser->dialect == DIALECT_Z3 && !session->options.smtlib2_compliant) {
    const char *content = string_content(session);
    text_append_utf8(&session->output, content, session->text.size);
  } else {
    text_append_utf8(&session->output, parser->input->token, token_length(parser));
  }
  text_add_char(&session->output, '\n');
  return next_close(parser);
}
