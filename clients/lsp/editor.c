#include "clients/lsp/editor.h"

#include "protocol/json_scan.h"
#include "protocol/json_write.h"
#include "protocol/utf8.h"

#include <ctype.h>
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_MESSAGE = 512 << 20, ESCAPE_BYTES = 6 };

void editor_read(Editor *editor) {
  char bytes[64 * 1024];
  const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
  if (count > 0)
    framer_feed(&editor->framer, (Span){bytes, (size_t)count});
  else if (!count || (errno != EINTR && errno != EAGAIN))
    editor->gone = true;
}

/* Closes and releases the message. */
static void send_message(Editor *editor, Buffer *message) {
  Buffer frame = {0};
  json_close_object(message);
  frame_write(&frame, FRAMING_HEADERS, buffer_span(message));
  for (Span rest = buffer_span(&frame); rest.size && !editor->gone;) {
    const ssize_t count = write(STDOUT_FILENO, rest.data, rest.size);
    if (count >= 0)
      rest = span_from(rest, (size_t)count);
    else if (errno == EAGAIN)
      poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
    else if (errno != EINTR)
      editor->gone = true;
  }
  buffer_free(&frame);
  buffer_free(message);
}

void editor_reply(Editor *editor, Span id, Span result) {
  Buffer message = {0};
  rpc_open_response(&message, id);
  json_raw(&message, "result", result.size ? result : span_of("null"));
  send_message(editor, &message);
}

void editor_refuse(Editor *editor, Span id, int code, const char *text) {
  Buffer error = {0};
  rpc_write_error(&error, (RpcCode)code, span_of(text), (Span){0});
  Buffer message = {0};
  rpc_open_response(&message, id);
  json_raw(&message, "error", buffer_span(&error));
  send_message(editor, &message);
  buffer_free(&error);
}

void editor_notify(Editor *editor, const char *method, Span params) {
  Buffer message = {0};
  rpc_open_call(&message, 0, method);
  json_raw(&message, "params", params);
  send_message(editor, &message);
}

void editor_request(Editor *editor, const char *method) {
  Buffer message = {0};
  rpc_open_call(&message, ++editor->last_id, method);
  send_message(editor, &message);
}

/* The code unit that \uXXXX stands for, or -1. The text ends in a NUL. */
static long escaped_unit(const char *at) {
  char digits[5] = "";
  if (at[0] != '\\' || at[1] != 'u')
    return -1;
  for (int i = 0; i < 4; i++)
    if (!isxdigit((unsigned char)(digits[i] = at[2 + i])))
      return -1;
  return strtol(digits, NULL, 16);
}

/* Returns how many bytes it has dealt with. */
static size_t mend_escape(char *at) {
  const long unit = escaped_unit(at);
  const bool high = unit >= 0xD800 && unit < 0xDC00;
  const long next = high ? escaped_unit(at + ESCAPE_BYTES) : -1;
  if (next >= 0xDC00 && next < 0xE000)
    return 2 * ESCAPE_BYTES;
  if (!unit || (unit >= 0xD800 && unit < 0xE000))
    for (int i = 0; i < 4; i++)
      at[2 + i] = "fffd"[i];
  return 1 + (at[1] == '\\');
}

/* An editor's buffer can hold a NUL, half a surrogate pair, or bytes that are not UTF-8. Refusing
 * that message would leave the two sides with different texts, so each becomes another character
 * of one code unit. */
static void mend(Buffer *message) {
  buffer_string(message);
  const unsigned char *end = (unsigned char *)message->data + message->size;
  for (char *at = message->data; at < (const char *)end;) {
    const unsigned char *byte = (unsigned char *)at;
    const size_t length = *at == '\\'    ? mend_escape(at)
                          : *byte < 0x80 ? 1
                                         : utf8_sequence_length(byte, end);
    if (!length)
      *at = '?';
    at += length;
  }
}

static bool read_call(Editor *editor, Span text, RpcCall *call) {
  buffer_clear(&editor->input);
  buffer_span_append(&editor->input, text);
  mend(&editor->input);
  size_t offset = 0;
  const char *fault = json_check(buffer_span(&editor->input), &offset);
  if (fault) {
    editor_refuse(editor, (Span){0}, RPC_PARSE_ERROR, fault);
    return false;
  }
  text = json_trim(buffer_span(&editor->input));
  rpc_call_read(call, text);
  if (call->code == RPC_OK)
    return true;
  const bool is_response = !call->method && text.data[0] == '{' &&
                           (json_member(text, "result").size || json_member(text, "error").size);
  if (call->id.size && !is_response)
    editor_refuse(editor, call->id, call->code, call->fault);
  rpc_call_free(call);
  return false;
}

bool editor_next_call(Editor *editor, RpcCall *call) {
  for (;;) {
    Span text = {0};
    const FrameResult framed = framer_next(&editor->framer, MAX_MESSAGE, &text);
    if (framed == FRAME_NEED_MORE)
      return false;
    if (framed != FRAME_MESSAGE) {
      editor_refuse(editor, (Span){0}, RPC_PARSE_ERROR,
                    "expected a Content-Length header, of at most 512 MiB");
      editor->gone = true;
      return false;
    }
    if (read_call(editor, text, call))
      return true;
  }
}

void editor_free(Editor *editor) {
  framer_free(&editor->framer);
  buffer_free(&editor->input);
}
