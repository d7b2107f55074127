/* A request, from its admission to its one reply, which frees it. */
#ifndef DECORUM_SERVER_REQUEST_H
#define DECORUM_SERVER_REQUEST_H

#include "server/daemon/message.h"
#include "server/daemon/params.h"

struct Request {
  Connection *connection;
  Link in_connection;
  Link in_index;
  Account *account; /* the connection's, when the request came */
  uint64_t counted_memory;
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

/* These fail the request, and return false, if its tenant may not have `more` of the resource, or
 * its batch no result of that size. */
bool request_has_room(Request *request, Resource resource, uint64_t more);
bool request_batch_has_room(Request *request, uint64_t result_bytes);

/* NULL if the request may take that much more memory. */
const Refusal *request_memory_refusal(const Request *request, uint64_t more);

/* Starts the reply, leaving the result open for its members. request_succeed sends and frees it. */
Buffer request_open_result(const Request *request);
void request_succeed(Request *request, Buffer *reply);

/* The same for a request that has changed nothing, which fails if there is no room for the reply.
 */
void request_answer(Request *request, Buffer *reply);

/* Succeeds with an empty result. */
void request_acknowledge(Request *request);

void request_fail(Request *request, RpcCode code, const char *cause);
void request_fail_over_limit(Request *request, const char *cause, const char *flag);

/* These leave it to the caller to count and log the refusal. The second adds no flag to its text.
 */
void request_turn_down(Request *request, const Refusal *refusal);
void request_fail_at_limit(Request *request, Span message, const char *flag);

void request_fail_cancelled(Request *request);

/* `error` is an error object. */
void request_fail_with(Request *request, Span error);

#endif
