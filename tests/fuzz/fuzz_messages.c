/* libFuzzer target for framing and messages; `scripts/fuzz messages` runs it.
 *
 * Beyond not crashing: a stream gives the same messages however it is cut into pieces, every reply
 * is JSON with the request's id, and any text survives being written as a string.
 */
#include "../protocol/transcript.h"
#include "protocol/json_scan.h"
#include "protocol/json_write.h"
#include "server/daemon/params.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { LIMIT = 600 };

static void require(bool holds) {
  if (!holds)
    abort();
}

static bool is_json(Span text) {
  size_t offset = 0;
  const bool valid = !json_check(text, &offset);
  require(offset <= text.size);
  return valid;
}

static void read_each_param(RpcCall *call) {
  for (unsigned param = 1; param <= PARAM_SORT; param <<= 1) {
    Params params;
    Buffer fault = {0};
    require(params_read(&params, call, param, 0, &fault) == !fault.size);
    require(!params.reference.size || is_json(buffer_span(&params.reference)));
    params_free(&params);
    buffer_free(&fault);
  }
}

static void answer(Span text) {
  RpcCall call;
  rpc_call_read(&call, text);
  require(call.code == RPC_OK ? call.method != NULL : call.fault != NULL);
  Buffer error = {0};
  Buffer reply = {0};
  rpc_write_error(&error, call.code, span_of(call.method), (Span){0});
  rpc_open_response(&reply, call.id);
  json_raw(&reply, "error", buffer_span(&error));
  json_close_object(&reply);
  require(is_json(buffer_span(&reply)) && !memchr(reply.data, '\n', reply.size));
  require(!call.id.size || span_equal(json_member(buffer_span(&reply), "id"), call.id));
  if (call.code == RPC_OK)
    read_each_param(&call);
  rpc_call_free(&call);
  buffer_free(&error);
  buffer_free(&reply);
}

static void write_as_string(Span text, bool is_utf8) {
  Buffer json = {0};
  json_span(&json, NULL, text);
  require(is_json(buffer_span(&json)));
  cJSON *string = cJSON_ParseWithLength(json.data, json.size);
  require(string && (!is_utf8 || span_equal(span_of(string->valuestring), text)));
  cJSON_Delete(string);
  buffer_free(&json);
}

/* A copy of the exact size lets the sanitizer see a read beyond the message. */
static void receive(Span message) {
  char *copy = allocate_zeroed(message.size);
  const Span text = {message.size ? memcpy(copy, message.data, message.size) : copy, message.size};
  const bool valid = is_json(text);
  write_as_string(text, valid);
  require(!valid || json_has_more_values(text, 0));
  Span rest = json_trim(text);
  Span element;
  if (valid && rest.data[0] != '[')
    answer(rest);
  else if (valid)
    while (json_next_element(&rest, &element))
      answer(element);
  free(copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const Span stream = {(const char *)data, size};
  Buffer whole = transcribe(stream, SIZE_MAX, LIMIT, receive);
  Buffer in_pieces = transcribe(stream, 1 + size % 7, LIMIT, NULL);
  require(span_equal(buffer_span(&whole), buffer_span(&in_pieces)));
  buffer_free(&whole);
  buffer_free(&in_pieces);
  return 0;
}
