/* Makes users' text, which may hold any bytes, safe to show. */
#ifndef DECORUM_BATCH_ESCAPE_H
#define DECORUM_BATCH_ESCAPE_H

#include "protocol/buffer.h"

/* Appends one line of UTF-8 that no terminal acts on and that XML allows. Control characters and
 * bytes that are not UTF-8 become \xNN, and characters that break or reorder lines \uNNNN. */
void escape_line(Buffer *output, Span text);

/* The same, but that line feeds stay. */
void escape_lines(Buffer *output, Span text);

/* Appends a JSON text, with the same characters written as JSON's escapes. */
void escape_json(Buffer *output, Span json);

bool is_utf8(Span text);

/* Prints "PROGRAM: message" on standard error, as one safe line. */
__attribute__((format(printf, 2, 3))) void complain(const char *program, const char *format, ...);

#endif
