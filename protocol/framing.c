#include "protocol/framing.h"

#include "protocol/json_scan.h"

#include <ctype.h>
#include <strings.h>

enum { MAX_HEADER_BYTES = 4096, MAX_FIRST_WORD = 64 };

static Span unread(const Framer *framer) {
  return span_from(buffer_span(&framer->input), framer->start);
}

static void consume(Framer *framer, size_t count) {
  framer->start += count;
  framer->searched = 0;
}

static void compact(Framer *framer) {
  buffer_drop_front(&framer->input, framer->start);
  framer->start = 0;
}

void framer_feed(Framer *framer, Span bytes) {
  if (framer->start >= framer_buffered(framer))
    compact(framer);
  buffer_span_append(&framer->input, bytes);
}

void framer_finish(Framer *framer) {
  if (framer->framing != FRAMING_HEADERS && framer_buffered(framer))
    framer_feed(framer, span_of("\n"));
}

/* A header starts with a word and a colon, an HTTP request with a word in capitals and a space. */
static FrameResult detect(Framer *framer) {
  const Span text = json_trim(unread(framer));
  consume(framer, framer_buffered(framer) - text.size);
  size_t length = 0;
  bool capitals = true;
  for (; length < text.size && length < MAX_FIRST_WORD; length++) {
    const unsigned char byte = (unsigned char)text.data[length];
    if (!isalpha(byte) && byte != '-')
      break;
    capitals = capitals && !islower(byte);
  }
  if (length == text.size)
    return FRAME_NEED_MORE;
  if (length && capitals && text.data[length] == ' ')
    return FRAME_HTTP;
  framer->framing = length && text.data[length] == ':' ? FRAMING_HEADERS : FRAMING_LINES;
  return FRAME_MESSAGE;
}

static Span without_return(Span line) {
  if (line.size && line.data[line.size - 1] == '\r')
    line.size--;
  return line;
}

static bool take_line(Framer *framer, Span *line) {
  const Span text = unread(framer);
  const Span fresh = span_from(text, framer->searched);
  const char *end = fresh.size ? memchr(fresh.data, '\n', fresh.size) : NULL;
  if (!end) {
    framer->searched = text.size;
    return false;
  }
  *line = without_return((Span){text.data, (size_t)(end - text.data)});
  consume(framer, (size_t)(end - text.data) + 1);
  return true;
}

/* Whatever its method looks like, a request line ends in the version, as in " HTTP/1.1". */
static bool is_request_line(Span line) {
  const size_t length = strlen(" HTTP/1.1");
  return line.size > length && isdigit((unsigned char)line.data[line.size - 1]) &&
         span_starts_with(span_from(line, line.size - length), span_of(" HTTP/"));
}

static FrameResult next_line(Framer *framer, size_t limit, Span *message) {
  while (take_line(framer, message)) {
    if (framer->dropping)
      framer->dropping = false;
    else if (message->size > limit)
      return FRAME_TOO_LARGE;
    else if (is_request_line(*message))
      return FRAME_HTTP;
    else if (json_trim(*message).size)
      return FRAME_MESSAGE;
  }
  if (!framer->dropping && without_return(unread(framer)).size <= limit)
    return FRAME_NEED_MORE;
  const bool told = framer->dropping;
  framer->dropping = true;
  consume(framer, framer_buffered(framer));
  return told ? FRAME_NEED_MORE : FRAME_TOO_LARGE;
}

static bool read_field(Framer *framer, Span line) {
  static const char name[] = "content-length:";
  if (line.size < strlen(name) || strncasecmp(line.data, name, strlen(name)) != 0)
    return memchr(line.data, ':', line.size) != NULL;
  Span value = json_trim(span_from(line, strlen(name)));
  while (value.size && isblank((unsigned char)value.data[value.size - 1]))
    value.size--;
  const bool repeated = framer->has_length;
  framer->has_length = true;
  return !repeated && span_to_number(value, UINT64_MAX, &framer->length);
}

/* FRAME_MESSAGE once the header is whole. Empty lines between messages are passed over. */
static FrameResult read_header(Framer *framer) {
  Span line;
  while (take_line(framer, &line)) {
    if (line.size) {
      framer->header_bytes += line.size;
      if (framer->header_bytes > MAX_HEADER_BYTES || !read_field(framer, line))
        return FRAME_BAD_HEADER;
    } else if (framer->header_bytes) {
      framer->in_body = framer->has_length;
      framer->has_length = false;
      framer->header_bytes = 0;
      return framer->in_body ? FRAME_MESSAGE : FRAME_BAD_HEADER;
    }
  }
  const size_t bytes = framer->header_bytes + without_return(unread(framer)).size;
  return bytes > MAX_HEADER_BYTES ? FRAME_BAD_HEADER : FRAME_NEED_MORE;
}

static FrameResult next_body(Framer *framer, size_t limit, Span *message) {
  if (framer->dropping) {
    const size_t buffered = framer_buffered(framer);
    const size_t count = framer->length < buffered ? (size_t)framer->length : buffered;
    consume(framer, count);
    framer->length -= count;
    if (framer->length)
      return FRAME_NEED_MORE;
    framer->dropping = framer->in_body = false;
  }
  const FrameResult header = framer->in_body ? FRAME_MESSAGE : read_header(framer);
  if (header != FRAME_MESSAGE)
    return header;
  if (framer->length > limit) {
    framer->dropping = true;
    return FRAME_TOO_LARGE;
  }
  if (framer_buffered(framer) < framer->length)
    return FRAME_NEED_MORE;
  *message = (Span){unread(framer).data, (size_t)framer->length};
  consume(framer, message->size);
  framer->in_body = false;
  return FRAME_MESSAGE;
}

FrameResult framer_next(Framer *framer, size_t limit, Span *message) {
  FrameResult result = framer->framing == FRAMING_UNKNOWN ? detect(framer) : FRAME_MESSAGE;
  if (result == FRAME_MESSAGE && framer->framing == FRAMING_LINES)
    result = next_line(framer, limit, message);
  else if (result == FRAME_MESSAGE)
    result = next_body(framer, limit, message);
  if (result == FRAME_NEED_MORE) {
    compact(framer);
    buffer_trim(&framer->input);
  }
  return result;
}

void framer_drop_message(Framer *framer) {
  if (framer->framing == FRAMING_HEADERS && !framer->in_body)
    return;
  if (framer->framing == FRAMING_HEADERS)
    framer->length -= framer_buffered(framer);
  framer->dropping = true;
  framer->start = framer->searched = 0;
  buffer_free(&framer->input);
}

size_t framer_buffered(const Framer *framer) {
  return framer->input.size - framer->start;
}

bool framer_in_message(const Framer *framer) {
  return framer_buffered(framer) || framer->in_body || framer->dropping || framer->header_bytes;
}

void framer_free(Framer *framer) {
  buffer_free(&framer->input);
  *framer = (Framer){.framing = framer->framing};
}

void frame_write(Buffer *output, Framing framing, Span message) {
  if (framing == FRAMING_HEADERS) {
    buffer_text(output, FRAME_HEADER_START);
    buffer_number(output, message.size);
    buffer_text(output, "\r\n\r\n");
  }
  buffer_span_append(output, message);
  if (framing != FRAMING_HEADERS)
    buffer_byte(output, '\n');
}
