#ifndef DECORUM_PROTOCOL_UTF8_H
#define DECORUM_PROTOCOL_UTF8_H

#include <stdbool.h>
#include <stddef.h>

static inline bool continues_character(char byte) {
  return (byte & 0xC0) == 0x80;
}

/* The length of the character that starts with the non-ASCII byte at `at`, or zero if it is not
 * well-formed UTF-8 (RFC 3629). */
static inline size_t utf8_sequence_length(const unsigned char *at, const unsigned char *end) {
  const unsigned lead = *at;
  const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || (size_t)(end - at) < length)
    return 0;
  const unsigned lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const unsigned highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  if (at[1] < lowest || at[1] > highest)
    return 0;
  for (size_t i = 2; i < length; i++)
    if (!continues_character((char)at[i]))
      return 0;
  return length;
}

#endif
