/* Bytes: a Span looks at them, a Buffer owns them.
 *
 * A zeroed buffer is empty. If the system refuses memory, the process ends with
 * DECORUM_EXIT_MEMORY, as it does in the library.
 */
#ifndef DECORUM_PROTOCOL_BUFFER_H
#define DECORUM_PROTOCOL_BUFFER_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct Span {
  const char *data; /* may be NULL when there are no bytes */
  size_t size;
} Span;

typedef struct Buffer {
  char *data;
  size_t size;
  size_t capacity;
} Buffer;

static inline Span span_of(const char *text) {
  return (Span){text, text ? strlen(text) : 0};
}

static inline Span span_from(Span span, size_t start) {
  return start ? (Span){span.data + start, span.size - start} : span;
}

static inline bool span_starts_with(Span span, Span prefix) {
  return span.size >= prefix.size && (!prefix.size || !memcmp(span.data, prefix.data, prefix.size));
}

static inline bool span_equal(Span a, Span b) {
  return a.size == b.size && span_starts_with(a, b);
}

static inline Span buffer_span(const Buffer *buffer) {
  return (Span){buffer->data, buffer->size};
}

/* Never NULL. Released with free(). */
__attribute__((returns_nonnull)) void *allocate_zeroed(size_t size);

/* Makes room for `extra` more bytes, and returns where they would go. */
__attribute__((returns_nonnull)) char *buffer_reserve(Buffer *buffer, size_t extra);

void buffer_append(Buffer *buffer, const void *bytes, size_t size);
void buffer_span_append(Buffer *buffer, Span span);
void buffer_text(Buffer *buffer, const char *text);
void buffer_byte(Buffer *buffer, char byte);
void buffer_number(Buffer *buffer, uint64_t number);
__attribute__((format(printf, 2, 3))) void buffer_format(Buffer *buffer, const char *format, ...);
__attribute__((format(printf, 2, 0))) void buffer_format_list(Buffer *buffer, const char *format,
                                                              va_list arguments);

/* The contents with a NUL after them, which `size` does not count. */
const char *buffer_string(Buffer *buffer);

void buffer_assign(Buffer *buffer, Span span);
void buffer_drop_front(Buffer *buffer, size_t count);

/* Gives back the memory of a large buffer that has become mostly empty. */
void buffer_trim(Buffer *buffer);

/* Empties and trims. */
void buffer_clear(Buffer *buffer);
void buffer_free(Buffer *buffer);

/* Reads a decimal numeral that is all of `text` and at most `max`. */
bool span_to_number(Span text, uint64_t max, uint64_t *number);

#endif
