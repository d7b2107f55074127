/* JSON-RPC 2.0 messages. docs/protocol.md describes the methods. */
#ifndef DECORUM_PROTOCOL_RPC_H
#define DECORUM_PROTOCOL_RPC_H

#include "protocol/buffer.h"

#include <cJSON.h>

enum { RPC_PROTOCOL_VERSION = 1, RPC_MAX_ID_BYTES = 1024 };

/* The largest whole number that every JSON reader keeps exact. */
#define RPC_MAX_COUNT ((UINT64_C(1) << 53) - 1)

typedef enum RpcCode {
  RPC_OK = 0,
  RPC_PARSE_ERROR = -32700,
  RPC_INVALID_REQUEST = -32600,
  RPC_METHOD_NOT_FOUND = -32601,
  RPC_INVALID_PARAMS = -32602,
  RPC_INTERNAL_ERROR = -32603,
  RPC_CANCELLED = -32800,
  RPC_NOT_AUTHORISED = 1001,
  RPC_NO_SESSION = 1002,
  RPC_BAD_SMTLIB = 1003,
  RPC_OVER_LIMIT = 1004,
  RPC_BUSY = 1005,
  RPC_WRONG_STATE = 1006,
} RpcCode;

/* A request or notification. Its spans look into the text that it was read from. */
typedef struct RpcCall {
  Span source;
  Span id; /* as it was written; empty in a notification */
  const char *method;
  const cJSON *params; /* NULL if there are none */
  RpcCode code;        /* unless RPC_OK, the call must be refused with `fault` */
  const char *fault;
  cJSON *tree;
} RpcCall;

/* `text` is a trimmed value that has passed json_check. May run on any thread. */
void rpc_call_read(RpcCall *call, Span text);
void rpc_call_free(RpcCall *call);

/* The id of such a text, if it is an object. Empty if it has none that may be echoed. */
Span rpc_id_of(Span object);

/* Leaves the message open for its last member, "params". An `id` of zero makes a notification. */
void rpc_open_call(Buffer *json, uint64_t id, const char *method);

/* Leaves the message open for its last member, "result" or "error". An empty `id` is null. */
void rpc_open_response(Buffer *json, Span id);

/* Writes an error object, the value of "error". `data` is JSON, or empty. */
void rpc_write_error(Buffer *json, RpcCode code, Span message, Span data);

#endif
