/* From a message to its requests, and from their replies back to a message. */
#ifndef DECORUM_SERVER_MESSAGE_H
#define DECORUM_SERVER_MESSAGE_H

#include "protocol/rpc.h"
#include "server/daemon/types.h"

#define TOO_MANY_CONNECTIONS "the daemon has too many connections"
#define HELLO_FIRST "call server.hello with a token first"

/* The replies to one array of requests. */
typedef struct Batch {
  Buffer replies;
  size_t unanswered;
} Batch;

/* `text` must last while the connection has holds: a long message is parsed on another thread. */
void message_receive(Connection *connection, Span text);

/* Delivers a request's reply, which is empty for a notification. `batch` may be NULL. */
void message_reply(Connection *connection, Batch *batch, Span reply);

/* An error that belongs to no request. `flag`, if not NULL, is that of the limit in question. */
void message_refuse(Connection *connection, RpcCode code, const char *cause, const char *flag);

/* Writes an error object. */
void message_write_error(Buffer *json, RpcCode code, const char *cause, const char *flag);

#endif
