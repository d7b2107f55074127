/* set-option, get-option, set-info and set-logic. */
#include "smtlib/command/session.h"

typedef enum OptionType { TYPE_BOOL, TYPE_NUMERAL, TYPE_STRING } OptionType;

typedef struct OptionInfo {
  const char *keyword;
  OptionId id;
  OptionType type;
} OptionInfo;

static const OptionInfo option_table[] = {
    {":print-success", OPTION_PRINT_SUCCESS, TYPE_BOOL},
    {":global-declarations", OPTION_GLOBAL_DECLARATIONS, TYPE_BOOL},
    {":global-decls", OPTION_GLOBAL_DECLARATIONS, TYPE_BOOL},
    {":produce-models", OPTION_PRODUCE_MODELS, TYPE_BOOL},
    {":produce-assertions", OPTION_PRODUCE_ASSERTIONS, TYPE_BOOL},
    {":interactive-mode", OPTION_PRODUCE_ASSERTIONS, TYPE_BOOL},
    {":produce-assignments", OPTION_PRODUCE_ASSIGNMENTS, TYPE_BOOL},
    {":produce-unsat-cores", OPTION_PRODUCE_CORES, TYPE_BOOL},
    {":produce-unsat-assumptions", OPTION_PRODUCE_ASSUMPTIONS, TYPE_BOOL},
    {":produce-proofs", OPTION_PRODUCE_PROOFS, TYPE_BOOL},
    {":minimal-unsat-cores", OPTION_MINIMAL_CORES, TYPE_BOOL},
    {":smt.core.minimize", OPTION_MINIMAL_CORES, TYPE_BOOL},
    {":incremental", OPTION_INCREMENTAL, TYPE_BOOL},
    {":random-seed", OPTION_RANDOM_SEED, TYPE_NUMERAL},
    {":verbosity", OPTION_VERBOSITY, TYPE_NUMERAL},
    {":reproducible-resource-limit", OPTION_RESOURCE_LIMIT, TYPE_NUMERAL},
    {":timeout", OPTION_TIMEOUT, TYPE_NUMERAL},
    {":tlimit-per", OPTION_TIMEOUT, TYPE_NUMERAL},
    {":regular-output-channel", OPTION_REGULAR_CHANNEL, TYPE_STRING},
    {":diagnostic-output-channel", OPTION_DIAGNOSTIC_CHANNEL, TYPE_STRING},
};

static void close_output(Options *options) {
  if (options->output && options->output != stderr)
    (void)fclose(options->output);
  options->output = NULL;
}

void options_free(Options *options) {
  close_output(options);
  free(options->channels[0]);
  free(options->channels[1]);
  *options = (Options){0};
}

/* `option` is NULL for a keyword that is not in the table. */
static bool next_option(Parser *parser, const OptionInfo **option) {
  *option = NULL;
  if (next_token(parser) != TOKEN_KEYWORD)
    return fail_expected(parser, "a keyword");
  for (size_t i = 0; i < COUNT_OF(option_table); i++)
    if (lexer_spells(parser->input, option_table[i].keyword))
      *option = &option_table[i];
  return true;
}

static bool next_ignored_value(Parser *parser) {
  return next_token(parser) == TOKEN_CLOSE || (read_skipped(parser) && next_close(parser));
}

static bool unsupported(Decorum *session) {
  text_add(&session->output, "unsupported\n");
  session->event.effect = DECORUM_EFFECT_NONE;
  return true;
}

static bool set_output(Decorum *session, const char *name) {
  FILE *file = NULL;
  if (strcmp(name, "stdout") != 0) {
    file = strcmp(name, "stderr") ? fopen(name, "a") : stderr;
    if (!file)
      return fail_at(&session->parser, 0, "cannot open that file for writing");
  }
  close_output(&session->options);
  session->options.output = file;
  return true;
}

/* Nothing is ever written to the diagnostic channel, so it is never opened. */
static bool next_channel(Decorum *session, OptionId id) {
  Parser *parser = &session->parser;
  if (next_token(parser) != TOKEN_STRING)
    return fail_expected(parser, "a string");
  session->text.size = 0;
  for (const char *at = parser->input->token + 1; at + 1 < parser->input->cursor;
       at += 1 + (*at == '"'))
    text_add_char(&session->text, *at);
  const char *name = text_string(&session->text);
  if (!next_close(parser))
    return false;
  if (id == OPTION_REGULAR_CHANNEL) {
    if (!session->settings.allow_files && strcmp(name, "stdout") != 0)
      return unsupported(session);
    if (!set_output(session, name))
      return false;
  }
  char **channel = &session->options.channels[id - OPTION_REGULAR_CHANNEL];
  free(*channel);
  *channel = memory_copy_string(name);
  return true;
}

static bool next_value(Parser *parser, OptionType type, uint32_t *value) {
  next_token(parser);
  if (type == TYPE_NUMERAL)
    return read_index(parser, value);
  *value = at_word(parser, NAME_TRUE);
  return *value || at_word(parser, NAME_FALSE) || fail_expected(parser, "true or false");
}

bool command_set_option(Decorum *session) {
  Parser *parser = &session->parser;
  const OptionInfo *option = NULL;
  uint32_t value = 0;
  session->event.effect = DECORUM_EFFECT_GLOBAL;
  if (!next_option(parser, &option))
    return false;
  if (!option)
    return next_ignored_value(parser) && unsupported(session);
  if (option->type == TYPE_STRING)
    return next_channel(session, option->id);
  if (!next_value(parser, option->type, &value) || !next_close(parser))
    return false;
  if (option->id == OPTION_PRODUCE_PROOFS && value)
    return unsupported(session);
  if (option->id == OPTION_GLOBAL_DECLARATIONS) {
    if (value != parser->labels_persist && parser->scope->bindings.size > parser->scope->built_in)
      return fail_state(parser, "%s must be set before any declaration", option->keyword);
    parser->labels_persist = value;
  }
  if (option->id == OPTION_PRODUCE_CORES)
    solver_expect_cores(session->stack.solver, value);
  session->options.values[option->id] = value;
  return true;
}

bool command_get_option(Decorum *session) {
  static const char *const default_channels[] = {"stdout", "stderr"};
  const Options *options = &session->options;
  const OptionInfo *option = NULL;
  if (!next_option(&session->parser, &option) || !next_close(&session->parser))
    return false;
  if (!option)
    return unsupported(session);
  if (option->type == TYPE_STRING) {
    const size_t which = option->id - OPTION_REGULAR_CHANNEL;
    const char *name = options->channels[which];
    print_string(&session->output, name ? name : default_channels[which]);
  } else if (option->type == TYPE_NUMERAL) {
    text_add_number(&session->output, options->values[option->id]);
  } else {
    text_add(&session->output, options->values[option->id] ? "true" : "false");
  }
  text_add_char(&session->output, '\n');
  return true;
}

/* :rejected-assertion is how a journal records one. */
bool command_set_info(Decorum *session) {
  Parser *parser = &session->parser;
  if (next_token(parser) != TOKEN_KEYWORD)
    return fail_expected(parser, "a keyword");
  const bool rejects = lexer_spells(parser->input, ":rejected-assertion");
  if (!next_ignored_value(parser))
    return false;
  if (rejects)
    stack_reject(session);
  return true;
}

bool command_set_logic(Decorum *session) {
  session->event.effect = DECORUM_EFFECT_GLOBAL;
  return next_name(&session->parser) && next_close(&session->parser);
}
