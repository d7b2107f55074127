/* set-option, get-option, set-info and set-logic. */
#include "smtlib/command/session.h"

enum { REGULAR_CHANNEL, DIAGNOSTIC_CHANNEL, NO_CHANNEL };

/* What other solvers, and earlier versions of the standard, call an option. */
static const char *const aliases[][2] = {
    {"global-decls", "global-declarations"},
    {"interactive-mode", "produce-assertions"},
    {"smt.core.minimize", "minimal-unsat-cores"},
    {"tlimit-per", "timeout"},
};

/* A keyword names an option of the table, a channel, :produce-proofs, or nothing. */
typedef struct Keyword {
  const OptionInfo *option;
  int channel;
  bool proofs;
} Keyword;

static void close_output(Channels *channels) {
  if (channels->output && channels->output != stderr)
    (void)fclose(channels->output);
  channels->output = NULL;
}

void channels_free(Channels *channels) {
  close_output(channels);
  free(channels->names[REGULAR_CHANNEL]);
  free(channels->names[DIAGNOSTIC_CHANNEL]);
  *channels = (Channels){0};
}

static const OptionInfo *find_option(const char *name, size_t length) {
  for (size_t i = 0; i < COUNT_OF(aliases); i++)
    if (strlen(aliases[i][0]) == length && !memcmp(aliases[i][0], name, length))
      return option_named(aliases[i][1], strlen(aliases[i][1]));
  return option_named(name, length);
}

static bool next_keyword(Parser *parser, Keyword *keyword) {
  const Input *input = parser->input;
  *keyword = (Keyword){.channel = NO_CHANNEL};
  if (next_token(parser) != TOKEN_KEYWORD)
    return fail_expected(parser, "a keyword");
  keyword->option = find_option(input->token + 1, (size_t)(input->cursor - input->token - 1));
  keyword->proofs = lexer_spells(input, ":produce-proofs");
  if (lexer_spells(input, ":regular-output-channel"))
    keyword->channel = REGULAR_CHANNEL;
  if (lexer_spells(input, ":diagnostic-output-channel"))
    keyword->channel = DIAGNOSTIC_CHANNEL;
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
  close_output(&session->channels);
  session->channels.output = file;
  return true;
}

/* Nothing is ever written to the diagnostic channel, so it is never opened. */
static bool next_channel(Decorum *session, int channel) {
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
  if (channel == REGULAR_CHANNEL) {
    if (!session->settings.allow_files && strcmp(name, "stdout") != 0)
      return unsupported(session);
    if (!set_output(session, name))
      return false;
  }
  free(session->channels.names[channel]);
  session->channels.names[channel] = memory_copy_string(name);
  return true;
}

static bool next_truth(Parser *parser, uint32_t *value) {
  next_token(parser);
  *value = at_word(parser, NAME_TRUE);
  return *value || at_word(parser, NAME_FALSE) || fail_expected(parser, "true or false");
}

static bool fail_range(Parser *parser, const OptionInfo *option, uint32_t offset) {
  return fail_at(parser, offset, "expected a value from %u to %u", option->least, option->most);
}

static bool next_value(Parser *parser, const OptionInfo *option, uint32_t *value) {
  if (option->is_switch)
    return next_truth(parser, value);
  next_token(parser);
  return read_index(parser, value) && ((option->least <= *value && *value <= option->most) ||
                                       fail_range(parser, option, token_offset(parser)));
}

static bool apply_option(Decorum *session, const OptionInfo *option, uint32_t value) {
  Parser *parser = &session->parser;
  Options options = session->options;
  option_set(&options, option, value);
  if (options.global_declarations != parser->labels_persist &&
      parser->scope->bindings.size > parser->scope->built_in)
    return fail_state(parser, ":global-declarations must be set before any declaration");
  parser->labels_persist = options.global_declarations;
  solver_expect_cores(session->stack.solver, options.produce_unsat_cores);
  session->options = options;
  return true;
}

bool command_set_option(Decorum *session) {
  Parser *parser = &session->parser;
  Keyword keyword;
  uint32_t value = 0;
  session->event.effect = DECORUM_EFFECT_GLOBAL;
  if (!next_keyword(parser, &keyword))
    return false;
  if (keyword.channel != NO_CHANNEL)
    return next_channel(session, keyword.channel);
  if (keyword.proofs)
    return next_truth(parser, &value) && next_close(parser) && (!value || unsupported(session));
  if (!keyword.option)
    return next_ignored_value(parser) && unsupported(session);
  return next_value(parser, keyword.option, &value) && next_close(parser) &&
         apply_option(session, keyword.option, value);
}

static bool parse_value(Parser *parser, const OptionInfo *option, const char *text,
                        uint32_t *value) {
  if (option->is_switch) {
    *value = !strcmp(text, "true") || !strcmp(text, "1");
    return *value || !strcmp(text, "false") || !strcmp(text, "0") ||
           fail_at(parser, 0, "expected true or false");
  }
  const unsigned long long number = strtoull(text, NULL, 10);
  *value = (uint32_t)number;
  const bool digits = *text && !text[strspn(text, "0123456789")];
  return (digits && option->least <= number && number <= option->most) ||
         fail_range(parser, option, 0);
}

bool option_assign(Decorum *session, const char *name, const char *text) {
  name += *name == ':';
  const OptionInfo *option = find_option(name, strlen(name));
  uint32_t value = 0;
  if (!option)
    return fail_at(&session->parser, 0, "there is no such option");
  if (!parse_value(&session->parser, option, text, &value) || !apply_option(session, option, value))
    return false;
  option_set(&session->host_options, option, value);
  return true;
}

bool command_get_option(Decorum *session) {
  static const char *const default_channels[] = {"stdout", "stderr"};
  Keyword keyword;
  if (!next_keyword(&session->parser, &keyword) || !next_close(&session->parser))
    return false;
  const uint32_t value = keyword.option ? option_get(&session->options, keyword.option) : 0;
  if (keyword.channel != NO_CHANNEL) {
    const char *name = session->channels.names[keyword.channel];
    print_string(&session->output, name ? name : default_channels[keyword.channel]);
  } else if (keyword.proofs || (keyword.option && keyword.option->is_switch)) {
    text_add(&session->output, value ? "true" : "false");
  } else if (keyword.option) {
    text_add_number(&session->output, value);
  } else {
    return unsupported(session);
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
