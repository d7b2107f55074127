#include "server/daemon/request.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"
#include "server/daemon/job.h"
#include "server/daemon/methods.h"
#include "server/daemon/quota.h"

#include <stdlib.h>

#define SHUTTING_DOWN "the daemon is shutting down"

/* A request is counted from the start for its job, its one-shot session and a short reply, so one
 * that has been admitted is not refused later for these. */
enum {
  SHORT_REPLY_BYTES = 512,
  PREPAID_BYTES = 4 * SHORT_REPLY_BYTES,
  REQUEST_BYTES = sizeof(Request) + sizeof(Job) + sizeof(Session) + PREPAID_BYTES,
};

static size_t bytes_held(const Request *request) {
  return request->id.size + params_bytes(&request->params);
}

static void log_request(const Request *request, bool failed, uint64_t duration) {
  Buffer line = log_begin(LOG_DEBUG, "request");
  json_number(&line, "connection", request->connection->number);
  json_string(&line, "tenant", request->connection->token.tenant.name);
  json_string(&line, "method", request->method ? request->method->name : "");
  json_bool(&line, "failed", failed);
  json_decimal(&line, "timeMs", (double)duration / MILLISECOND);
  log_end(&line);
}

static void finish(Request *request, Buffer *reply, bool failed) {
  Connection *connection = request->connection;
  Daemon *daemon = connection->daemon;
  const uint64_t duration = wire_now() - request->admitted_at;
  stats_count_request(&daemon->counters, failed, duration);
  if (daemon->options.verbose)
    log_request(request, failed, duration);

  json_close_object(reply);
  message_reply(connection, request->batch, request->id.size ? buffer_span(reply) : (Span){0});
  buffer_free(reply);

  if (request->session)
    session_wake(request->session);
  list_remove(&request->in_session);
  request_index_remove(request);
  list_remove(&request->in_connection);
  account_set(request->account, RESOURCE_TRAFFIC, &request->counted_memory, 0);
  connection->request_bytes -= bytes_held(request);
  connection_wake(connection);
  params_free(&request->params);
  buffer_free(&request->id);
  free(request);
}

Buffer request_open_result(const Request *request) {
  Buffer reply = {0};
  buffer_reserve(&reply, 512);
  rpc_open_response(&reply, buffer_span(&request->id));
  json_open_object(&reply, "result");
  return reply;
}

void request_succeed(Request *request, Buffer *reply) {
  json_close_object(reply);
  finish(request, reply, false);
}

void request_answer(Request *request, Buffer *reply) {
  if (request_has_room(request, RESOURCE_TRAFFIC, 2 * reply->size) &&
      request_batch_has_room(request, reply->size))
    request_succeed(request, reply);
  else
    buffer_free(reply);
}

void request_acknowledge(Request *request) {
  Buffer reply = request_open_result(request);
  request_succeed(request, &reply);
}

void request_fail_with(Request *request, Span error) {
  Buffer reply = {0};
  rpc_open_response(&reply, buffer_span(&request->id));
  json_raw(&reply, "error", error);
  finish(request, &reply, true);
}

static void fail(Request *request, RpcCode code, const char *cause, const char *flag) {
  Buffer error = {0};
  message_write_error(&error, code, cause, flag);
  request_fail_with(request, buffer_span(&error));
  buffer_free(&error);
}

void request_fail(Request *request, RpcCode code, const char *cause) {
  fail(request, code, cause, NULL);
}

void request_fail_over_limit(Request *request, const char *cause, const char *flag) {
  account_note_refusal(request->account, flag);
  fail(request, RPC_OVER_LIMIT, cause, flag);
}

void request_fail_at_limit(Request *request, Span message, const char *flag) {
  Buffer error = {0};
  message_write_limit_error(&error, message, flag);
  request_fail_with(request, buffer_span(&error));
  buffer_free(&error);
}

void request_turn_down(Request *request, const Refusal *refusal) {
  fail(request, RPC_OVER_LIMIT, refusal->cause, refusal->flag);
}

static const Refusal *unless_alone(const Request *request, uint64_t more) {
  if (more <= QUOTA_SMALL_BYTES && request->connection->requests.count == 1)
    return NULL;
  return quota_refusal(request->account, RESOURCE_TRAFFIC, more);
}

const Refusal *request_memory_refusal(const Request *request, uint64_t more) {
  return more <= PREPAID_BYTES ? NULL : unless_alone(request, more);
}

static bool passes(Request *request, const Refusal *refusal) {
  if (refusal)
    request_fail_over_limit(request, refusal->cause, refusal->flag);
  return !refusal;
}

bool request_has_room(Request *request, Resource resource, uint64_t more) {
  return passes(request, resource == RESOURCE_TRAFFIC
                             ? request_memory_refusal(request, more)
                             : quota_refusal(request->account, resource, more));
}

/* The first result is bounded as that of any request is. */
bool request_batch_has_room(Request *request, uint64_t result_bytes) {
  Batch *batch = request->batch;
  if (!batch || !request->id.size)
    return true;
  const uint64_t most = request->connection->daemon->options.max_reply;
  const uint64_t weight = result_bytes > SHORT_REPLY_BYTES ? result_bytes : 0;
  if (batch->result_bytes && batch->result_bytes + weight > most)
    return passes(request, &(Refusal){"the reply to the batch is too long", "--max-reply"});
  batch->result_bytes += result_bytes;
  return true;
}

void request_fail_cancelled(Request *request) {
  Daemon *daemon = request->connection->daemon;
  daemon->counters.cancellations++;
  if (daemon->phase >= PHASE_CANCELLING)
    request_fail(request, RPC_BUSY, SHUTTING_DOWN);
  else
    request_fail(request, RPC_CANCELLED, "the request was cancelled");
}

void request_cancel(Request *request) {
  if (request->job)
    job_cancel(request->job);
  else if (!request->started)
    request_fail_cancelled(request);
}

/* Each of the checks below returns false if it has failed the request. */

static bool check_call(Request *request, const RpcCall *call) {
  Connection *connection = request->connection;
  const Daemon *daemon = connection->daemon;
  const unsigned traits = request->method ? request->method->traits : 0;
  if (connection->access == ACCESS_TURNED_AWAY) {
    connection->leaving = true;
    request_turn_down(request, connection->turned_away_for);
  } else if (call->code != RPC_OK) {
    request_fail(request, call->code, call->fault);
  } else if (connection->access != ACCESS_GRANTED && !(traits & METHOD_ANONYMOUS)) {
    request_fail(request, RPC_NOT_AUTHORISED, HELLO_FIRST);
  } else if (!request->method) {
    request_fail(request, RPC_METHOD_NOT_FOUND, "no such method; rpc.discover lists them");
  } else if (!(traits & METHOD_URGENT) && daemon->phase != PHASE_SERVING) {
    request_fail(request, RPC_BUSY, SHUTTING_DOWN);
  } else if (!(traits & METHOD_URGENT) && connection->requests.count > daemon->options.max_queued) {
    request_fail_over_limit(request, "the connection has too many requests", "--max-queued");
  } else {
    return true;
  }
  return false;
}

static bool check_params(Request *request, RpcCall *call) {
  const Options *options = &request->connection->daemon->options;
  const Method *method = request->method;
  Params *params = &request->params;
  Buffer fault = {0};
  const bool valid = params_read(params, call, method->required, method->optional, &fault);
  request->connection->request_bytes += params_bytes(params);
  if (!valid)
    request_fail(request, RPC_INVALID_PARAMS, buffer_string(&fault));
  else if (params->timeout_ms > options->max_time || params->check_timeout_ms > options->max_time)
    request_fail_over_limit(request, "the timeout is longer than the daemon allows", "--max-time");
  else if (params->memory_mb > options->max_memory_asked)
    request_fail_over_limit(request, "memoryMb is more than the daemon allows", "--max-memory");
  else
    return true;
  buffer_free(&fault);
  return false;
}

/* An urgent request is answered at once. */
static bool check_memory(Request *request) {
  const uint64_t bytes = REQUEST_BYTES + request->id.capacity + params_memory(&request->params);
  if (!(request->method->traits & METHOD_URGENT) && !passes(request, unless_alone(request, bytes)))
    return false;
  account_set(request->account, RESOURCE_TRAFFIC, &request->counted_memory, bytes);
  return true;
}

static void join_session(Request *request) {
  Connection *connection = request->connection;
  const unsigned traits = request->method->traits;
  Session *session =
      session_find(connection->daemon, &request->params.session, connection->account);
  const bool foreign = session && session->owner != connection;
  if (!session || (foreign && !session->durable)) {
    request_fail(request, RPC_NO_SESSION, "no such session");
    return;
  }
  if (foreign && !(traits & METHOD_TAKES_OVER)) {
    request_fail(request, RPC_NO_SESSION, "no such session on this connection; attach it first");
    return;
  }
  if (foreign)
    session_adopt(session, connection);
  session_enqueue(session, request);
}

void request_admit(Connection *connection, Batch *batch, RpcCall *call) {
  Request *request = allocate_zeroed(sizeof *request);
  request->connection = connection;
  request->account = connection->account;
  request->batch = batch;
  request->method = call->method ? method_named(call->method) : NULL;
  request->admitted_at = wire_now();
  buffer_assign(&request->id, call->id);
  connection->request_bytes += request->id.size;
  list_append(&connection->requests, &request->in_connection);
  request_index_add(request);
  if (!check_call(request, call) || !check_params(request, call) || !check_memory(request))
    return;
  if (request->method->required & PARAM_SESSION)
    join_session(request);
  else
    request_start(request);
}

void request_start(Request *request) {
  request->started = true;
  if (request_batch_has_room(request, 0))
    request->method->handle(request);
}
