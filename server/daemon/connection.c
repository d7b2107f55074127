#include "server/daemon/connection.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"
#include "server/daemon/message.h"
#include "server/daemon/request.h"

#include <poll.h>
#include <stdlib.h>

enum {
  CONGESTED_BYTES = 1 << 20,
  ANONYMOUS_MESSAGE_BYTES = 4096,
  /* Once all connections together hold this many messages of the largest size, only small ones
   * are taken. */
  CROWDED_MESSAGES = 4,
  SMALL_MESSAGE_BYTES = 256 * 1024,
  MAX_TURNED_AWAY = 64,
};

#define FIRST_PROBE_WAIT (50 * MILLISECOND)
#define TURNED_AWAY_TIME (2 * SECOND)

void connection_wake(Connection *connection) {
  if (!connection->in_unsettled.list)
    list_append(&connection->daemon->connections.unsettled, &connection->in_unsettled);
}

static bool is_congested(const Connection *connection) {
  return outlet_size(&connection->outlet) > CONGESTED_BYTES;
}

void connection_send(Connection *connection, Span message) {
  if (connection->closed)
    return;
  Buffer *pending = &connection->outlet.pending;
  const size_t start = pending->size;
  frame_write(pending, connection->framer.framing, message);
  if (connection->sent_early) {
    char *frame = pending->data + start;
    pending->size -= connection->sent_early;
    memmove(frame, frame + connection->sent_early, pending->size - start);
    connection->sent_early = 0;
  }
  connection->share.stalled |= is_congested(connection);
  connection_wake(connection);
}

static void log_connection(const Connection *connection, const char *event, const char *reason) {
  if (!connection->daemon->options.verbose)
    return;
  Buffer line = log_begin(LOG_DEBUG, event);
  json_number(&line, "connection", connection->number);
  if (reason)
    json_string(&line, "reason", reason);
  log_end(&line);
}

static void on_closed(uv_handle_t *handle) {
  Connection *connection = handle->data;
  connection->handle_closed = true;
  connection_wake(connection);
}

static void cancel_requests(Connection *connection) {
  list_each (request, connection->requests, Request, in_connection)
    request_cancel(request);
}

void connection_close(Connection *connection, const char *reason) {
  if (connection->closed)
    return;
  Connections *connections = &connection->daemon->connections;
  --*(connection->access == ACCESS_TURNED_AWAY ? &connections->turned_away
                                               : &connections->admitted);
  connection->closed = true;
  connection->share.stalled = false;
  log_connection(connection, "disconnected", reason);
  uv_close(&connection->socket.handle, on_closed);
  cancel_requests(connection);
  list_each (session, connection->sessions, Session, in_owner)
    session_disown(session);
}

static void set_reading(Connection *connection, bool wanted);

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer) {
  Connection *connection = stream->data;
  if (count > 0) {
    framer_feed(&connection->framer, (Span){buffer->base, (size_t)count});
    /* libuv would read on and on; one bufferful a turn keeps the loop fair. */
    if ((size_t)count == buffer->len)
      set_reading(connection, false);
  } else if (count == UV_EOF) {
    connection->ended = true;
    framer_finish(&connection->framer);
  } else if (count < 0) {
    connection_close(connection, "read failed");
  }
  connection_wake(connection);
}

static void set_reading(Connection *connection, bool wanted) {
  if (wanted && !connection->reading)
    uv_read_start(&connection->socket.stream, daemon_lend_buffer, on_read);
  else if (!wanted && connection->reading)
    uv_read_stop(&connection->socket.stream);
  connection->reading = wanted;
}

static void on_written(uv_stream_t *stream) {
  connection_wake(stream->data);
}

/* Connections that never give a token must not lock out those that have one. */
static void make_room(Daemon *daemon) {
  if (!daemon->options.tokens || daemon->connections.admitted < daemon->options.max_connections)
    return;
  list_each (connection, daemon->connections.all, Connection, in_all) {
    if (connection->access == ACCESS_ANONYMOUS && !connection->closed && !connection->holds) {
      connection_close(connection, "it gave no token, and its place was needed");
      return;
    }
  }
}

void connection_accept(uv_stream_t *listener, int status) {
  if (status < 0) {
    log_text(LOG_WARNING, "accept-failed", "cause", uv_strerror(status));
    return;
  }
  Daemon *daemon = DAEMON_OF(listener);
  Connections *connections = &daemon->connections;
  make_room(daemon);
  Connection *connection = allocate_zeroed(sizeof *connection);
  connection->socket.handle.data = connection;
  connection->daemon = daemon;
  connection->number = ++daemon->counters.connections;
  connection->opened_at = daemon->wanted_at = wire_now();
  connection->outlet = (Outlet){.stream = &connection->socket.stream, .written = on_written};
  list_append(&connections->all, &connection->in_all);
  if (connections->admitted < daemon->options.max_connections) {
    connection->access = daemon->options.tokens ? ACCESS_ANONYMOUS : ACCESS_GRANTED;
    connections->admitted++;
  } else {
    connection->access = ACCESS_TURNED_AWAY;
    connections->turned_away++;
  }
  log_connection(connection, "connected", NULL);
  if (!listener_accept(listener, &connection->socket) || connections->turned_away > MAX_TURNED_AWAY)
    connection_close(connection, "not accepted");
  connection_wake(connection);
}

static size_t message_limit(const Connection *connection) {
  const Daemon *daemon = connection->daemon;
  size_t limit = daemon->options.max_message;
  if (connection->access != ACCESS_GRANTED)
    limit = ANONYMOUS_MESSAGE_BYTES;
  else if (daemon->connections.input_bytes > CROWDED_MESSAGES * limit)
    limit = SMALL_MESSAGE_BYTES;
  return limit < daemon->options.max_message ? limit : daemon->options.max_message;
}

static void refuse_large_message(Connection *connection) {
  const size_t limit = message_limit(connection);
  if (connection->access == ACCESS_TURNED_AWAY)
    message_refuse(connection, RPC_OVER_LIMIT, TOO_MANY_CONNECTIONS, "--max-connections");
  else if (connection->access == ACCESS_ANONYMOUS)
    message_refuse(connection, RPC_NOT_AUTHORISED, HELLO_FIRST, NULL);
  else if (limit < connection->daemon->options.max_message)
    message_refuse(connection, RPC_BUSY, "too many large messages are arriving at once", NULL);
  else
    message_refuse(connection, RPC_OVER_LIMIT, "the message is too long", "--max-message");
  connection->leaving |= connection->access != ACCESS_GRANTED;
}

static bool takes_messages(const Connection *connection) {
  return !connection->closed && !connection->leaving && !connection->holds &&
         !connection->share.stalled &&
         connection->request_bytes <= 2 * connection->daemon->options.max_message + CONGESTED_BYTES;
}

/* True if it stopped for want of input. */
static bool take_messages(Connection *connection) {
  while (takes_messages(connection)) {
    Span message;
    switch (framer_next(&connection->framer, message_limit(connection), &message)) {
    case FRAME_NEED_MORE:
      return true;
    case FRAME_MESSAGE:
      connection->message_since = 0;
      message_receive(connection, message);
      break;
    case FRAME_TOO_LARGE:
      refuse_large_message(connection);
      break;
    case FRAME_BAD_HEADER:
      message_refuse(connection, RPC_PARSE_ERROR, "expected one Content-Length header", NULL);
      connection->leaving = true;
      break;
    case FRAME_HTTP:
      connection_close(connection, "it spoke HTTP");
      break;
    }
  }
  return false;
}

static void count_input(Connection *connection) {
  Connections *connections = &connection->daemon->connections;
  connections->input_bytes -= connection->counted_input;
  connection->counted_input = framer_buffered(&connection->framer);
  connections->input_bytes += connection->counted_input;
}

static void release_if_unused(Connection *connection) {
  if (!connection->handle_closed || connection->requests.count || connection->holds)
    return;
  framer_free(&connection->framer);
  count_input(connection);
  outlet_free(&connection->outlet);
  list_remove(&connection->in_all);
  free(connection);
}

static void resume_if_relieved(Connection *connection) {
  if (!connection->share.stalled || is_congested(connection))
    return;
  connection->share.stalled = false;
  scheduler_reconsider(connection->daemon, &connection->share);
  connection_wake(connection);
  list_each (request, connection->requests, Request, in_connection)
    if (request->session)
      session_wake(request->session);
}

static void settle(Connection *connection) {
  if (connection->closed) {
    release_if_unused(connection);
    return;
  }
  const bool hungry = take_messages(connection);
  if (connection->closed)
    return;
  count_input(connection);
  set_reading(connection, hungry && !connection->ended);
  if (!connection->reading || !framer_in_message(&connection->framer))
    connection->message_since = 0;
  else if (!connection->message_since)
    connection->message_since = wire_now();

  outlet_flush(&connection->outlet);
  resume_if_relieved(connection);
  const bool served = hungry && connection->ended && !connection->requests.count;
  if (connection->outlet.broken)
    connection_close(connection, "write failed");
  else if ((served || connection->leaving) && !outlet_size(&connection->outlet))
    connection_close(connection, served ? "it ended" : "it was refused");
}

bool connections_settle(Daemon *daemon) {
  Connection *connection = LIST_FIRST(daemon->connections.unsettled, Connection, in_unsettled);
  if (!connection)
    return false;
  list_remove(&connection->in_unsettled);
  settle(connection);
  return true;
}

/* Over TCP, only a write tells a client that has gone from one that waits for its replies, and
 * through a proxy it takes two. A space may precede any line, and with headers the first bytes of
 * the next reply are known. The waits between probes double. */
static void probe(Connection *connection, uint64_t now) {
  if (connection->socket.handle.type != UV_TCP || now < connection->probe_at ||
      connection->probes == strlen(FRAME_HEADER_START))
    return;
  connection->probe_at = now + (FIRST_PROBE_WAIT << connection->probes++);
  const bool headers = connection->framer.framing == FRAMING_HEADERS;
  buffer_byte(&connection->outlet.pending,
              headers ? FRAME_HEADER_START[connection->sent_early++] : ' ');
  connection_wake(connection);
}

static bool has_hung_up(Connection *connection) {
  struct pollfd socket = {0};
  return uv_fileno(&connection->socket.handle, &socket.fd) == 0 && poll(&socket, 1, 0) == 1;
}

static bool is_overdue(const Connection *connection, uint64_t now) {
  uint64_t allowed = connection->daemon->options.message_time * MILLISECOND;
  if (connection->access == ACCESS_TURNED_AWAY)
    allowed = TURNED_AWAY_TIME;
  if (connection->access != ACCESS_GRANTED)
    return now - connection->opened_at > allowed;
  return connection->message_since && now - connection->message_since > allowed;
}

static void expel(Connection *connection) {
  if (connection->access == ACCESS_GRANTED)
    message_refuse(connection, RPC_OVER_LIMIT, "a message took too long to arrive",
                   "--message-time");
  outlet_flush(&connection->outlet);
  connection_close(connection, "it was too slow");
}

void connections_keep_house(Daemon *daemon, uint64_t now) {
  list_each (connection, daemon->connections.all, Connection, in_all) {
    if (connection->closed)
      continue;
    if (is_overdue(connection, now))
      expel(connection);
    else if (!connection->reading && has_hung_up(connection))
      connection_close(connection, "it hung up");
    else if (connection->ended && connection->requests.count)
      probe(connection, now);
  }
}

bool connections_are_quiet(Daemon *daemon) {
  list_each (connection, daemon->connections.all, Connection, in_all)
    if (connection->requests.count || (!connection->closed && outlet_size(&connection->outlet)))
      return false;
  return true;
}

void connections_cancel_all(Daemon *daemon) {
  list_each (connection, daemon->connections.all, Connection, in_all)
    cancel_requests(connection);
}

void connections_close_all(Daemon *daemon) {
  list_each (connection, daemon->connections.all, Connection, in_all)
    connection_close(connection, "the daemon stops");
}
