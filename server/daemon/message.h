/* From a message to its requests, and from their replies back to a message. */
#ifndef DECORUM_SERVER_MESSAGE_H
#define DECORUM_SERVER_MESSAGE_H

#include "protocol/rpc.h"
#include "server/daemon/account.h"

#define HELLO_FIRST "call server.hello with a token first"

/* The replies to one array of requests. */
typedef struct Batch {
  Account *account;
  Buffer replies;
  size_t unanswered;
  uint64_t result_bytes; /* of the results that it has been given, or promised */
  uint64_t counted_memory;
} Batch;

/* Long messages are read on other threads. The store and the tokens share those threads, so only a
 * few messages are read at a time, and a tenant that has none among them goes first. */
typedef struct Parsers {
  List waiting;
  size_t busy;
} Parsers;

/* If the message cannot be dealt with at once, it becomes the connection's `message`, and `text`
 * must last as long as that. Then message_continue or message_drop must follow, once the
 * connection has no holds. */
void message_receive(Connection *connection, Span text);
void message_continue(Connection *connection);
void message_drop(Connection *connection);

/* Delivers a request's reply, which is empty for a notification. `batch` may be NULL. */
void message_reply(Connection *connection, Batch *batch, Span reply);

/* An error that belongs to no request. `flag`, if not NULL, is that of the limit in question. */
void message_refuse(Connection *connection, RpcCode code, const char *cause, const char *flag);
void message_refuse_over_limit(Connection *connection, Refusal refusal);

/* These write an error object. The first adds the flag to the cause. */
void message_write_error(Buffer *json, RpcCode code, const char *cause, const char *flag);
void message_write_limit_error(Buffer *json, Span message, const char *flag);

#endif
