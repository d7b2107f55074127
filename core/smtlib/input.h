/* A window on a stream of text, which always holds the whole of the current command.
 *
 * This is the one place that knows about encodings: what it hands on is UTF-8, or stray bytes that
 * count as Latin-1. A NUL follows the last byte, so scanning loops need no bounds test. Positions
 * are byte offsets from the start of the command, and become lines and columns only on demand.
 */
#ifndef DECORUM_SMTLIB_INPUT_H
#define DECORUM_SMTLIB_INPUT_H

#include "decorum.h"
#include "util/text.h"

/* This many bytes after `end` may be loaded, though only the first has a meaning. */
enum { INPUT_PADDING = 32 };

typedef enum Encoding {
  ENCODING_UNKNOWN,
  ENCODING_BYTES,
  ENCODING_UTF16_LITTLE,
  ENCODING_UTF16_BIG,
} Encoding;

typedef struct Place {
  uint32_t line;
  uint32_t column;
  char previous; /* the byte before it, which may be one half of a CRLF */
} Place;

/* buffer <= located <= command <= token <= cursor <= end */
typedef struct Input {
  const char *cursor;
  const char *token;
  const char *end;
  const char *command;
  const char *located; /* the byte that is at `place` */
  Place place;
  char *buffer;
  size_t capacity;
  DecorumRead *read; /* or NULL, to take from `text` */
  void *context;
  const char *text;
  size_t length;
  bool ended;
  Encoding encoding;
  Text undecoded;
} Input;

/* Takes the source and the first position from `script`, whose text it borrows. */
void input_open(Input *input, const DecorumScript *script);
void input_close(Input *input);

/* Reads on, when the cursor is at the end. All pointers may move. False if nothing is left. */
bool input_refill(Input *input);

/* Forgets what is before the cursor. */
static inline void input_start_command(Input *input) {
  input->command = input->token = input->cursor;
}

static inline uint32_t input_offset(const Input *input, const char *pointer) {
  return (uint32_t)(pointer - input->command);
}

/* Goes back to a place in the current command. */
static inline void input_rewind(Input *input, uint32_t offset) {
  input->token = input->cursor = input->command + offset;
}

Place input_locate(Input *input, uint32_t offset);

#endif
