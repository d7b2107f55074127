/* set-option, get-option, set-info and set-logic. */
#include "smtlib/command/session.h"

#include <strings.h>

enum { REGULAR_CHANNEL, DIAGNOSTIC_CHANNEL, NO_CHANNEL };

/* A keyword names an option of the table, a channel, :produce-proofs, or nothing. */
typedef struct Keyword {
  const OptionInfo *option;
  bool foreign; /* the option is named as another solver does, and takes that one's values */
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

static bool next_keyword(Parser *parser, Keyword *keyword) {
  const Input *input = parser->input;
  *keyword = (Keyword){.channel = NO_CHANNEL};
  if (next_token(parser) != TOKEN_KEYWORD)
    return fail_expected(parser, "a keyword");
  const char *name = input->token + 1;
  const size_t length = token_length(parser) - 1;
  keyword->option = option_by_exact_name(name, length);
  keyword->foreign = !keyword->option || parser->dialect || lexer_spells(input, ":dialect");
  if (!keyword->option)
    keyword->option = (parser->dialect ? option_by_any_name : option_by_z3_name)(name, length);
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

/* Another solver's clients send many options that tune its search, and expect no reply. */
static bool ignore_option(Decorum *session) {
  session->event.effect = DECORUM_EFFECT_NONE;
  return session->parser.dialect || unsupported(session);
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
  const char *name = string_content(session);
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

static bool is_option(const OptionInfo *option, size_t offset) {
  return option->offset == offset;
}

static void set_with_consequences(Options *options, bool *chose_mbqi, const OptionInfo *option,
                                  uint32_t value) {
  option_set(options, option, value);
  *chose_mbqi |= is_option(option, offsetof(Options, quantifier_mbqi));
  if (is_option(option, offsetof(Options, auto_config)) && !*chose_mbqi)
    options->quantifier_mbqi = options->auto_config;
  if (is_option(option, offsetof(Options, smtlib2_compliant)) && options->dialect == DIALECT_Z3)
    options->print_success |= value;
}

void options_adopt(Decorum *session, const Options *options) {
  session->options = *options;
  session->parser.labels_persist = options->global_declarations;
  session->parser.dialect = (Dialect)options->dialect;
}

static bool apply_option(Decorum *session, const OptionInfo *option, uint32_t value) {
  Parser *parser = &session->parser;
  Options options = session->options;
  set_with_consequences(&options, &session->chose_mbqi, option, value);
  if (options.global_declarations != parser->labels_persist &&
      parser->scope->bindings.size > parser->scope->built_in)
    return fail_state(parser, ":global-declarations must be set before any declaration");
  solver_expect_cores(session->stack.solver, options.produce_unsat_cores);
  options_adopt(session, &options);
  return true;
}

/* Z3's thresholds are decimals, and have no upper end. Costs are whole, so a fraction adds none. */
static bool is_threshold(const OptionInfo *option) {
  return is_option(option, offsetof(Options, quantifier_eager_cost)) ||
         is_option(option, offsetof(Options, quantifier_lazy_cost));
}

static bool parse_value(const OptionInfo *option, const char *text, uint32_t *value) {
  static const char *const dialects[] = {
      [DIALECT_DECORUM] = "decorum", [DIALECT_Z3] = "z3", [DIALECT_CVC5] = "cvc5"};
  static const char decimal_digits[] = "0123456789";
  if (option->is_switch) {
    *value = !strcasecmp(text, "true") || !strcmp(text, "1");
    return *value || !strcasecmp(text, "false") || !strcmp(text, "0");
  }
  for (*value = 0; *value < COUNT_OF(dialects); ++*value)
    if (is_option(option, offsetof(Options, dialect)) && !strcmp(text, dialects[*value]))
      return true;
  unsigned long long number = strtoull(text, NULL, 10);
  const size_t digits = strspn(text, decimal_digits);
  const char *rest = text + digits;
  if (is_threshold(option)) {
    number = MIN(number, (unsigned long long)option->most);
    rest += *rest == '.' ? 1 + strspn(rest + 1, decimal_digits) : 0;
  }
  *value = (uint32_t)number;
  return digits && !*rest && option->least <= number && number <= option->most;
}

static bool fail_value(Parser *parser, const OptionInfo *option, uint32_t offset) {
  return option->is_switch ? fail_at(parser, offset, "expected true or false")
                           : fail_range(parser, option, offset);
}

/* It may stand in bars or quotes. In Decorum's own dialect, one that does not fit is `unsupported`
 * like an unknown name, and so fails no script that was written for another solver. */
static bool next_foreign_value(Decorum *session, const OptionInfo *option) {
  Parser *parser = &session->parser;
  const Token token = next_token(parser);
  const uint32_t offset = token_offset(parser);
  const size_t marks = token == TOKEN_QUOTED || token == TOKEN_STRING;
  uint32_t value = 0;
  session->text.size = 0;
  text_append(&session->text, parser->input->token + marks, token_length(parser) - 2 * marks);
  if (parse_value(option, text_string(&session->text), &value))
    return next_close(parser) && apply_option(session, option, value);
  if (parser->dialect)
    return fail_value(parser, option, offset);
  return (token == TOKEN_CLOSE || (read_skipped(parser) && next_close(parser))) &&
         unsupported(session);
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
    return next_ignored_value(parser) && ignore_option(session);
  if (keyword.foreign)
    return next_foreign_value(session, keyword.option);
  return next_value(parser, keyword.option, &value) && next_close(parser) &&
         apply_option(session, keyword.option, value);
}

bool option_assign(Decorum *session, const char *name, const char *text) {
  name += *name == ':';
  const OptionInfo *option = option_by_any_name(name, strlen(name));
  uint32_t value = 0;
  if (!option)
    return fail_at(&session->parser, 0, "there is no such option");
  if (!parse_value(option, text, &value))
    return fail_value(&session->parser, option, 0);
  if (!apply_option(session, option, value))
    return false;
  set_with_consequences(&session->host_options, &session->host_chose_mbqi, option, value);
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
