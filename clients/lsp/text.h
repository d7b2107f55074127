/* A document's text in UTF-8, and the protocol's positions in it: lines from 0, ended by LF, CR or
 * CRLF, and characters in UTF-16 code units. Everywhere else, a place is an offset in bytes.
 */
#ifndef DECORUM_LSP_TEXT_H
#define DECORUM_LSP_TEXT_H

#include "clients/lsp/array.h"
#include "protocol/buffer.h"
#include "protocol/utf8.h"

#include <cJSON.h>

typedef struct Position {
  uint32_t line;
  uint32_t character;
} Position;

/* A zeroed text is usable after its first text_replace. */
typedef struct Text {
  Buffer bytes;
  Numbers lines; /* where each starts */
  /* The last conversion. Starting from it keeps a walk along one long line linear. */
  uint32_t known_offset;
  Position known;
} Text;

void text_replace(Text *text, uint32_t start, uint32_t end, Span replacement);
void text_free(Text *text);

Position text_position(Text *text, uint32_t offset);

/* False unless `json` is a position. One beyond the end of its line or of the text is that end. */
bool text_read_position(const Text *text, const cJSON *json, uint32_t *offset);

void text_write_position(Text *text, Buffer *json, const char *name, uint32_t offset);
void text_write_range(Text *text, Buffer *json, const char *name, uint32_t start, uint32_t end);

#endif
