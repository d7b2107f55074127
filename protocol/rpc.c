#include "protocol/rpc.h"

#include "protocol/json_scan.h"
#include "protocol/json_write.h"

#include <ctype.h>

static bool is_valid_id(Span id) {
  const unsigned char first = (unsigned char)id.data[0];
  return id.size <= RPC_MAX_ID_BYTES &&
         (first == '"' || first == '-' || first == 'n' || isdigit(first));
}

Span rpc_id_of(Span object) {
  const Span id = json_member(object, "id");
  return id.size && is_valid_id(id) ? id : (Span){0};
}

static void refuse(RpcCall *call, RpcCode code, const char *fault) {
  call->code = code;
  call->fault = fault;
  /* What is not a request cannot be trusted to be a notification. */
  if (code == RPC_INVALID_REQUEST && !call->id.size)
    call->id = span_of("null");
}

void rpc_call_read(RpcCall *call, Span text) {
  *call = (RpcCall){.source = text};
  if (text.data[0] != '{') {
    refuse(call, RPC_INVALID_REQUEST, "a request must be an object");
    return;
  }
  const Span id = json_member(text, "id");
  if (id.size && !is_valid_id(id)) {
    refuse(call, RPC_INVALID_REQUEST, "id must be a number, null or a string of up to 1 KiB");
    return;
  }
  call->id = id;
  call->tree = cJSON_ParseWithLength(text.data, text.size);
  const char *version =
      cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(call->tree, "jsonrpc"));
  const cJSON *params = cJSON_GetObjectItemCaseSensitive(call->tree, "params");
  call->method = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(call->tree, "method"));
  call->params = cJSON_IsObject(params) ? params : NULL;
  if (!call->tree)
    refuse(call, RPC_INVALID_REQUEST, "a string holds half a surrogate pair, or a number is long");
  else if (!version || strcmp(version, "2.0") != 0)
    refuse(call, RPC_INVALID_REQUEST, "jsonrpc must be \"2.0\"");
  else if (!call->method)
    refuse(call, RPC_INVALID_REQUEST, "method must be a string");
  else if (params && !call->params && !cJSON_IsArray(params) && !cJSON_IsNull(params))
    refuse(call, RPC_INVALID_REQUEST, "params must be an object");
  else if (cJSON_IsArray(params) && cJSON_GetArraySize(params))
    refuse(call, RPC_INVALID_PARAMS, "params must be given by name, in an object");
  else if (json_has_escaped_nul(text))
    refuse(call, RPC_INVALID_PARAMS, "a string holds a NUL character");
}

void rpc_call_free(RpcCall *call) {
  cJSON_Delete(call->tree);
  *call = (RpcCall){0};
}

static void open_message(Buffer *json) {
  json_open_object(json, NULL);
  json_string(json, "jsonrpc", "2.0");
}

void rpc_open_call(Buffer *json, uint64_t id, const char *method) {
  open_message(json);
  if (id)
    json_number(json, "id", id);
  json_string(json, "method", method);
}

void rpc_open_response(Buffer *json, Span id) {
  open_message(json);
  json_raw(json, "id", id.size ? id : span_of("null"));
}

void rpc_write_error(Buffer *json, RpcCode code, Span message, Span data) {
  json_open_object(json, NULL);
  buffer_format(json, "\"code\":%d", (int)code);
  json_span(json, "message", message);
  json_raw(json, "data", data);
  json_close_object(json);
}
