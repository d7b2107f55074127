/* What cJSON leaves out: it accepts much that is not JSON, and it rounds numbers. So a message is
 * first checked against RFC 8259, and ids are cut from its source text.
 */
#ifndef DECORUM_PROTOCOL_JSON_SCAN_H
#define DECORUM_PROTOCOL_JSON_SCAN_H

#include "protocol/buffer.h"

enum { JSON_MAX_DEPTH = 64 };

/* NULL if `text` is one JSON value in UTF-8. Otherwise the fault, and its byte in `offset`. */
const char *json_check(Span text, size_t *offset);

/* The rest take text that has passed json_check. */

/* Arrays and objects count, as does all that is in them. */
size_t json_count_values(Span text);
bool json_has_more_values(Span text, size_t limit);

/* Without leading white space. */
Span json_trim(Span text);

/* Steps through an array. `rest` starts as the trimmed array. */
bool json_next_element(Span *rest, Span *element);

/* The first member of a trimmed object that is spelled `name`. Empty if there is none. */
Span json_member(Span object, const char *name);

/* cJSON would silently cut such a string short. */
bool json_has_escaped_nul(Span text);

#endif
