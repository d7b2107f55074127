#include "clients/lsp/text.h"

#include "clients/common/client.h"
#include "protocol/json_write.h"

static uint32_t line_of(const Text *text, uint32_t offset) {
  uint32_t low = 0;
  for (uint32_t high = text->lines.count; high - low > 1;) {
    const uint32_t middle = low + (high - low) / 2;
    *(text->lines.items[middle] <= offset ? &low : &high) = middle;
  }
  return low;
}

/* An edit may join a CR before it with an LF, so the search starts a byte early. */
static void find_lines(Text *text, uint32_t changed) {
  const uint32_t from = changed ? changed - 1 : 0;
  if (!text->lines.count)
    array_push(text->lines, 0);
  text->lines.count = line_of(text, from) + 1;
  const char *bytes = buffer_string(&text->bytes);
  for (uint32_t at = from; at < text->bytes.size; at++)
    if (bytes[at] == '\n' || (bytes[at] == '\r' && bytes[at + 1] != '\n'))
      array_push(text->lines, at + 1);
}

void text_replace(Text *text, uint32_t start, uint32_t end, Span replacement) {
  Buffer *bytes = &text->bytes;
  const size_t tail = bytes->size - end;
  buffer_reserve(bytes, replacement.size + 1);
  memmove(bytes->data + start + replacement.size, bytes->data + end, tail);
  if (replacement.size)
    memcpy(bytes->data + start, replacement.data, replacement.size);
  bytes->size = start + replacement.size + tail;
  text->known_offset = 0;
  text->known = (Position){0};
  find_lines(text, start);
}

void text_free(Text *text) {
  buffer_free(&text->bytes);
  free(text->lines.items);
}

/* The code units of the character that starts with this byte; none if it is not a first byte. */
static uint32_t units_of(char byte) {
  return continues_character(byte) ? 0 : (unsigned char)byte >= 0xF0 ? 2 : 1;
}

Position text_position(Text *text, uint32_t offset) {
  const uint32_t line = line_of(text, offset);
  if (line != text->known.line) {
    text->known = (Position){line, 0};
    text->known_offset = text->lines.items[line];
  }
  while (text->known_offset < offset)
    text->known.character += units_of(text->bytes.data[text->known_offset++]);
  while (text->known_offset > offset)
    text->known.character -= units_of(text->bytes.data[--text->known_offset]);
  return text->known;
}

static bool read_count(const cJSON *json, const char *name, uint32_t *count) {
  const cJSON *number = member_of(json, name);
  if (!cJSON_IsNumber(number) || number->valuedouble < 0)
    return false;
  *count = number->valuedouble < UINT32_MAX ? (uint32_t)number->valuedouble : UINT32_MAX;
  return true;
}

bool text_read_position(const Text *text, const cJSON *json, uint32_t *offset) {
  Position position;
  if (!read_count(json, "line", &position.line) ||
      !read_count(json, "character", &position.character))
    return false;
  const char *bytes = text->bytes.data;
  const uint32_t size = (uint32_t)text->bytes.size;
  uint32_t at = position.line < text->lines.count ? text->lines.items[position.line] : size;
  for (; at < size && bytes[at] != '\n' && bytes[at] != '\r'; at++) {
    if (units_of(bytes[at]) > position.character)
      break;
    position.character -= units_of(bytes[at]);
  }
  *offset = at;
  return true;
}

void text_write_position(Text *text, Buffer *json, const char *name, uint32_t offset) {
  const Position position = text_position(text, offset);
  json_open_object(json, name);
  json_number(json, "line", position.line);
  json_number(json, "character", position.character);
  json_close_object(json);
}

void text_write_range(Text *text, Buffer *json, const char *name, uint32_t start, uint32_t end) {
  json_open_object(json, name);
  text_write_position(text, json, "start", start);
  text_write_position(text, json, "end", end);
  json_close_object(json);
}
