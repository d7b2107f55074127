#include "smtlib/parser.h"

#include "smtlib/print.h"

enum { SHOWN_LENGTH = 160 };

void parser_reset(Parser *parser) {
  unbind_locals(parser, 0);
  vec_clear(parser->frames);
  vec_clear(parser->values);
  vec_clear(parser->attributes);
  parser->sort_steps = 0;
  parser->binders = 0;
  parser->model = NULL;
  parser->implicit_from = NO_FAMILY;
  parser->failure.result = DECORUM_OK;
  if (parser->messages.chunk)
    arena_free(&parser->messages);
}

void parser_free(Parser *parser) {
  vec_free(parser->frames);
  vec_free(parser->spare_frames);
  vec_free(parser->attributes);
  vec_free(parser->values);
  vec_free(parser->locals);
  vec_free(parser->labels);
  permutation_free(&parser->shown);
  text_free(&parser->failure.cause);
  text_free(&parser->scratch);
  arena_free(&parser->messages);
}

Name parser_intern_quoted(Parser *parser) {
  Names *names = &parser->scope->names;
  const char *text = parser->input->token + 1;
  const size_t length = token_length(parser) - 2;
  if (is_plain_ascii(text, length))
    return names_intern(names, text, length);
  parser->scratch.size = 0;
  text_append_utf8(&parser->scratch, text, length);
  return names_intern(names, text_string(&parser->scratch), parser->scratch.size);
}

Token next_token(Parser *parser) {
  return next_token_inline(parser);
}

static Text *begin_failure(Parser *parser, DecorumResult result, uint32_t offset) {
  Failure *failure = &parser->failure;
  failure->result = result;
  failure->limit = NULL;
  failure->offset = offset;
  failure->cause.size = 0;
  return &failure->cause;
}

bool fail_at(Parser *parser, uint32_t offset, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  text_vformat(begin_failure(parser, DECORUM_BAD_INPUT, offset), format, arguments);
  va_end(arguments);
  return false;
}

bool fail_state(Parser *parser, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  text_vformat(begin_failure(parser, DECORUM_WRONG_STATE, 0), format, arguments);
  va_end(arguments);
  return false;
}

bool fail_limit(Parser *parser, uint32_t offset, const char *what, uint32_t limit,
                const char *flag) {
  text_format(begin_failure(parser, DECORUM_OVER_LIMIT, offset), "%s is over the limit of %u (%s)",
              what, limit, flag);
  parser->failure.limit = flag;
  return false;
}

bool fail_width(Parser *parser, uint32_t offset) {
  return fail_limit(parser, offset, "the bit-vector width", parser->settings->max_width,
                    "--max-width");
}

bool fail_expansion(Parser *parser, uint32_t offset) {
  return fail_limit(parser, offset, "the expansion of definitions", parser->settings->max_expansion,
                    "--max-expansion");
}

bool fail_interrupted(Parser *parser) {
  static const char *const causes[] = {
      [STOP_NONE] = "interrupted",     [STOP_TIMEOUT] = "out of time",
      [STOP_MEMOUT] = "out of memory", [STOP_CONFLICTS] = "out of conflicts",
      [STOP_WORK] = "out of work",     [STOP_CANCELLED] = "cancelled",
  };
  text_add(begin_failure(parser, DECORUM_INTERRUPTED, 0), causes[parser->budget->stopped]);
  return false;
}

static const char *show_bytes(Parser *parser, const char *bytes, size_t length) {
  size_t kept = MIN(length, (size_t)SHOWN_LENGTH);
  while (kept && kept < length && (bytes[kept] & 0xc0) == 0x80)
    kept--;
  Text text = {0};
  text_append_printable(&text, bytes, kept);
  if (kept < length)
    text_add(&text, "...");
  const char *shown = arena_copy_string(&parser->messages, text.data, text.size);
  text_free(&text);
  return shown;
}

const char *show_name(Parser *parser, Name name) {
  parser->scratch.size = 0;
  print_symbol(&parser->scratch, scope_text(parser->scope, name));
  return show_bytes(parser, parser->scratch.data, parser->scratch.size);
}

const char *show_sort(Parser *parser, Sort sort) {
  parser->scratch.size = 0;
  print_sort(&parser->scratch, parser->terms, sort, SHOWN_LENGTH);
  return show_bytes(parser, parser->scratch.data, parser->scratch.size);
}

bool fail_expected(Parser *parser, const char *what) {
  const char *text = parser->input->token;
  const uint32_t offset = token_offset(parser);
  uint32_t code = 0;
  switch (parser->token) {
  case TOKEN_END:
    if (parser->frames.size)
      return fail_at(parser, vec_top(parser->frames).offset, "this parenthesis is never closed");
    return fail_at(parser, offset, "expected %s, found the end of the input", what);
  case TOKEN_UNFINISHED:
    return fail_at(parser, offset, "this %s is never closed",
                   *text == '|' ? "quoted symbol" : "string");
  case TOKEN_INVALID:
    utf8_decode(text, token_length(parser), &code);
    if (code > ' ' && code <= '~')
      return fail_at(parser, offset, "the character %c is allowed only between bars", *text);
    return fail_at(parser, offset, "the character U+%04X is allowed only between bars", code);
  default:
    return fail_at(parser, offset, "expected %s, found %s", what,
                   show_bytes(parser, text, token_length(parser)));
  }
}

bool fail_unknown(Parser *parser, uint32_t offset, const char *what, Name name) {
  const char *text = scope_text(parser->scope, name);
  const char *feature = unsupported_feature(text);
  if (feature)
    return fail_at(parser, offset, "unsupported %s %s: Decorum has no %s", what,
                   show_bytes(parser, text, strlen(text)), feature);
  const char *spelling = usual_spelling(text);
  if (spelling)
    return fail_at(parser, offset, "unknown %s %s: did you mean %s?", what, show_name(parser, name),
                   spelling);
  return fail_at(parser, offset, "unknown %s %s", what, show_name(parser, name));
}

bool read_skipped(Parser *parser) {
  if (parser->token == TOKEN_CLOSE || parser->token == TOKEN_INVALID ||
      parser->token == TOKEN_UNFINISHED)
    return fail_expected(parser, "a value");
  if (lexer_skip(parser->input, parser->token))
    return true;
  parser->token = TOKEN_END;
  return fail_expected(parser, ")");
}
