/* Numbers. Those that fit into a machine word never reach GMP. */
#include "smtlib/parser.h"
#include "term/bitvec_constant.h"
#include "term/numeral.h"

enum { WORD_DIGITS = 18 };

static size_t count_digits(const char *text, size_t length) {
  size_t count = 0;
  while (count < length && text[count] >= '0' && text[count] <= '9')
    count++;
  return count;
}

static uint64_t small_number(const char *digits, size_t length) {
  uint64_t value = 0;
  for (size_t i = 0; i < length; i++)
    value = 10 * value + (uint64_t)(digits[i] - '0');
  return value;
}

/* Digits, perhaps with a point after the first of them. */
static bool is_number(const char *text, size_t length) {
  const size_t whole = count_digits(text, length);
  if (!whole || whole == length)
    return whole;
  return text[whole] == '.' &&
         whole + 1 + count_digits(text + whole + 1, length - whole - 1) == length;
}

static bool check_length(Parser *parser, size_t digits, uint32_t offset) {
  if (digits > parser->settings->max_numeral)
    return fail_limit(parser, offset, "the length of this numeral", parser->settings->max_numeral,
                      "--max-numeral");
  return digits <= WORD_DIGITS || parser_spend(parser, (uint32_t)digits);
}

static void set_digits(Parser *parser, mpz_t number, const char *text, size_t length, int base) {
  parser->scratch.size = 0;
  for (size_t i = 0; i < length; i++)
    if (text[i] != '.')
      text_add_char(&parser->scratch, text[i]);
  mpz_set_str(number, text_string(&parser->scratch), base);
}

static Term decimal_number(Parser *parser, const char *text, size_t length, uint32_t offset) {
  const size_t whole = count_digits(text, length);
  const Sort sort = whole == length ? SORT_INT : SORT_REAL;
  if (!check_length(parser, length - (sort == SORT_REAL), offset))
    return NO_TERM;
  size_t places = sort == SORT_REAL ? length - whole - 1 : 0;
  while (places && text[whole + places] == '0')
    places--;
  if (!places && whole <= WORD_DIGITS)
    return term_integer(parser->terms, sort, (int64_t)small_number(text, whole));
  mpq_t value;
  mpq_init(value);
  set_digits(parser, mpq_numref(value), text, places ? whole + 1 + places : whole, 10);
  mpz_ui_pow_ui(mpq_denref(value), 10, places);
  mpq_canonicalize(value);
  const Term term = term_numeral_from_mpq(parser->terms, sort, value);
  mpq_clear(value);
  return term;
}

static Term wide_bitvec(Parser *parser, const char *digits, size_t length, int base,
                        uint32_t width) {
  mpz_t number;
  mpz_init(number);
  set_digits(parser, number, digits, length, base);
  const Term term = term_bitvec_from_mpz(parser->terms, width, number);
  mpz_clear(number);
  return term;
}

static unsigned digit_value(char digit) {
  if (digit >= '0' && digit <= '9')
    return (unsigned)(digit - '0');
  const char lower = (char)(digit | 0x20);
  return lower >= 'a' && lower <= 'f' ? (unsigned)(lower - 'a' + 10) : 16;
}

static Term read_bitvec(Parser *parser) {
  const char *text = parser->input->token;
  const size_t length = token_length(parser);
  if (length < 3 || (text[1] != 'b' && text[1] != 'x'))
    return fail_expected(parser, "a literal such as #b01 or #xff");
  const unsigned bits = text[1] == 'b' ? 1 : 4;
  uint64_t low_bits = 0;
  for (size_t i = 2; i < length; i++) {
    const unsigned digit = digit_value(text[i]);
    if (digit >> bits)
      return fail_expected(parser, bits == 1 ? "binary digits" : "hexadecimal digits");
    low_bits = low_bits << bits | digit;
  }
  const uint64_t width = (uint64_t)(length - 2) * bits;
  if (width > parser->settings->max_width)
    return fail_width(parser, token_offset(parser));
  if (width <= 64)
    return term_bitvec_from_uint(parser->terms, (uint32_t)width, low_bits);
  if (!parser_spend(parser, (uint32_t)(width / 8)))
    return NO_TERM;
  return wide_bitvec(parser, text + 2, length - 2, 1 << bits, (uint32_t)width);
}

Term read_number(Parser *parser) {
  const char *text = parser->input->token;
  if (*text == '#')
    return read_bitvec(parser);
  if (!is_number(text, token_length(parser)))
    return fail_expected(parser, "a numeral or decimal");
  return decimal_number(parser, text, token_length(parser), token_offset(parser));
}

/* Saturates. */
static bool read_natural(Parser *parser, uint64_t *value) {
  const char *text = parser->input->token;
  const size_t length = token_length(parser);
  if (parser->token != TOKEN_NUMBER || count_digits(text, length) != length)
    return fail_expected(parser, "a numeral");
  *value = length <= WORD_DIGITS ? small_number(text, length) : UINT64_MAX;
  return true;
}

bool read_index(Parser *parser, uint32_t *index) {
  uint64_t value = 0;
  if (!read_natural(parser, &value))
    return false;
  *index = (uint32_t)value;
  return value <= UINT32_MAX || fail_expected(parser, "a numeral below 2^32");
}

uint32_t read_width(Parser *parser) {
  uint64_t width = 0;
  if (!read_natural(parser, &width))
    return 0;
  if (!width)
    return fail_expected(parser, "a positive width");
  if (width > parser->settings->max_width)
    return fail_width(parser, token_offset(parser));
  return (uint32_t)width;
}

bool is_bitvec_numeral(const Parser *parser, Name name) {
  const NameInfo *info = name_info(&parser->scope->names, name);
  return info->length > 2 && info->text[0] == 'b' && info->text[1] == 'v' &&
         count_digits(info->text + 2, info->length - 2) == info->length - 2;
}

Term next_bitvec_numeral(Parser *parser, Name name) {
  const char *digits = scope_text(parser->scope, name) + 2;
  const size_t length = name_info(&parser->scope->names, name)->length - 2;
  if (!check_length(parser, length, token_offset(parser)))
    return NO_TERM;
  next_token(parser);
  const uint32_t width = read_width(parser);
  if (!width || !next_close(parser))
    return NO_TERM;
  if (length <= WORD_DIGITS)
    return term_bitvec_from_uint(parser->terms, width, small_number(digits, length));
  return wide_bitvec(parser, digits, length, 10, width);
}

bool is_negative_number(const Parser *parser, Name name) {
  const NameInfo *info = name_info(&parser->scope->names, name);
  return info->text[0] == '-' && is_number(info->text + 1, info->length - 1);
}

Term negative_number(Parser *parser, Name name, uint32_t offset) {
  const NameInfo *info = name_info(&parser->scope->names, name);
  const Term magnitude = decimal_number(parser, info->text + 1, info->length - 1, offset);
  if (!magnitude)
    return NO_TERM;
  return term_make(parser->terms, OP_NEG, term_sort(parser->terms, magnitude), 0, 1, &magnitude);
}
