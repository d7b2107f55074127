#include "smtlib/lexer.h"

#include <string.h>

/* Control-Z, which ends some DOS files, is a blank. */
/* clang-format off */
const unsigned char lexer_classes[256] = {
    [' '] = CHAR_BLANK, ['\t'] = CHAR_BLANK, ['\n'] = CHAR_BLANK, ['\r'] = CHAR_BLANK,
    ['\v'] = CHAR_BLANK, ['\f'] = CHAR_BLANK, ['\32'] = CHAR_BLANK,
    ['('] = CHAR_OPEN, [')'] = CHAR_CLOSE, [';'] = CHAR_COMMENT, ['|'] = CHAR_BAR,
    ['"'] = CHAR_QUOTE, [':'] = CHAR_COLON, ['#'] = CHAR_HASH,
    ['0'] = CHAR_DIGIT, ['1'] = CHAR_DIGIT, ['2'] = CHAR_DIGIT, ['3'] = CHAR_DIGIT,
    ['4'] = CHAR_DIGIT, ['5'] = CHAR_DIGIT, ['6'] = CHAR_DIGIT, ['7'] = CHAR_DIGIT,
    ['8'] = CHAR_DIGIT, ['9'] = CHAR_DIGIT,
    ['a'] = CHAR_LETTER, ['b'] = CHAR_LETTER, ['c'] = CHAR_LETTER, ['d'] = CHAR_LETTER,
    ['e'] = CHAR_LETTER, ['f'] = CHAR_LETTER, ['g'] = CHAR_LETTER, ['h'] = CHAR_LETTER,
    ['i'] = CHAR_LETTER, ['j'] = CHAR_LETTER, ['k'] = CHAR_LETTER, ['l'] = CHAR_LETTER,
    ['m'] = CHAR_LETTER, ['n'] = CHAR_LETTER, ['o'] = CHAR_LETTER, ['p'] = CHAR_LETTER,
    ['q'] = CHAR_LETTER, ['r'] = CHAR_LETTER, ['s'] = CHAR_LETTER, ['t'] = CHAR_LETTER,
    ['u'] = CHAR_LETTER, ['v'] = CHAR_LETTER, ['w'] = CHAR_LETTER, ['x'] = CHAR_LETTER,
    ['y'] = CHAR_LETTER, ['z'] = CHAR_LETTER, ['A'] = CHAR_LETTER, ['B'] = CHAR_LETTER,
    ['C'] = CHAR_LETTER, ['D'] = CHAR_LETTER, ['E'] = CHAR_LETTER, ['F'] = CHAR_LETTER,
    ['G'] = CHAR_LETTER, ['H'] = CHAR_LETTER, ['I'] = CHAR_LETTER, ['J'] = CHAR_LETTER,
    ['K'] = CHAR_LETTER, ['L'] = CHAR_LETTER, ['M'] = CHAR_LETTER, ['N'] = CHAR_LETTER,
    ['O'] = CHAR_LETTER, ['P'] = CHAR_LETTER, ['Q'] = CHAR_LETTER, ['R'] = CHAR_LETTER,
    ['S'] = CHAR_LETTER, ['T'] = CHAR_LETTER, ['U'] = CHAR_LETTER, ['V'] = CHAR_LETTER,
    ['W'] = CHAR_LETTER, ['X'] = CHAR_LETTER, ['Y'] = CHAR_LETTER, ['Z'] = CHAR_LETTER,
    ['~'] = CHAR_LETTER, ['!'] = CHAR_LETTER, ['@'] = CHAR_LETTER, ['$'] = CHAR_LETTER,
    ['%'] = CHAR_LETTER, ['^'] = CHAR_LETTER, ['&'] = CHAR_LETTER, ['*'] = CHAR_LETTER,
    ['_'] = CHAR_LETTER, ['-'] = CHAR_LETTER, ['+'] = CHAR_LETTER, ['='] = CHAR_LETTER,
    ['<'] = CHAR_LETTER, ['>'] = CHAR_LETTER, ['.'] = CHAR_LETTER, ['?'] = CHAR_LETTER,
    ['/'] = CHAR_LETTER,
};
/* clang-format on */

static bool has_byte(Input *input) {
  return input->cursor < input->end || input_refill(input);
}

static void finish_word(Input *input) {
  do
    input->cursor = word_end(input->cursor);
  while (input->cursor == input->end && input_refill(input));
}

static bool pass_delimiter(Input *input, char delimiter) {
  while (has_byte(input)) {
    const char *found = memchr(input->cursor, delimiter, (size_t)(input->end - input->cursor));
    input->cursor = found ? found + 1 : input->end;
    if (found)
      return true;
  }
  return false;
}

static Token finish_string(Input *input) {
  while (pass_delimiter(input, '"')) {
    if (!has_byte(input) || *input->cursor != '"')
      return TOKEN_STRING;
    input->cursor++;
  }
  return TOKEN_UNFINISHED;
}

/* Between commands, a long comment need not be kept. */
static void finish_comment(Input *input, bool forget) {
  while (has_byte(input)) {
    input->cursor += strcspn(input->cursor, "\n\r");
    if (*input->cursor)
      return;
    if (input->cursor < input->end)
      input->cursor++;
    if (forget)
      input_start_command(input);
  }
}

/* Takes the rest of a character. True for a byte-order mark, as joined files have inside them. */
static bool finish_character(Input *input) {
  const unsigned char lead = (unsigned char)*input->token;
  int missing = (lead >= 0xc2) + (lead >= 0xe0) + (lead >= 0xf0);
  for (; missing && has_byte(input) && (*input->cursor & 0xc0) == 0x80; missing--)
    input->cursor++;
  return lexer_spells(input, "\xef\xbb\xbf");
}

Token lexer_next_in_general(Input *input) {
  for (;;) {
    input->token = input->cursor;
    if (!has_byte(input))
      return TOKEN_END;
    switch (class_at(input->cursor++)) {
    case CHAR_BLANK:
      break;
    case CHAR_COMMENT:
      finish_comment(input, false);
      break;
    case CHAR_OPEN:
      return TOKEN_OPEN;
    case CHAR_CLOSE:
      return TOKEN_CLOSE;
    case CHAR_BAR:
      return pass_delimiter(input, '|') ? TOKEN_QUOTED : TOKEN_UNFINISHED;
    case CHAR_QUOTE:
      return finish_string(input);
    case CHAR_COLON:
      finish_word(input);
      return TOKEN_KEYWORD;
    case CHAR_HASH:
    case CHAR_DIGIT:
      finish_word(input);
      return TOKEN_NUMBER;
    case CHAR_LETTER:
      finish_word(input);
      return TOKEN_SYMBOL;
    default:
      if (!finish_character(input))
        return TOKEN_INVALID;
    }
  }
}

Token lexer_next(Input *input) {
  return lexer_next_inline(input);
}

bool lexer_seek_command(Input *input) {
  for (;;) {
    while (class_at(input->cursor) == CHAR_BLANK)
      input->cursor++;
    input_start_command(input);
    if (input->cursor == input->end) {
      if (!input_refill(input))
        return false;
    } else if (class_at(input->cursor) == CHAR_COMMENT) {
      finish_comment(input, true);
    } else if (*input->cursor != '\xef') {
      return true;
    } else {
      input->cursor++;
      if (!finish_character(input)) {
        input_rewind(input, 0);
        return true;
      }
    }
  }
}

bool lexer_skip(Input *input, Token first) {
  size_t depth = 0;
  for (Token token = first;; token = lexer_next(input)) {
    if (token == TOKEN_END || token == TOKEN_UNFINISHED)
      return false;
    if (token == TOKEN_OPEN)
      depth++;
    else if (token == TOKEN_CLOSE && depth)
      depth--;
    if (!depth)
      return true;
  }
}

void lexer_skip_command(Input *input) {
  input_rewind(input, 0);
  if (*input->cursor == '(') {
    lexer_skip(input, lexer_next(input));
  } else if (*input->cursor++ != ')') {
    while (has_byte(input) && (!*input->cursor || !strchr("(;\n\r", *input->cursor)))
      input->cursor++;
  }
}

bool lexer_spells(const Input *input, const char *word) {
  const size_t length = strlen(word);
  return (size_t)(input->cursor - input->token) == length && !memcmp(input->token, word, length);
}

bool lexer_is_simple_symbol(const char *text, size_t length) {
  for (size_t i = 0; i < length; i++)
    if (class_at(text + i) < CHAR_DIGIT)
      return false;
  return length && class_at(text) == CHAR_LETTER;
}

void lexer_append_tidy(Text *text, const char *source, size_t length) {
  Input input;
  input_open(&input, &(DecorumScript){.text = source, .length = length});
  input.encoding = ENCODING_BYTES;
  Token previous = TOKEN_OPEN;
  for (Token token = lexer_next(&input); token != TOKEN_END; token = lexer_next(&input)) {
    if (previous != TOKEN_OPEN && token != TOKEN_CLOSE)
      text_add_char(text, ' ');
    text_append_utf8(text, input.token, (size_t)(input.cursor - input.token));
    input_start_command(&input);
    previous = token;
  }
  input_close(&input);
}
