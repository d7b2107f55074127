#include "clients/batch/task/escape.h"

#include "protocol/utf8.h"

#include <stdio.h>

typedef struct Character {
  uint32_t code;
  size_t length;
  bool valid; /* otherwise `code` is one stray byte */
} Character;

static Character first_character(Span text) {
  const unsigned char *at = (const unsigned char *)text.data;
  const size_t length = *at < 0x80 ? 1 : utf8_sequence_length(at, at + text.size);
  if (length <= 1)
    return (Character){*at, 1, length == 1};
  uint32_t code = *at & (0x7FU >> length);
  for (size_t i = 1; i < length; i++)
    code = code << 6 | (at[i] & 0x3FU);
  return (Character){code, length, true};
}

static bool is_harmful(uint32_t code) {
  const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
  const bool layout = code == 0x61C || code == 0x200E || code == 0x200F ||
                      (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return control || layout || code == 0xFFFE || code == 0xFFFF;
}

typedef enum Style { STYLE_LINE, STYLE_LINES, STYLE_JSON } Style;

static void escape(Buffer *output, Span text, Style style) {
  while (text.size) {
    const Character next = first_character(text);
    if ((next.valid && !is_harmful(next.code)) || (style == STYLE_LINES && next.code == '\n'))
      buffer_append(output, text.data, next.length);
    else if (next.length == 1 && style != STYLE_JSON)
      buffer_format(output, "\\x%02x", next.code);
    else
      buffer_format(output, "\\u%04x", next.code);
    text = span_from(text, next.length);
  }
}

void escape_line(Buffer *output, Span text) {
  escape(output, text, STYLE_LINE);
}

void escape_lines(Buffer *output, Span text) {
  escape(output, text, STYLE_LINES);
}

void escape_json(Buffer *output, Span json) {
  escape(output, json, STYLE_JSON);
}

bool is_utf8(Span text) {
  while (text.size) {
    const Character next = first_character(text);
    if (!next.valid)
      return false;
    text = span_from(text, next.length);
  }
  return true;
}

void complain(const char *program, const char *format, ...) {
  Buffer raw = {0};
  Buffer safe = {0};
  va_list arguments;
  va_start(arguments, format);
  buffer_format_list(&raw, format, arguments);
  va_end(arguments);
  escape_line(&safe, buffer_span(&raw));
  fprintf(stderr, "%s: %s\n", program, buffer_string(&safe));
  buffer_free(&raw);
  buffer_free(&safe);
}
