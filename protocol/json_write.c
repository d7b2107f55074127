#include "protocol/json_write.h"

#include "protocol/utf8.h"

static void begin_value(Buffer *json, const char *name) {
  if (json->size && json->data[json->size - 1] != '{' && json->data[json->size - 1] != '[')
    buffer_byte(json, ',');
  if (!name)
    return;
  buffer_byte(json, '"');
  buffer_text(json, name);
  buffer_append(json, "\":", 2);
}

void json_open_object(Buffer *json, const char *name) {
  begin_value(json, name);
  buffer_byte(json, '{');
}

void json_close_object(Buffer *json) {
  buffer_byte(json, '}');
}

void json_open_array(Buffer *json, const char *name) {
  begin_value(json, name);
  buffer_byte(json, '[');
}

void json_close_array(Buffer *json) {
  buffer_byte(json, ']');
}

static void escape_byte(Buffer *json, unsigned char byte) {
  static const char digits[] = "0123456789abcdef";
  if (byte == '\n' || byte == '"' || byte == '\\') {
    const char escape[] = {'\\', byte == '\n' ? 'n' : (char)byte};
    buffer_append(json, escape, sizeof escape);
  } else {
    const char escape[] = {'\\', 'u', '0', '0', digits[byte >> 4], digits[byte & 15]};
    buffer_append(json, escape, sizeof escape);
  }
}

size_t json_escaped_bound(Span text) {
  size_t size = text.size;
  for (size_t i = 0; i < text.size; i++) {
    const unsigned char byte = (unsigned char)text.data[i];
    if (byte == '\n' || byte == '"' || byte == '\\')
      size += 1;
    else if (byte < 0x20 || byte >= 0x7F)
      size += 5;
  }
  return size;
}

void json_escape(Buffer *json, Span text) {
  if (!text.size)
    return;
  const unsigned char *at = (const unsigned char *)text.data;
  const unsigned char *end = at + text.size;
  const unsigned char *pending = at;
  while (at < end) {
    if (*at >= 0x20 && *at < 0x7F && *at != '"' && *at != '\\') {
      at++;
      continue;
    }
    const size_t length = *at >= 0x80 ? utf8_sequence_length(at, end) : 0;
    if (length) {
      at += length;
      continue;
    }
    buffer_append(json, pending, (size_t)(at - pending));
    escape_byte(json, *at);
    pending = ++at;
  }
  buffer_append(json, pending, (size_t)(at - pending));
}

void json_span(Buffer *json, const char *name, Span text) {
  begin_value(json, name);
  buffer_byte(json, '"');
  json_escape(json, text);
  buffer_byte(json, '"');
}

void json_string(Buffer *json, const char *name, const char *text) {
  json_span(json, name, span_of(text));
}

void json_strings(Buffer *json, const char *name, const char *const *texts, size_t count) {
  json_open_array(json, name);
  for (size_t i = 0; i < count; i++)
    json_string(json, NULL, texts[i]);
  json_close_array(json);
}

void json_number(Buffer *json, const char *name, uint64_t number) {
  begin_value(json, name);
  buffer_number(json, number);
}

void json_bool(Buffer *json, const char *name, bool value) {
  json_raw(json, name, span_of(value ? "true" : "false"));
}

void json_decimal(Buffer *json, const char *name, double number) {
  const uint64_t thousandths = (uint64_t)(number * 1000);
  const char fraction[] = {'.', (char)('0' + thousandths / 100 % 10),
                           (char)('0' + thousandths / 10 % 10), (char)('0' + thousandths % 10)};
  json_number(json, name, thousandths / 1000);
  buffer_append(json, fraction, sizeof fraction);
}

void json_raw(Buffer *json, const char *name, Span value) {
  if (!value.size)
    return;
  begin_value(json, name);
  buffer_span_append(json, value);
}
