#include "protocol/buffer.h"

#include "decorum.h"

#include <stdio.h>
#include <stdlib.h>

enum { SMALLEST_CAPACITY = 64, KEPT_CAPACITY = 64 * 1024, LARGE_CAPACITY = 1 << 20 };

static void *checked(void *block) {
  if (!block) {
    fputs("decorum: out of memory\n", stderr);
    _Exit(DECORUM_EXIT_MEMORY);
  }
  return block;
}

void *allocate_zeroed(size_t size) {
  return checked(calloc(1, size ? size : 1));
}

static void resize(Buffer *buffer, size_t capacity) {
  buffer->capacity = capacity < SMALLEST_CAPACITY ? SMALLEST_CAPACITY : capacity;
  buffer->data = checked(realloc(buffer->data, buffer->capacity));
}

/* A large buffer grows by an eighth, so that what it takes is close to what it holds. */
static size_t with_room_to_grow(size_t size) {
  return size + (size < LARGE_CAPACITY ? size : size / 8);
}

char *buffer_reserve(Buffer *buffer, size_t extra) {
  if (!buffer->data || extra > buffer->capacity - buffer->size) {
    const size_t needed = buffer->size + extra;
    const size_t grown = with_room_to_grow(buffer->capacity);
    resize(buffer, needed > grown ? needed : grown);
  }
  return buffer->data + buffer->size;
}

void buffer_append(Buffer *buffer, const void *bytes, size_t size) {
  if (!size)
    return;
  memcpy(buffer_reserve(buffer, size), bytes, size);
  buffer->size += size;
}

void buffer_span_append(Buffer *buffer, Span span) {
  buffer_append(buffer, span.data, span.size);
}

void buffer_text(Buffer *buffer, const char *text) {
  buffer_append(buffer, text, strlen(text));
}

void buffer_byte(Buffer *buffer, char byte) {
  *buffer_reserve(buffer, 1) = byte;
  buffer->size++;
}

void buffer_number(Buffer *buffer, uint64_t number) {
  char digits[20];
  size_t start = sizeof digits;
  do {
    digits[--start] = (char)('0' + number % 10);
    number /= 10;
  } while (number);
  buffer_append(buffer, digits + start, sizeof digits - start);
}

void buffer_format_list(Buffer *buffer, const char *format, va_list arguments) {
  va_list copy;
  va_copy(copy, arguments);
  const int length = vsnprintf(NULL, 0, format, copy);
  va_end(copy);
  if (length <= 0)
    return;
  vsnprintf(buffer_reserve(buffer, (size_t)length + 1), (size_t)length + 1, format, arguments);
  buffer->size += (size_t)length;
}

void buffer_format(Buffer *buffer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  buffer_format_list(buffer, format, arguments);
  va_end(arguments);
}

const char *buffer_string(Buffer *buffer) {
  *buffer_reserve(buffer, 1) = '\0';
  return buffer->data;
}

void buffer_assign(Buffer *buffer, Span span) {
  buffer->size = 0;
  buffer_span_append(buffer, span);
  buffer_trim(buffer);
}

void buffer_drop_front(Buffer *buffer, size_t count) {
  if (!count)
    return;
  buffer->size -= count;
  memmove(buffer->data, buffer->data + count, buffer->size);
}

void buffer_trim(Buffer *buffer) {
  if (buffer->capacity > KEPT_CAPACITY && buffer->size < buffer->capacity / 8)
    resize(buffer, with_room_to_grow(buffer->size));
}

void buffer_clear(Buffer *buffer) {
  buffer->size = 0;
  buffer_trim(buffer);
}

void buffer_free(Buffer *buffer) {
  free(buffer->data);
  *buffer = (Buffer){0};
}

bool span_to_number(Span text, uint64_t max, uint64_t *number) {
  uint64_t value = 0;
  for (size_t i = 0; i < text.size; i++) {
    const unsigned digit = (unsigned char)text.data[i] - (unsigned)'0';
    if (digit > 9 || digit > max || value > (max - digit) / 10)
      return false;
    value = value * 10 + digit;
  }
  *number = value;
  return text.size > 0;
}
