/* A request, from its admission to its one reply, which frees it. */
#ifndef DECORUM_SERVER_REQUEST_H
#define DECORUM_SERVER_REQUEST_H

#include "server/daemon/message.h"
#include "server/daemon/params.h"

struct Request {
  Connection *connection;
  Link in_connection;
  Batch *batch; /* or NULL */
  Buffer id;    /* empty in a notification */
  const Method *method;
  Params params;
  uint64_t admitted_at;
  Session *session; /* in whose queue it is, or NULL */
  Link in_session;
  bool started;
  Job *job; /* while a solver is needed; a started request without one cannot be cancelled */
};

/* Checks the call, and then answers it, starts it or queues it. */
void request_admit(Connection *connection, Batch *batch, RpcCall *call);

/* Its turn has come. */
void request_start(Request *request);

/* It fails now or soon, unless it is about to succeed. No other request is freed. */
void request_cancel(Request *request);

/* Starts the reply, leaving the result open for its members. request_succeed sends and frees it. */
Buffer request_open_result(const Request *request);
void request_succeed(Request *request, Buffer *reply);

/* The same in one step, for members that have been written already. */
void request_succeed_with(Request *request, Span members);

void request_fail(Request *request, RpcCode code, const char *cause);
void request_fail_over_limit(Request *request, const char *cause, const char *flag);
void request_fail_cancelled(Request *request);

/* `error` is an error object. */
void request_fail_with(Request *request, Span error);

#endif
