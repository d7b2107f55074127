/* Cuts a stream of bytes into messages.
 *
 * A stream has one JSON text a line, or Content-Length headers as in the Language Server Protocol;
 * its first bytes tell which. No byte is searched twice, and no more than one message of the
 * allowed size is kept, however the stream is cut into pieces.
 */
#ifndef DECORUM_PROTOCOL_FRAMING_H
#define DECORUM_PROTOCOL_FRAMING_H

#include "protocol/buffer.h"

#define FRAME_HEADER_START "Content-Length: "

typedef enum Framing { FRAMING_UNKNOWN, FRAMING_LINES, FRAMING_HEADERS } Framing;

typedef enum FrameResult {
  FRAME_MESSAGE,
  FRAME_NEED_MORE,
  FRAME_TOO_LARGE,  /* told once; the rest of that message is dropped as it comes */
  FRAME_BAD_HEADER, /* the stream cannot be read further, as after FRAME_HTTP */
  FRAME_HTTP,
} FrameResult;

/* A zeroed framer is at the start of a stream. */
typedef struct Framer {
  Framing framing;
  Buffer input;
  size_t start;    /* bytes of `input` before this have been dealt with */
  size_t searched; /* this many bytes from `start` hold no end of a line */
  bool in_body;    /* the header has been read, and gave `length` */
  bool has_length;
  bool dropping;
  uint64_t length;     /* of the body; while dropping, of what is left of it */
  size_t header_bytes; /* of the header being read */
} Framer;

void framer_feed(Framer *framer, Span bytes);

/* At the end of the stream: lets a last line count although nothing ends it. */
void framer_finish(Framer *framer);

/* A message is at most `limit` bytes, and lasts until the next call on the framer. */
FrameResult framer_next(Framer *framer, size_t limit, Span *message);

/* After FRAME_NEED_MORE: drops the unfinished message, and the rest of it as it comes. */
void framer_drop_message(Framer *framer);

size_t framer_buffered(const Framer *framer);
bool framer_in_message(const Framer *framer);
void framer_free(Framer *framer);

/* `message` must be on one line. */
void frame_write(Buffer *output, Framing framing, Span message);

#endif
