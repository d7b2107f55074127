#include "util/text.h"

#include "util/memory.h"

#include <stdio.h>
#include <string.h>

enum { FIRST_CAPACITY = 128, REPLACEMENT_CHARACTER = 0xfffd };

char *text_reserve(Text *text, size_t extra) {
  if (!text->data || extra >= text->capacity - text->size) {
    text->capacity = MAX(2 * text->capacity, text->size + extra + FIRST_CAPACITY);
    text->data = memory_resize(text->data, text->capacity, 1);
  }
  return text->data + text->size;
}

const char *text_string(Text *text) {
  *text_reserve(text, 0) = '\0';
  return text->data;
}

void text_free(Text *text) {
  free(text->data);
  *text = (Text){0};
}

void text_append(Text *text, const char *bytes, size_t length) {
  if (!length)
    return;
  memcpy(text_reserve(text, length), bytes, length);
  text->size += length;
}

void text_add(Text *text, const char *string) {
  text_append(text, string, strlen(string));
}

void text_add_char(Text *text, char character) {
  *text_reserve(text, 1) = character;
  text->size++;
}

void text_add_number(Text *text, uint64_t number) {
  char digits[20];
  size_t first = sizeof digits;
  do {
    digits[--first] = (char)('0' + number % 10);
    number /= 10;
  } while (number);
  text_append(text, digits + first, sizeof digits - first);
}

void text_vformat(Text *text, const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  const int length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  if (length <= 0)
    return;
  (void)vsnprintf(text_reserve(text, (size_t)length), (size_t)length + 1, format, arguments);
  text->size += (size_t)length;
}

void text_format(Text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  text_vformat(text, format, arguments);
  va_end(arguments);
}

size_t utf8_encode(uint32_t code, char *bytes) {
  static const unsigned char lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
  const size_t length = 1 + (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  for (size_t i = length - 1; i; i--) {
    bytes[i] = (char)(0x80 | (code & 0x3f));
    code >>= 6;
  }
  bytes[0] = (char)(lead[length] | code);
  return length;
}

size_t utf8_decode(const char *bytes, size_t length, uint32_t *code) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char first = (unsigned char)bytes[0];
  *code = first;
  const size_t needed = 2 + (size_t)(first >= 0xe0) + (first >= 0xf0);
  if (first < 0xc2 || first > 0xf4 || needed > length)
    return 1;
  uint32_t value = first & (0x7fU >> needed);
  for (size_t i = 1; i < needed; i++) {
    if ((bytes[i] & 0xc0) != 0x80)
      return 1;
    value = value << 6 | (uint32_t)(bytes[i] & 0x3f);
  }
  if (value < least[needed] || value > 0x10ffff || (value >= 0xd800 && value < 0xe000))
    return 1;
  *code = value;
  return needed;
}

static void append_characters(Text *text, const char *bytes, size_t length, bool printable) {
  size_t at = 0;
  while (at < length) {
    const size_t plain = at;
    while (at < length && bytes[at] >= ' ' && bytes[at] <= '~')
      at++;
    text_append(text, bytes + plain, at - plain);
    if (at == length)
      return;
    uint32_t code = 0;
    at += utf8_decode(bytes + at, length - at, &code);
    if (printable && code < 0xa0) {
      text_format(text, "\\u{%x}", code);
    } else {
      char *room = text_reserve(text, 4);
      text->size += utf8_encode(code ? code : REPLACEMENT_CHARACTER, room);
    }
  }
}

/* Subtracting one from each byte sets a top bit where there is a NUL. */
bool is_plain_ascii(const char *bytes, size_t length) {
  const uint64_t each_byte = 0x0101010101010101U;
  uint64_t seen = 0;
  size_t at = 0;
  for (uint64_t word = 0; at + sizeof word <= length; at += sizeof word) {
    memcpy(&word, bytes + at, sizeof word);
    seen |= word | (word - each_byte);
  }
  for (; at < length; at++)
    seen |= (uint8_t)(bytes[at] | (bytes[at] - 1));
  return !(seen & 0x80 * each_byte);
}

void text_append_utf8(Text *text, const char *bytes, size_t length) {
  if (is_plain_ascii(bytes, length))
    text_append(text, bytes, length);
  else
    append_characters(text, bytes, length, false);
}

void text_append_printable(Text *text, const char *bytes, size_t length) {
  append_characters(text, bytes, length, true);
}
