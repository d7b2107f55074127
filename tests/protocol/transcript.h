/* What a framer makes of a stream that arrives in pieces of one size. */
#ifndef DECORUM_TESTS_PROTOCOL_TRANSCRIPT_H
#define DECORUM_TESTS_PROTOCOL_TRANSCRIPT_H

#include "protocol/framing.h"

/* Each message in angle brackets, and a word for anything else. `visit` may be NULL. */
static Buffer transcribe(Span stream, size_t piece, size_t limit, void (*visit)(Span message)) {
  Buffer transcript = {0};
  Framer framer = {0};
  FrameResult result = FRAME_NEED_MORE;
  while (stream.size && result == FRAME_NEED_MORE) {
    const size_t count = piece < stream.size ? piece : stream.size;
    framer_feed(&framer, (Span){stream.data, count});
    stream = span_from(stream, count);
    Span message = {0};
    while ((result = framer_next(&framer, limit, &message)) == FRAME_MESSAGE ||
           result == FRAME_TOO_LARGE) {
      buffer_byte(&transcript, '<');
      buffer_span_append(&transcript, result == FRAME_MESSAGE ? message : span_of("too large"));
      buffer_byte(&transcript, '>');
      if (visit && result == FRAME_MESSAGE)
        visit(message);
    }
  }
  buffer_text(&transcript, result == FRAME_HTTP ? "http" : result == FRAME_BAD_HEADER ? "bad" : "");
  framer_free(&framer);
  return transcript;
}

#endif
