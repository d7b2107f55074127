#include "server/daemon/message.h"

#include "protocol/json_scan.h"
#include "protocol/json_write.h"
#include "server/daemon/daemon.h"
#include "server/daemon/quota.h"
#include "server/daemon/request.h"

#include <stdlib.h>

enum {
  LONG_MESSAGE_BYTES = 128 * 1024, /* parsing this much takes the loop about half a millisecond */
  MAX_PARSERS = 2,
  VALUE_BYTES = 144, /* what a value takes in cJSON's tree, with the blocks of its name and text */
  CALL_BYTES = 512,  /* what a call of a batch takes if it is refused */
};

/* A message is scanned first, which allocates nothing and tells how much parsing it will. */
typedef enum Stage { STAGE_RECEIVED, STAGE_SCANNED, STAGE_PARSED } Stage;

struct Message {
  uv_work_t work;
  Link in_waiting;
  Connection *connection;
  Account *account;
  uint64_t counted_memory;
  Span text;
  size_t max_calls;
  size_t max_values;
  Stage stage;
  const char *fault; /* it is not JSON, at `offset` */
  size_t offset;
  bool is_batch;
  bool too_many_values;
  size_t values; /* of a batch or a long message, which alone outlast one step of the loop */
  Span id;       /* of a long call */
  Buffer calls;  /* of RpcCall */
  size_t admitted;
  Batch *batch;
};

void message_write_limit_error(Buffer *json, Span message, const char *flag) {
  Buffer data = {0};
  json_open_object(&data, NULL);
  json_string(&data, "limit", flag);
  json_close_object(&data);
  rpc_write_error(json, RPC_OVER_LIMIT, message, buffer_span(&data));
  buffer_free(&data);
}

void message_write_error(Buffer *json, RpcCode code, const char *cause, const char *flag) {
  if (!flag) {
    rpc_write_error(json, code, span_of(cause), (Span){0});
    return;
  }
  Buffer text = {0};
  buffer_format(&text, "%s (%s)", cause, flag);
  message_write_limit_error(json, buffer_span(&text), flag);
  buffer_free(&text);
}

static void refuse(Connection *connection, Span id, RpcCode code, const char *cause,
                   const char *flag) {
  Buffer error = {0};
  Buffer reply = {0};
  message_write_error(&error, code, cause, flag);
  rpc_open_response(&reply, id);
  json_raw(&reply, "error", buffer_span(&error));
  json_close_object(&reply);
  connection_send(connection, buffer_span(&reply));
  connection->daemon->counters.errors++;
  buffer_free(&error);
  buffer_free(&reply);
}

void message_refuse(Connection *connection, RpcCode code, const char *cause, const char *flag) {
  refuse(connection, (Span){0}, code, cause, flag);
}

static void refuse_over_limit(Connection *connection, Span id, Refusal refusal) {
  account_note_refusal(connection->account, refusal.flag);
  refuse(connection, id, RPC_OVER_LIMIT, refusal.cause, refusal.flag);
}

void message_refuse_over_limit(Connection *connection, Refusal refusal) {
  refuse_over_limit(connection, (Span){0}, refusal);
}

/* The replies count twice, since they are copied when they are sent. */
void message_reply(Connection *connection, Batch *batch, Span reply) {
  if (!batch) {
    if (reply.size)
      connection_send(connection, reply);
    return;
  }
  if (reply.size && !connection->closed) {
    buffer_byte(&batch->replies, batch->replies.size ? ',' : '[');
    buffer_span_append(&batch->replies, reply);
  }
  batch->unanswered--;
  account_set(batch->account, RESOURCE_TRAFFIC, &batch->counted_memory,
              batch->unanswered ? batch->replies.capacity + batch->replies.size : 0);
  if (batch->unanswered)
    return;
  if (batch->replies.size) {
    buffer_byte(&batch->replies, ']');
    connection_send(connection, buffer_span(&batch->replies));
  }
  buffer_free(&batch->replies);
  free(batch);
}

/* Reading. These touch nothing but the message, and may run on any thread. */

static size_t call_count(const Message *message) {
  return message->calls.size / sizeof(RpcCall);
}

static bool is_long(const Message *message) {
  return message->text.size >= LONG_MESSAGE_BYTES;
}

static void scan(Message *message) {
  const Span byte_order_mark = span_of("\xef\xbb\xbf");
  if (span_starts_with(message->text, byte_order_mark))
    message->text = span_from(message->text, byte_order_mark.size);
  message->fault = json_check(message->text, &message->offset);
  if (message->fault)
    return;
  const Span value = json_trim(message->text);
  message->is_batch = value.data[0] == '[';
  if (!message->is_batch && !is_long(message)) {
    message->too_many_values = json_has_more_values(value, message->max_values);
    return;
  }
  message->values = json_count_values(value);
  message->too_many_values = message->values > message->max_values;
  if (value.data[0] == '{')
    message->id = rpc_id_of(value);
}

static void add_call(Message *message, Span text) {
  RpcCall call;
  rpc_call_read(&call, text);
  buffer_append(&message->calls, &call, sizeof call);
}

static void parse(Message *message) {
  Span rest = json_trim(message->text);
  if (!message->is_batch) {
    add_call(message, rest);
    return;
  }
  Span element;
  while (call_count(message) <= message->max_calls && json_next_element(&rest, &element))
    add_call(message, element);
}

static void read_stage(uv_work_t *work) {
  Message *message = work->data;
  if (message->stage++ == STAGE_RECEIVED)
    scan(message);
  else
    parse(message);
}

/* Other threads */

static void on_stage_read(uv_work_t *work, int status);

static Message *next_waiting(const Parsers *parsers) {
  list_each (message, parsers->waiting, Message, in_waiting)
    if (!message->account->parsing)
      return message;
  return LIST_FIRST(parsers->waiting, Message, in_waiting);
}

static void start_parsers(Daemon *daemon) {
  Parsers *parsers = &daemon->parsers;
  for (Message *message; parsers->busy < MAX_PARSERS && (message = next_waiting(parsers));) {
    list_remove(&message->in_waiting);
    parsers->busy++;
    message->account->parsing++;
    uv_queue_work(&daemon->loop, &message->work, read_stage, on_stage_read);
  }
}

static void on_stage_read(uv_work_t *work, int status) {
  (void)status;
  Message *message = work->data;
  Connection *connection = message->connection;
  connection->daemon->parsers.busy--;
  message->account->parsing--;
  connection->holds--;
  connection_wake(connection);
  start_parsers(connection->daemon);
}

/* False if it has been left to another thread. */
static bool advance(Message *message) {
  if (!is_long(message)) {
    read_stage(&message->work);
    return true;
  }
  Daemon *daemon = message->connection->daemon;
  message->connection->holds++;
  list_append(&daemon->parsers.waiting, &message->in_waiting);
  start_parsers(daemon);
  return false;
}

/* Admission. Each check returns false if it has refused the message. */

static bool reserve_memory(Message *message) {
  if (!message->values)
    return true;
  uint64_t bytes = message->text.size + message->values * VALUE_BYTES;
  if (message->is_batch)
    bytes +=
        (message->values < message->max_calls ? message->values : message->max_calls) * CALL_BYTES;
  const bool excused = bytes <= QUOTA_SMALL_BYTES && !message->connection->requests.count;
  const Refusal *refusal = quota_refusal(message->account, RESOURCE_TRAFFIC, bytes);
  if (refusal && !excused) {
    refuse_over_limit(message->connection, message->id, *refusal);
    return false;
  }
  account_set(message->account, RESOURCE_TRAFFIC, &message->counted_memory, bytes);
  return true;
}

static bool check_text(Message *message) {
  if (message->fault) {
    Buffer cause = {0};
    buffer_format(&cause, "not JSON at byte %zu: %s", message->offset + 1, message->fault);
    message_refuse(message->connection, RPC_PARSE_ERROR, buffer_string(&cause), NULL);
    buffer_free(&cause);
    return false;
  }
  if (message->too_many_values) {
    message_refuse_over_limit(message->connection,
                              (Refusal){"the message has too many values", "--max-values"});
    return false;
  }
  return reserve_memory(message);
}

static bool check_calls(const Message *message) {
  Connection *connection = message->connection;
  if (call_count(message) > message->max_calls)
    message_refuse_over_limit(connection,
                              (Refusal){"the batch has too many requests", "--max-queued"});
  else if (!call_count(message))
    message_refuse(connection, RPC_INVALID_REQUEST, "the batch is empty", NULL);
  else
    return true;
  return false;
}

/* False if the tenant's turn has ended first. A request takes over the text of its call. */
static bool admit_calls(Message *message) {
  Connection *connection = message->connection;
  if (message->is_batch && !message->batch) {
    message->batch = allocate_zeroed(sizeof *message->batch);
    *message->batch = (Batch){message->account, .unanswered = call_count(message)};
  }
  do {
    RpcCall *call = (RpcCall *)message->calls.data + message->admitted++;
    if (message->values)
      account_set(message->account, RESOURCE_TRAFFIC, &message->counted_memory,
                  message->counted_memory - call->source.size);
    request_admit(connection, message->batch, call);
    rpc_call_free(call);
    if (message->admitted == call_count(message))
      return true;
  } while (!turns_time_is_up(&connection->daemon->turns));
  connection_wake(connection);
  return false;
}

void message_continue(Connection *connection) {
  Message *message = connection->message;
  if (message->stage == STAGE_RECEIVED && !advance(message))
    return;
  if (message->stage == STAGE_SCANNED) {
    if (!check_text(message)) {
      message_drop(connection);
      return;
    }
    if (!advance(message))
      return;
  }
  if (!check_calls(message) || admit_calls(message))
    message_drop(connection);
}

void message_drop(Connection *connection) {
  Message *message = connection->message;
  const size_t left = call_count(message) - message->admitted;
  for (size_t i = message->admitted; i < call_count(message); i++)
    rpc_call_free((RpcCall *)message->calls.data + i);
  /* The calls that are left of a batch count as one notification. */
  if (message->batch && left) {
    message->batch->unanswered -= left - 1;
    message_reply(connection, message->batch, (Span){0});
  }
  account_set(message->account, RESOURCE_TRAFFIC, &message->counted_memory, 0);
  buffer_free(&message->calls);
  free(message);
  connection->message = NULL;
}

void message_receive(Connection *connection, Span text) {
  const Options *options = &connection->daemon->options;
  Message *message = allocate_zeroed(sizeof *message);
  *message = (Message){.work.data = message,
                       .connection = connection,
                       .account = connection->account,
                       .text = text,
                       .max_calls = options->max_queued,
                       .max_values = options->max_values};
  connection->message = message;
  message_continue(connection);
}
