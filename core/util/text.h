/* A growing string. A zeroed text is empty; text_free makes it so again. */
#ifndef DECORUM_UTIL_TEXT_H
#define DECORUM_UTIL_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Text {
  char *data;
  size_t size;
  size_t capacity;
} Text;

/* Makes room for `extra` bytes and a NUL, and returns where they go. The size stays as it is. */
__attribute__((returns_nonnull)) char *text_reserve(Text *text, size_t extra);

/* The text with a final NUL, valid until it changes. */
const char *text_string(Text *text);
void text_free(Text *text);

void text_append(Text *text, const char *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_add_char(Text *text, char character);
void text_add_number(Text *text, uint64_t number);
__attribute__((format(printf, 2, 3))) void text_format(Text *text, const char *format, ...);
__attribute__((format(printf, 2, 0))) void text_vformat(Text *text, const char *format,
                                                        va_list arguments);

/* Appends valid UTF-8: a byte that belongs to no well-formed sequence is read as Latin-1, and a NUL
 * becomes U+FFFD. */
void text_append_utf8(Text *text, const char *bytes, size_t length);

/* The same, but with control characters spelled \u{a}, so that it is one harmless line. */
void text_append_printable(Text *text, const char *bytes, size_t length);

/* Whether every byte is ASCII and none is NUL, so that text_append_utf8 would change nothing. */
bool is_plain_ascii(const char *bytes, size_t length);

/* Writes one to four bytes, and returns how many. */
size_t utf8_encode(uint32_t code, char *bytes);

/* Reads the first of `length` > 0 bytes as text_append_utf8 does, and returns how many it took. */
size_t utf8_decode(const char *bytes, size_t length, uint32_t *code);

#endif
