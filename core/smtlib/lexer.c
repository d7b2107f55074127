#include "smtlib/lexer.h"

#include <string.h>

/* The classes from DIGIT on can continue a word. */
enum { OTHER, BLANK, OPEN, CLOSE, COMMENT, BAR, QUOTE, COLON, HASH, DIGIT, LETTER };

/* Every byte above 127 is OTHER. Control-Z, which ends some DOS files, is BLANK. */
/* clang-format off */
static const unsigned char classes[256] = {
    OTHER,  OTHER,  OTHER,  OTHER,   OTHER,  OTHER,  OTHER,  OTHER,
    OTHER,  BLANK,  BLANK,  BLANK,   BLANK,  BLANK,  OTHER,  OTHER,
    OTHER,  OTHER,  OTHER,  OTHER,   OTHER,  OTHER,  OTHER,  OTHER,
    OTHER,  OTHER,  BLANK,  OTHER,   OTHER,  OTHER,  OTHER,  OTHER,
    BLANK,  LETTER, QUOTE,  HASH,    LETTER, LETTER, LETTER, OTHER,  /*  !"#$%&' */
    OPEN,   CLOSE,  LETTER, LETTER,  OTHER,  LETTER, LETTER, LETTER, /* ()*+,-./ */
    DIGIT,  DIGIT,  DIGIT,  DIGIT,   DIGIT,  DIGIT,  DIGIT,  DIGIT,  /* 01234567 */
    DIGIT,  DIGIT,  COLON,  COMMENT, LETTER, LETTER, LETTER, LETTER, /* 89:;<=>? */
    LETTER, LETTER, LETTER, LETTER,  LETTER, LETTER, LETTER, LETTER, /* @ABCDEFG */
    LETTER, LETTER, LETTER, LETTER,  LETTER, LETTER, LETTER, LETTER,
    LETTER, LETTER, LETTER, LETTER,  LETTER, LETTER, LETTER, LETTER,
    LETTER, LETTER, LETTER, OTHER,   OTHER,  OTHER,  LETTER, LETTER, /* XYZ[\]^_ */
    OTHER,  LETTER, LETTER, LETTER,  LETTER, LETTER, LETTER, LETTER, /* `abcdefg */
    LETTER, LETTER, LETTER, LETTER,  LETTER, LETTER, LETTER, LETTER,
    LETTER, LETTER, LETTER, LETTER,  LETTER, LETTER, LETTER, LETTER,
    LETTER, LETTER, LETTER, OTHER,   BAR,    OTHER,  LETTER, OTHER,  /* xyz{|}~  */
};
/* clang-format on */

static inline unsigned class_at(const char *pointer) {
  return classes[(unsigned char)*pointer];
}

static bool has_byte(Input *input) {
  return input->cursor < input->end || input_refill(input);
}

static inline const char *word_end(const char *cursor) {
  while (class_at(cursor) >= DIGIT)
    cursor++;
  return cursor;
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

__attribute__((noinline)) static Token next_in_general(Input *input) {
  for (;;) {
    input->token = input->cursor;
    if (!has_byte(input))
      return TOKEN_END;
    switch (class_at(input->cursor++)) {
    case BLANK:
      break;
    case COMMENT:
      finish_comment(input, false);
      break;
    case OPEN:
      return TOKEN_OPEN;
    case CLOSE:
      return TOKEN_CLOSE;
    case BAR:
      return pass_delimiter(input, '|') ? TOKEN_QUOTED : TOKEN_UNFINISHED;
    case QUOTE:
      return finish_string(input);
    case COLON:
      finish_word(input);
      return TOKEN_KEYWORD;
    case HASH:
    case DIGIT:
      finish_word(input);
      return TOKEN_NUMBER;
    case LETTER:
      finish_word(input);
      return TOKEN_SYMBOL;
    default:
      if (!finish_character(input))
        return TOKEN_INVALID;
    }
  }
}

Token lexer_next(Input *input) {
  const char *cursor = input->cursor;
  unsigned class = class_at(cursor);
  while (class == BLANK)
    class = class_at(++cursor);
  input->token = cursor;
  if (class == OPEN || class == CLOSE) {
    input->cursor = cursor + 1;
    return class == OPEN ? TOKEN_OPEN : TOKEN_CLOSE;
  }
  if (class >= HASH) {
    input->cursor = word_end(cursor + 1);
    if (input->cursor != input->end)
      return class == LETTER ? TOKEN_SYMBOL : TOKEN_NUMBER;
  }
  input->cursor = cursor;
  return next_in_general(input);
}

bool lexer_seek_command(Input *input) {
  for (;;) {
    while (class_at(input->cursor) == BLANK)
      input->cursor++;
    input_start_command(input);
    if (input->cursor == input->end) {
      if (!input_refill(input))
        return false;
    } else if (class_at(input->cursor) == COMMENT) {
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
    if (class_at(text + i) < DIGIT)
      return false;
  return length && class_at(text) == LETTER;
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
