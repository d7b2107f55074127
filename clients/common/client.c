#include "clients/common/client.h"

#include "clients/common/ensure.h"
#include "protocol/address.h"
#include "protocol/json_write.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

__attribute__((format(printf, 2, 3))) static bool fail(Client *client, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  client->code = RPC_OK;
  buffer_clear(&client->fault);
  buffer_format_list(&client->fault, format, arguments);
  va_end(arguments);
  return false;
}

const char *client_fault(Client *client) {
  for (size_t i = 0; i < client->fault.size; i++)
    if ((unsigned char)client->fault.data[i] < ' ' || client->fault.data[i] == '\x7f')
      client->fault.data[i] = '?';
  return buffer_string(&client->fault);
}

const char *string_of(const cJSON *object, const char *name) {
  const char *text = cJSON_GetStringValue(member_of(object, name));
  return text ? text : "";
}

/* A machine that is switched off closes no connection, so a silent one is probed. */
static void tune_tcp(int socket) {
  enum { IDLE_SECONDS = 10, PROBE_SECONDS = 5, PROBES = 4 };
  setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  setsockopt(socket, IPPROTO_TCP, TCP_KEEPIDLE, &(int){IDLE_SECONDS}, sizeof(int));
  setsockopt(socket, IPPROTO_TCP, TCP_KEEPINTVL, &(int){PROBE_SECONDS}, sizeof(int));
  setsockopt(socket, IPPROTO_TCP, TCP_KEEPCNT, &(int){PROBES}, sizeof(int));
  setsockopt(socket, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
}

static const char *dial(Client *client, const struct sockaddr *address, socklen_t size) {
  if (client->socket >= 0)
    close(client->socket);
  client->socket = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (client->socket < 0 || connect(client->socket, address, size) != 0)
    return strerror(errno);
  if (address->sa_family != AF_UNIX)
    tune_tcp(client->socket);
  return NULL;
}

static const char *dial_host(Client *client, const Address *address) {
  const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
  struct addrinfo *found = NULL;
  const int status = getaddrinfo(address->host, address->port, &hints, &found);
  if (status)
    return gai_strerror(status);
  const char *cause = "the host has no address";
  for (const struct addrinfo *next = found; next && cause; next = next->ai_next)
    cause = dial(client, next->ai_addr, next->ai_addrlen);
  freeaddrinfo(found);
  return cause;
}

static bool open_socket(Client *client, const char *text) {
  Address address;
  const char *cause = address_parse(&address, text);
  if (!cause && address.is_unix)
    cause = dial(client, (const struct sockaddr *)&address.local, sizeof address.local);
  else if (!cause)
    cause = dial_host(client, &address);
  return !cause || fail(client, "cannot connect to %s: %s", text, cause);
}

static bool greet(Client *client, const char *token) {
  Buffer params = {0};
  json_open_object(&params, NULL);
  if (token && *token)
    json_string(&params, "token", token);
  json_close_object(&params);
  client->hello = client_call(client, "server.hello", buffer_span(&params));
  buffer_free(&params);
  return client->hello;
}

const cJSON *client_hello(Client *client) {
  if (!client->hello)
    greet(client, NULL);
  return client->hello;
}

uint64_t client_limit(const Client *client, const char *name) {
  const double limit = cJSON_GetNumberValue(member_of(member_of(client->hello, "limits"), name));
  return limit >= 1 && limit <= (double)RPC_MAX_COUNT ? (uint64_t)limit : UINT64_MAX;
}

uint64_t client_allowed_time(const Client *client, uint64_t wanted_ms) {
  const uint64_t most = client_limit(client, "maxTimeMs");
  return wanted_ms < most ? wanted_ms : most;
}

/* The greeting shows that a daemon which was found is not on its way out. */
static bool connect_to_own_daemon(Client *client, const char *token) {
  Buffer text = {0};
  bool connected = address_default(&text, false) && open_socket(client, buffer_string(&text)) &&
                   greet(client, token);
  if (!connected && client->code == RPC_OK) {
    buffer_clear(&text);
    connected = ensure_daemon(&text)
                    ? open_socket(client, buffer_string(&text)) && greet(client, token)
                    : fail(client, "%s", buffer_string(&text));
  }
  buffer_free(&text);
  return connected;
}

bool client_connect(Client *client, const char *address) {
  *client = (Client){.socket = -1, .framer.framing = FRAMING_LINES};
  const char *token = getenv("DECORUM_TOKEN");
  if (!address)
    address = getenv("DECORUM_ADDR");
  if (!address || !*address || !strcmp(address, "default"))
    return connect_to_own_daemon(client, token);
  return open_socket(client, address) && (!token || !*token || greet(client, token));
}

void client_close(Client *client) {
  if (client->socket >= 0)
    close(client->socket);
  framer_free(&client->framer);
  buffer_free(&client->output);
  buffer_free(&client->fault);
  cJSON_Delete(client->hello);
  client->hello = NULL;
  client->socket = -1;
}

static bool lose_connection(Client *client) {
  return fail(client, "the connection to the daemon failed: %s", strerror(errno));
}

static bool receive_bytes(Client *client) {
  char bytes[64 * 1024];
  const ssize_t count = recv(client->socket, bytes, sizeof bytes, 0);
  if (count > 0)
    framer_feed(&client->framer, (Span){bytes, (size_t)count});
  if (count == 0)
    return fail(client, "the daemon closed the connection");
  return count > 0 || errno == EINTR || lose_connection(client);
}

/* A blocking read of a Unix socket would also wake each time that the daemon reads. */
static bool await(Client *client, short events) {
  struct pollfd socket = {.fd = client->socket, .events = events};
  if (poll(&socket, 1, -1) < 0)
    return errno == EINTR || lose_connection(client);
  return socket.revents == POLLOUT || receive_bytes(client);
}

static bool send_call(Client *client, uint64_t id, const char *method, Span params) {
  buffer_clear(&client->output);
  rpc_open_call(&client->output, id, method);
  json_raw(&client->output, "params", params);
  buffer_text(&client->output, "}\n");
  for (Span rest = buffer_span(&client->output); rest.size;) {
    const ssize_t count = send(client->socket, rest.data, rest.size, MSG_NOSIGNAL | MSG_DONTWAIT);
    if (count >= 0)
      rest = span_from(rest, (size_t)count);
    else if (errno != EAGAIN && errno != EINTR)
      return lose_connection(client);
    else if (!await(client, POLLIN | POLLOUT))
      return false;
  }
  return true;
}

uint64_t client_send(Client *client, const char *method, Span params) {
  return send_call(client, ++client->last_id, method, params) ? client->last_id : 0;
}

bool client_cancel(Client *client, uint64_t id) {
  Buffer params = {0};
  json_open_object(&params, NULL);
  json_number(&params, "id", id);
  json_close_object(&params);
  const bool sent = send_call(client, 0, "$/cancelRequest", buffer_span(&params));
  buffer_free(&params);
  return sent;
}

cJSON *client_receive(Client *client) {
  Span text = {0};
  FrameResult framed = FRAME_NEED_MORE;
  while ((framed = framer_next(&client->framer, SIZE_MAX, &text)) == FRAME_NEED_MORE)
    if (!await(client, POLLIN))
      return NULL;
  cJSON *message = framed == FRAME_MESSAGE ? cJSON_ParseWithLength(text.data, text.size) : NULL;
  if (!message)
    fail(client, "the reply is not JSON; is this the address of a decorumd?");
  return message;
}

const cJSON *client_result(Client *client, const cJSON *reply) {
  const cJSON *result = member_of(reply, "result");
  if (result)
    return result;
  const cJSON *error = member_of(reply, "error");
  const cJSON *code = member_of(error, "code");
  const bool unauthorised = code && code->valueint == RPC_NOT_AUTHORISED;
  fail(client, "the daemon says: %s%s", string_of(error, "message"),
       unauthorised ? " (set DECORUM_TOKEN)" : "");
  client->code = code ? (RpcCode)code->valueint : RPC_INTERNAL_ERROR;
  return NULL;
}

cJSON *client_call(Client *client, const char *method, Span params) {
  if (!client_send(client, method, params))
    return NULL;
  cJSON *reply = client_receive(client);
  while (member_of(reply, "method")) {
    cJSON_Delete(reply);
    reply = client_receive(client);
  }
  cJSON *result = NULL;
  if (reply && client_result(client, reply))
    result = cJSON_DetachItemFromObjectCaseSensitive(reply, "result");
  cJSON_Delete(reply);
  return result;
}
