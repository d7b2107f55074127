/* Writes JSON straight into a buffer, which keeps 64-bit numbers exact and copies a large text
 * once.
 *
 * Each value is preceded by a comma where one is due, and by its `name` unless that is NULL. Names
 * are the program's own and need no escapes. The result is always UTF-8 on one line: bytes that are
 * not UTF-8 are read as Latin-1.
 */
#ifndef DECORUM_PROTOCOL_JSON_WRITE_H
#define DECORUM_PROTOCOL_JSON_WRITE_H

#include "protocol/buffer.h"

void json_open_object(Buffer *json, const char *name);
void json_close_object(Buffer *json);
void json_open_array(Buffer *json, const char *name);
void json_close_array(Buffer *json);

void json_span(Buffer *json, const char *name, Span text);
void json_string(Buffer *json, const char *name, const char *text);
void json_strings(Buffer *json, const char *name, const char *const *texts, size_t count);
void json_number(Buffer *json, const char *name, uint64_t number);
void json_bool(Buffer *json, const char *name, bool value);

/* A number that is not negative, to three decimals. */
void json_decimal(Buffer *json, const char *name, double number);

/* Text that is JSON already: a value, or several with commas between them. */
void json_raw(Buffer *json, const char *name, Span value);

/* Appends the inside of a string, without quotes or a comma. */
void json_escape(Buffer *json, Span text);

/* json_escape appends at most this many bytes. */
size_t json_escaped_bound(Span text);

#endif
