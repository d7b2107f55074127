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

Token lexer_next(Input *input);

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
