/* SMT-LIB's tokens. Scanning never looks past a closing parenthesis, so it never waits for input
 * that a command does not need. The text of a token runs from the input's `token` to its `cursor`.
 */
#ifndef DECORUM_SMTLIB_LEXER_H
#define DECORUM_SMTLIB_LEXER_H

#include "smtlib/input.h"

typedef enum Token {
  TOKEN_END,
  TOKEN_OPEN,
  TOKEN_CLOSE,
  TOKEN_SYMBOL,
  TOKEN_QUOTED, /* a symbol between bars */
  TOKEN_KEYWORD,
  TOKEN_NUMBER, /* a word that starts with a digit or #, not yet validated */
  TOKEN_STRING,
  TOKEN_UNFINISHED, /* a string or quoted symbol that the input ends in */
  TOKEN_INVALID,    /* one character that starts no token */
} Token;

/* The classes from CHAR_DIGIT on can continue a word. */
enum {
  CHAR_OTHER,
  CHAR_BLANK,
  CHAR_OPEN,
  CHAR_CLOSE,
  CHAR_COMMENT,
  CHAR_BAR,
  CHAR_QUOTE,
  CHAR_COLON,
  CHAR_HASH,
  CHAR_DIGIT,
  CHAR_LETTER
};

extern const unsigned char lexer_classes[256];

static inline unsigned class_at(const char *pointer) {
  return lexer_classes[(unsigned char)*pointer];
}

static inline const char *word_end(const char *cursor) {
  while (class_at(cursor) >= CHAR_DIGIT)
    cursor++;
  return cursor;
}

Token lexer_next(Input *input);
Token lexer_next_in_general(Input *input);

/* Takes the common tokens itself, unless they touch the end of the window. */
__attribute__((always_inline)) static inline Token lexer_next_inline(Input *input) {
  const char *cursor = input->cursor;
  unsigned class = class_at(cursor);
  while (class == CHAR_BLANK)
    class = class_at(++cursor);
  input->token = cursor;
  input->cursor = cursor + 1;
  if (class == CHAR_OPEN)
    return TOKEN_OPEN;
  if (class == CHAR_CLOSE)
    return TOKEN_CLOSE;
  if (class >= CHAR_HASH) {
    input->cursor = word_end(cursor + 1);
    if (input->cursor != input->end)
      return class == CHAR_LETTER ? TOKEN_SYMBOL : TOKEN_NUMBER;
  }
  input->cursor = cursor;
  return lexer_next_in_general(input);
}

/* Skips white space and comments, and starts a command after them. False at the end. */
bool lexer_seek_command(Input *input);

/* Skips the rest of the s-expression whose first token has been read. False if it has no end. */
bool lexer_skip(Input *input, Token first);

/* From the start of a command to its end. Stray text counts as one, up to a line end or a `(`. */
void lexer_skip_command(Input *input);

/* Whether the current token is this word. */
bool lexer_spells(const Input *input, const char *word);

/* Whether a name can be written without bars, reserved words aside. */
bool lexer_is_simple_symbol(const char *text, size_t length);

/* Appends whole tokens as UTF-8, without comments and with the usual spaces. */
void lexer_append_tidy(Text *text, const char *source, size_t length);

#endif
