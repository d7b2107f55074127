#include "server/wire/change.h"

void change_write(Buffer *changes, Change change) {
  unsigned char header[CHANGE_HEADER_BYTES] = {(unsigned char)change.kind};
  for (int i = 0; i < 4; i++) {
    header[1 + i] = (unsigned char)(change.number >> 8 * i);
    header[5 + i] = (unsigned char)(change.text.size >> 8 * i);
  }
  buffer_append(changes, header, sizeof header);
  buffer_span_append(changes, change.text);
}

static uint32_t read_word(const unsigned char *bytes) {
  return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

bool change_read(Span *changes, Change *change) {
  if (changes->size < CHANGE_HEADER_BYTES)
    return false;
  const unsigned char *header = (const unsigned char *)changes->data;
  const size_t length = read_word(header + 5);
  if (length > changes->size - CHANGE_HEADER_BYTES)
    return false;
  *change =
      (Change){header[0], read_word(header + 1), {changes->data + CHANGE_HEADER_BYTES, length}};
  *changes = span_from(*changes, CHANGE_HEADER_BYTES + length);
  return true;
}

size_t change_journal_bytes(Change change) {
  if (change.kind == CHANGE_SCOPED || change.kind == CHANGE_GLOBAL)
    return change.text.size + 1;
  if (change.kind != CHANGE_PUSH || !change.number)
    return 0;
  size_t bytes = strlen("(push )\n");
  for (uint32_t rest = change.number; rest; rest /= 10)
    bytes++;
  return bytes;
}
