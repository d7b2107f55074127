#include "server/daemon/request.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"
#include "server/daemon/job.h"
#include "server/daemon/methods.h"

#include <stdlib.h>

#define SHUTTING_DOWN "the daemon is shutting down"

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
  list_remove(&request->in_connection);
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

void request_succeed_with(Request *request, Span members) {
  Buffer reply = request_open_result(request);
  json_raw(&reply, NULL, members);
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
  fail(request, RPC_OVER_LIMIT, cause, flag);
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
    request_fail_over_limit(request, TOO_MANY_CONNECTIONS, "--max-connections");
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
  else if (params->memory_mb > options->max_memory)
    request_fail_over_limit(request, "memoryMb is more than the daemon allows", "--max-memory");
  else
    return true;
  buffer_free(&fault);
  return false;
}

static void join_session(Request *request) {
  Connection *connection = request->connection;
  const unsigned traits = request->method->traits;
  Session *session =
      session_find(connection->daemon, &request->params.session, &connection->token.tenant);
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
  request->batch = batch;
  request->method = call->method ? method_named(call->method) : NULL;
  request->admitted_at = wire_now();
  buffer_assign(&request->id, call->id);
  connection->request_bytes += request->id.size;
  list_append(&connection->requests, &request->in_connection);
  if (!check_call(request, call) || !check_params(request, call))
    return;
  if (request->method->required & PARAM_SESSION)
    join_session(request);
  else
    request_start(request);
}

void request_start(Request *request) {
  request->started = true;
  if (request->batch &&
      request->batch->replies.size > request->connection->daemon->options.max_reply)
    request_fail_over_limit(request, "the reply to the batch is too long", "--max-reply");
  else
    request->method->handle(request);
}
