/* Rebuilds a script from its commands, with blanks that keep each at its line and column. So the
 * daemon's errors have the positions of the file.
 */
#ifndef DECORUM_CLIENT_LAYOUT_H
#define DECORUM_CLIENT_LAYOUT_H

#include "decorum.h"
#include "protocol/buffer.h"

/* From 1, with columns in characters. Lines end in LF, CR or CRLF. */
typedef struct Position {
  uint32_t line;
  uint32_t column;
} Position;

/* `end` is the position after `text`, before the call and after it. */
void layout_append(Buffer *text, Position *end, const DecorumCommand *command);

#endif
