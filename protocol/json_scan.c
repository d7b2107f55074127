#include "protocol/json_scan.h"

#include "protocol/utf8.h"

#include <ctype.h>

typedef struct Scanner {
  const unsigned char *at;
  const unsigned char *end;
  size_t values; /* passed so far */
} Scanner;

static Scanner scanner_of(Span text) {
  const unsigned char *start = (const unsigned char *)(text.size ? text.data : "");
  return (Scanner){start, start + text.size, 0};
}

static Span span_between(const unsigned char *start, const unsigned char *end) {
  return (Span){(const char *)start, (size_t)(end - start)};
}

static int peek(const Scanner *scanner) {
  return scanner->at < scanner->end ? *scanner->at : -1;
}

static bool take(Scanner *scanner, int byte) {
  if (peek(scanner) != byte)
    return false;
  scanner->at++;
  return true;
}

static void skip_space(Scanner *scanner) {
  for (int c = peek(scanner); c == ' ' || c == '\n' || c == '\r' || c == '\t'; c = peek(scanner))
    scanner->at++;
}

static bool take_word(Scanner *scanner, const char *word) {
  if (!span_starts_with(span_between(scanner->at, scanner->end), span_of(word)))
    return false;
  scanner->at += strlen(word);
  return true;
}

static bool take_digits(Scanner *scanner) {
  const unsigned char *start = scanner->at;
  while (peek(scanner) >= '0' && peek(scanner) <= '9')
    scanner->at++;
  return scanner->at > start;
}

static bool take_number(Scanner *scanner) {
  take(scanner, '-');
  if (!take(scanner, '0') && !take_digits(scanner))
    return false;
  if (take(scanner, '.') && !take_digits(scanner))
    return false;
  if (!take(scanner, 'e') && !take(scanner, 'E'))
    return true;
  if (!take(scanner, '+'))
    take(scanner, '-');
  return take_digits(scanner);
}

/* After the backslash. */
static bool take_escape(Scanner *scanner) {
  if (take(scanner, 'u')) {
    for (int i = 0; i < 4; i++, scanner->at++)
      if (!isxdigit(peek(scanner)))
        return false;
    return true;
  }
  if (peek(scanner) <= 0 || !strchr("\"\\/bfnrt", peek(scanner)))
    return false;
  scanner->at++;
  return true;
}

/* After the opening quote. */
static const char *check_string(Scanner *scanner) {
  for (;;) {
    const unsigned char *at = scanner->at;
    while (at < scanner->end && *at >= 0x20 && *at < 0x80 && *at != '"' && *at != '\\')
      at++;
    scanner->at = at;
    if (at == scanner->end)
      return "a string is not closed";
    if (take(scanner, '"'))
      return NULL;
    if (*at < 0x20)
      return "a string holds a control character that is not escaped";
    if (take(scanner, '\\')) {
      if (!take_escape(scanner))
        return "a string holds a bad escape";
      continue;
    }
    const size_t length = utf8_sequence_length(at, scanner->end);
    if (!length)
      return "a string is not UTF-8";
    scanner->at += length;
  }
}

static const char *check_name(Scanner *scanner) {
  skip_space(scanner);
  if (!take(scanner, '"'))
    return "expected a member's name";
  const char *fault = check_string(scanner);
  if (fault)
    return fault;
  skip_space(scanner);
  return take(scanner, ':') ? NULL : "expected a colon";
}

static const char *check_scalar(Scanner *scanner) {
  if (take(scanner, '"'))
    return check_string(scanner);
  if (take_word(scanner, "true") || take_word(scanner, "false") || take_word(scanner, "null"))
    return NULL;
  return take_number(scanner) ? NULL : "expected a value";
}

static const char *check_value(Scanner *scanner) {
  char closers[JSON_MAX_DEPTH];
  size_t depth = 0;
  for (;;) {
    const char *fault = depth && closers[depth - 1] == '}' ? check_name(scanner) : NULL;
    if (fault)
      return fault;
    skip_space(scanner);
    scanner->values++;
    if (peek(scanner) == '[' || peek(scanner) == '{') {
      if (depth == JSON_MAX_DEPTH)
        return "values are nested too deeply";
      closers[depth++] = *scanner->at++ == '[' ? ']' : '}';
      skip_space(scanner);
      if (peek(scanner) != closers[depth - 1])
        continue;
    } else {
      fault = check_scalar(scanner);
      if (fault)
        return fault;
    }
    for (; depth; depth--) {
      skip_space(scanner);
      if (!take(scanner, closers[depth - 1]))
        break;
    }
    if (!depth)
      return NULL;
    if (!take(scanner, ','))
      return "expected a comma or a closing bracket";
  }
}

const char *json_check(Span text, size_t *offset) {
  Scanner scanner = scanner_of(text);
  const char *fault = check_value(&scanner);
  if (!fault) {
    skip_space(&scanner);
    fault = scanner.at < scanner.end ? "text follows the message" : NULL;
  }
  *offset = text.size - (size_t)(scanner.end - scanner.at);
  return fault;
}

size_t json_count_values(Span text) {
  Scanner scanner = scanner_of(text);
  check_value(&scanner);
  return scanner.values;
}

bool json_has_more_values(Span text, size_t limit) {
  return text.size / 2 >= limit && json_count_values(text) > limit;
}

Span json_trim(Span text) {
  Scanner scanner = scanner_of(text);
  skip_space(&scanner);
  return span_between(scanner.at, scanner.end);
}

/* Takes a value and the white space on both sides of it. */
static Span take_value(Scanner *scanner) {
  skip_space(scanner);
  const unsigned char *start = scanner->at;
  check_value(scanner);
  const Span value = span_between(start, scanner->at);
  skip_space(scanner);
  return value;
}

bool json_next_element(Span *rest, Span *element) {
  Scanner scanner = scanner_of(*rest);
  if (!take(&scanner, '[') && !take(&scanner, ','))
    return false;
  skip_space(&scanner);
  if (peek(&scanner) == ']')
    return false;
  *element = take_value(&scanner);
  *rest = span_between(scanner.at, scanner.end);
  return true;
}

Span json_member(Span object, const char *name) {
  Scanner scanner = scanner_of(object);
  for (bool more = take(&scanner, '{'); more; more = take(&scanner, ',')) {
    const Span quoted = take_value(&scanner);
    if (!take(&scanner, ':'))
      break;
    const Span value = take_value(&scanner);
    if (span_equal((Span){quoted.data + 1, quoted.size - 2}, span_of(name)))
      return value;
  }
  return (Span){0};
}

bool json_has_escaped_nul(Span text) {
  while (text.size) {
    const char *escape = memchr(text.data, '\\', text.size);
    if (!escape)
      break;
    text = span_from(text, (size_t)(escape - text.data));
    if (text.data[1] == 'u' && span_starts_with(text, span_of("\\u0000")))
      return true;
    text = span_from(text, 2);
  }
  return false;
}
