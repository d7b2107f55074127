#include "smtlib/input.h"

#include "util/memory.h"

#include <string.h>

enum { WINDOW = 1 << 16, LEAST_ROOM = 64, UTF16_CHUNK = 1 << 14 };

void input_open(Input *input, const DecorumScript *script) {
  *input = (Input){
      .place = {.line = MAX(script->line, 1U), .column = MAX(script->column, 1U)},
      .capacity =
          script->read ? WINDOW : MIN(script->length + 2 * (size_t)LEAST_ROOM, (size_t)WINDOW),
      .read = script->read,
      .context = script->context,
      .text = script->text,
      .length = script->length,
  };
  input->buffer = memory_allocate(input->capacity + INPUT_PADDING, 1);
  memset(input->buffer, 0, INPUT_PADDING);
  input->located = input->command = input->token = input->cursor = input->end = input->buffer;
}

void input_close(Input *input) {
  free(input->buffer);
  text_free(&input->undecoded);
}

static inline bool starts_line_end(char previous, char byte) {
  return (byte == '\r') | ((byte == '\n') & (previous != '\r'));
}

/* Counts LF, CR and CRLF. There is at least one byte. */
static uint32_t count_lines(char previous, const char *from, const char *to) {
  enum { BLOCK = 128 }; /* a fixed length and a narrow sum let compilers use vectors */
  uint32_t count = starts_line_end(previous, *from++);
  for (; to - from >= BLOCK; from += BLOCK) {
    uint8_t in_block = 0;
    for (int i = 0; i < BLOCK; i++)
      in_block += starts_line_end(from[i - 1], from[i]);
    count += in_block;
  }
  for (; from < to; from++)
    count += starts_line_end(from[-1], *from);
  return count;
}

static Place advance_place(Place place, const char *from, const char *to) {
  if (from == to)
    return place;
  place.line += count_lines(place.previous, from, to);
  place.previous = to[-1];
  const char *line = to;
  while (line > from && line[-1] != '\n' && line[-1] != '\r')
    line--;
  if (line > from)
    place.column = 1;
  for (uint32_t code = 0; line < to; place.column++)
    line += *line & 0x80 ? utf8_decode(line, (size_t)(to - line), &code) : 1;
  return place;
}

Place input_locate(Input *input, uint32_t offset) {
  input->place = advance_place(input->place, input->located, input->command);
  input->located = input->command;
  return advance_place(input->place, input->command, input->command + offset);
}

static size_t room(const Input *input) {
  return input->capacity - (size_t)(input->end - input->buffer);
}

/* Moves the command to the front, and doubles the buffer if that frees less than half of it. */
static void make_room(Input *input) {
  const size_t kept = (size_t)(input->end - input->command);
  const uint32_t token = input_offset(input, input->token);
  const uint32_t cursor = input_offset(input, input->cursor);
  input_locate(input, 0);
  if (input->command != input->buffer)
    memmove(input->buffer, input->command, kept);
  if (2 * kept > input->capacity) {
    if (input->capacity > UINT32_MAX / 2)
      memory_exhausted();
    input->capacity *= 2;
    input->buffer = memory_resize(input->buffer, input->capacity + INPUT_PADDING, 1);
  }
  input->located = input->command = input->buffer;
  input->token = input->buffer + token;
  input->cursor = input->buffer + cursor;
  input->end = input->buffer + kept;
}

static size_t pull(Input *input, char *bytes, size_t capacity) {
  if (input->ended)
    return 0;
  size_t count = MIN(capacity, input->length);
  if (input->read) {
    count = input->read(input->context, bytes, capacity);
  } else if (count) {
    memcpy(bytes, input->text, count);
    input->text += count;
    input->length -= count;
  }
  input->ended = !count;
  return count;
}

static uint32_t utf16_unit(const Input *input, size_t at) {
  const unsigned char *bytes = (const unsigned char *)input->undecoded.data + at;
  const bool little = input->encoding == ENCODING_UTF16_LITTLE;
  return (uint32_t)bytes[little] << 8 | bytes[!little];
}

/* Decodes the whole characters that have arrived and that fit. */
static size_t decode_utf16(Input *input, char *bytes, size_t capacity) {
  Text *undecoded = &input->undecoded;
  size_t count = 0;
  size_t at = 0;
  for (; at + 2 <= undecoded->size && count + 4 <= capacity; at += 2) {
    uint32_t code = utf16_unit(input, at);
    if (code >> 10 == 0xd800 >> 10) {
      if (at + 4 > undecoded->size)
        break;
      const uint32_t low = utf16_unit(input, at + 2);
      if (low >> 10 == 0xdc00 >> 10) {
        code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
        at += 2;
      }
    }
    count += utf8_encode(code >> 11 == 0xd800 >> 11 ? 0xfffd : code, bytes + count);
  }
  undecoded->size -= at;
  if (at)
    memmove(undecoded->data, undecoded->data + at, undecoded->size);
  return count;
}

static size_t pull_utf16(Input *input, char *bytes, size_t capacity) {
  for (;;) {
    const size_t count = decode_utf16(input, bytes, capacity);
    if (count)
      return count;
    const size_t added = pull(input, text_reserve(&input->undecoded, UTF16_CHUNK), UTF16_CHUNK);
    if (!added)
      return 0;
    input->undecoded.size += added;
  }
}

/* A script starts with an ASCII character, so UTF-16 shows even without its byte-order mark. */
static size_t pull_first(Input *input, char *bytes, size_t capacity) {
  size_t count = 0;
  while (count < 3 && !input->ended)
    count += pull(input, bytes + count, capacity - count);
  input->encoding = ENCODING_BYTES;
  if (count >= 3 && !memcmp(bytes, "\xef\xbb\xbf", 3)) {
    memmove(bytes, bytes + 3, count - 3);
    return count > 3 ? count - 3 : pull(input, bytes, capacity);
  }
  if (count < 2)
    return count;
  const bool marked = !memcmp(bytes, "\xff\xfe", 2) || !memcmp(bytes, "\xfe\xff", 2);
  if (!marked && !bytes[0] == !bytes[1])
    return count;
  const bool little = marked ? bytes[0] == '\xff' : !bytes[1];
  const size_t mark = marked ? 2 : 0;
  input->encoding = little ? ENCODING_UTF16_LITTLE : ENCODING_UTF16_BIG;
  text_append(&input->undecoded, bytes + mark, count - mark);
  return pull_utf16(input, bytes, capacity);
}

bool input_refill(Input *input) {
  if (input->ended && input->undecoded.size < 2)
    return false;
  if (room(input) < LEAST_ROOM)
    make_room(input);
  char *bytes = input->buffer + (input->end - input->buffer);
  const size_t capacity = MIN(room(input), (size_t)WINDOW);
  size_t count = 0;
  if (input->encoding == ENCODING_BYTES)
    count = pull(input, bytes, capacity);
  else if (input->encoding == ENCODING_UNKNOWN)
    count = pull_first(input, bytes, capacity);
  else
    count = pull_utf16(input, bytes, capacity);
  memset(bytes + count, 0, INPUT_PADDING);
  input->end += count;
  return count;
}
