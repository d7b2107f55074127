/* A blocking connection to decorumd, for one thread. Requests may be pipelined.
 *
 * When a function fails, client_fault says why. Parameters are a JSON object, as json_write.h makes
 * it, or empty. Messages that are returned are released with cJSON_Delete.
 */
#ifndef DECORUM_CLIENT_H
#define DECORUM_CLIENT_H

#include "protocol/framing.h"
#include "protocol/rpc.h"

typedef struct Client {
  int socket;
  uint64_t last_id;
  Framer framer;
  Buffer output;
  Buffer fault;
  cJSON *hello; /* see client_hello */
  RpcCode code; /* of the last error reply; RPC_OK if the connection itself failed */
} Client;

/* `address` may be NULL for DECORUM_ADDR. With neither, or with "default", it is the user's own
 * daemon, which is started if it is not running. Presents DECORUM_TOKEN if it is set. Whether or
 * not it succeeds, the client must be closed. */
bool client_connect(Client *client, const char *address);
void client_close(Client *client);

/* The result of server.hello, which the client owns, or NULL. It is asked for once, which must be
 * while no request is unanswered. */
const cJSON *client_hello(Client *client);

/* One of that result's `limits`, such as "maxMessage". UINT64_MAX if it is not known. */
uint64_t client_limit(const Client *client, const char *name);

/* The time to ask for in place of `wanted_ms`: the daemon refuses more than its --max-time. */
uint64_t client_allowed_time(const Client *client, uint64_t wanted_ms);

/* One line, safe to print. */
const char *client_fault(Client *client);

/* Returns the request's id, or zero. While it waits to send it goes on receiving, so no amount of
 * pipelining can deadlock. */
uint64_t client_send(Client *client, const char *method, Span params);

/* Has the request with this id cancelled. Its reply still comes. */
bool client_cancel(Client *client, uint64_t id);

/* Waits for the next reply or notification. NULL if the connection has failed. */
cJSON *client_receive(Client *client);

/* The result in a reply, which owns it. NULL if it is an error. */
const cJSON *client_result(Client *client, const cJSON *reply);

/* Sends a request while no other is unanswered, and returns its result, or NULL. */
cJSON *client_call(Client *client, const char *method, Span params);

/* NULL if `object` has no such member, or is NULL. */
static inline const cJSON *member_of(const cJSON *object, const char *name) {
  return cJSON_GetObjectItemCaseSensitive(object, name);
}

/* Empty unless the member is a string. */
const char *string_of(const cJSON *object, const char *name);

#endif
