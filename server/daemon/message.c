#include "server/daemon/message.h"

#include "protocol/json_scan.h"
#include "protocol/json_write.h"
#include "server/daemon/daemon.h"
#include "server/daemon/request.h"

#include <stdlib.h>

/* Parsing this much takes the loop about half a millisecond. */
enum { LONG_MESSAGE_BYTES = 128 * 1024 };

typedef struct Message {
  uv_work_t work;
  Connection *connection;
  Span text;
  size_t max_calls;
  size_t max_values; /* a value of two bytes takes eighty in cJSON's tree */
  const char *fault; /* it is not JSON, at `offset` */
  size_t offset;
  bool is_batch;
  bool too_many_values;
  bool too_many_calls;
  Buffer calls; /* of RpcCall */
} Message;

void message_write_error(Buffer *json, RpcCode code, const char *cause, const char *flag) {
  Buffer text = {0};
  Buffer data = {0};
  buffer_text(&text, cause);
  if (flag) {
    buffer_format(&text, " (%s)", flag);
    json_open_object(&data, NULL);
    json_string(&data, "limit", flag);
    json_close_object(&data);
  }
  rpc_write_error(json, code, buffer_span(&text), buffer_span(&data));
  buffer_free(&text);
  buffer_free(&data);
}

void message_refuse(Connection *connection, RpcCode code, const char *cause, const char *flag) {
  Buffer error = {0};
  Buffer reply = {0};
  message_write_error(&error, code, cause, flag);
  rpc_open_response(&reply, (Span){0});
  json_raw(&reply, "error", buffer_span(&error));
  json_close_object(&reply);
  connection_send(connection, buffer_span(&reply));
  connection->daemon->counters.errors++;
  buffer_free(&error);
  buffer_free(&reply);
}

void message_reply(Connection *connection, Batch *batch, Span reply) {
  if (!batch) {
    if (reply.size)
      connection_send(connection, reply);
    return;
  }
  if (reply.size) {
    buffer_byte(&batch->replies, batch->replies.size ? ',' : '[');
    buffer_span_append(&batch->replies, reply);
  }
  if (--batch->unanswered)
    return;
  if (batch->replies.size) {
    buffer_byte(&batch->replies, ']');
    connection_send(connection, buffer_span(&batch->replies));
  }
  buffer_free(&batch->replies);
  free(batch);
}

static size_t call_count(const Message *message) {
  return message->calls.size / sizeof(RpcCall);
}

static void add_call(Message *message, Span text) {
  RpcCall call;
  rpc_call_read(&call, text);
  buffer_append(&message->calls, &call, sizeof call);
}

/* Touches nothing but the message. */
static void parse(Message *message) {
  const Span byte_order_mark = span_of("\xef\xbb\xbf");
  if (span_starts_with(message->text, byte_order_mark))
    message->text = span_from(message->text, byte_order_mark.size);
  message->fault = json_check(message->text, &message->offset);
  message->too_many_values =
      !message->fault && json_has_more_values(message->text, message->max_values);
  if (message->fault || message->too_many_values)
    return;
  Span rest = json_trim(message->text);
  message->is_batch = rest.data[0] == '[';
  if (!message->is_batch) {
    add_call(message, rest);
    return;
  }
  Span element;
  while (!message->too_many_calls && json_next_element(&rest, &element)) {
    add_call(message, element);
    message->too_many_calls = call_count(message) > message->max_calls;
  }
}

static void refuse_malformed(const Message *message) {
  Buffer cause = {0};
  buffer_format(&cause, "not JSON at byte %zu: %s", message->offset + 1, message->fault);
  message_refuse(message->connection, RPC_PARSE_ERROR, buffer_string(&cause), NULL);
  buffer_free(&cause);
}

static void dispatch(Message *message) {
  Connection *connection = message->connection;
  RpcCall *calls = (RpcCall *)message->calls.data;
  if (message->fault) {
    refuse_malformed(message);
  } else if (message->too_many_values) {
    message_refuse(connection, RPC_OVER_LIMIT, "the message has too many values", "--max-values");
  } else if (message->too_many_calls) {
    message_refuse(connection, RPC_OVER_LIMIT, "the batch has too many requests", "--max-queued");
  } else if (!call_count(message)) {
    message_refuse(connection, RPC_INVALID_REQUEST, "the batch is empty", NULL);
  } else {
    Batch *batch = message->is_batch ? allocate_zeroed(sizeof *batch) : NULL;
    if (batch)
      batch->unanswered = call_count(message);
    for (size_t i = 0; i < call_count(message); i++)
      request_admit(connection, batch, &calls[i]);
  }
}

static void free_calls(Message *message) {
  for (size_t i = 0; i < call_count(message); i++)
    rpc_call_free((RpcCall *)message->calls.data + i);
  buffer_free(&message->calls);
}

static void parse_elsewhere(uv_work_t *work) {
  parse(work->data);
}

static void on_parsed(uv_work_t *work, int status) {
  (void)status;
  Message *message = work->data;
  Connection *connection = message->connection;
  if (!connection->closed)
    dispatch(message);
  free_calls(message);
  free(message);
  connection->holds--;
  connection_wake(connection);
}

void message_receive(Connection *connection, Span text) {
  Daemon *daemon = connection->daemon;
  Message message = {.connection = connection,
                     .text = text,
                     .max_calls = daemon->options.max_queued,
                     .max_values = daemon->options.max_values};
  if (text.size < LONG_MESSAGE_BYTES) {
    parse(&message);
    dispatch(&message);
    free_calls(&message);
    return;
  }
  Message *held = allocate_zeroed(sizeof *held);
  *held = message;
  held->work.data = held;
  connection->holds++;
  uv_queue_work(&daemon->loop, &held->work, parse_elsewhere, on_parsed);
}
