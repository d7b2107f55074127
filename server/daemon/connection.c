#include "server/daemon/connection.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"
#include "server/daemon/descriptors.h"
#include "server/daemon/message.h"
#include "server/daemon/quota.h"
#include "server/daemon/request.h"

#include <poll.h>
#include <stdlib.h>

enum {
  CONGESTED_BYTES = 1 << 20,
  ANONYMOUS_MESSAGE_BYTES = 4096,
  /* Once a tenant's connections together hold this many messages of the largest size, only small
   * ones are taken. */
  CROWDED_MESSAGES = 4,
  SMALL_MESSAGE_BYTES = 256 * 1024,
  MAX_TURNED_AWAY = 64,
};

#define FIRST_PROBE_WAIT (50 * MILLISECOND)
#define TURNED_AWAY_TIME (2 * SECOND)

/* In place of --reply-time, for a tenant that has no room. */
#define SHORT_REPLY_TIME (2 * SECOND)

static const Refusal too_many = {"the daemon has too many connections", "--max-connections"};

void connection_wake(Connection *connection) {
  turns_add(connection->account, CHORE_CONNECTION, &connection->in_unsettled);
}

static void count_as(Connection *connection, uint64_t memory, uint64_t input, uint64_t unread) {
  account_set(connection->account, RESOURCE_TRAFFIC, &connection->counted_memory, memory);
  account_set(connection->account, RESOURCE_INPUT, &connection->counted_input, input);
  account_set(connection->account, RESOURCE_UNREAD, &connection->counted_unread, unread);
}

static void count(Connection *connection) {
  const size_t buffers = connection->framer.input.capacity + outlet_memory(&connection->outlet) +
                         connection->index.bucket_count * sizeof(List);
  count_as(connection, sizeof *connection + buffers, framer_buffered(&connection->framer),
           outlet_size(&connection->outlet));
}

/* NULL if the tenant has room for the connection's buffers to grow. */
static const Refusal *shortage(const Connection *connection) {
  return quota_refusal(connection->account, RESOURCE_TRAFFIC,
                       connection->framer.input.capacity / 8 + SMALL_MESSAGE_BYTES);
}

static bool is_congested(const Connection *connection) {
  const size_t unsent = outlet_size(&connection->outlet);
  return unsent > CONGESTED_BYTES || (unsent > QUOTA_SMALL_BYTES && shortage(connection));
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
  count(connection);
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
  if (connection->access == ACCESS_GRANTED)
    account_remove_one(connection->account, RESOURCE_CONNECTIONS);
  connection->closed = true;
  connection->share.stalled = false;
  log_connection(connection, "disconnected", reason);
  uv_close(&connection->socket.handle, on_closed);
  cancel_requests(connection);
  list_each (session, connection->sessions, Session, in_owner)
    session_disown(session);
}

static void set_reading(Connection *connection, bool wanted);

static void lend_buffer(uv_handle_t *handle, size_t wanted, uv_buf_t *buffer) {
  const Connection *connection = handle->data;
  daemon_lend_buffer(handle, wanted, buffer);
  if (connection->access != ACCESS_GRANTED || shortage(connection))
    buffer->len = QUOTA_SMALL_BYTES;
}

static void on_read(uv_stream_t *stream, ssize_t size, const uv_buf_t *buffer) {
  Connection *connection = stream->data;
  if (size > 0) {
    framer_feed(&connection->framer, (Span){buffer->base, (size_t)size});
    count(connection);
    /* libuv would read on and on. One bufferful for each of the connection's turns is fair. */
    if ((size_t)size == buffer->len || connection->in_unsettled.list)
      set_reading(connection, false);
  } else if (size == UV_EOF) {
    connection->ended = true;
    framer_finish(&connection->framer);
  } else if (size < 0) {
    connection_close(connection, "read failed");
  }
  connection_wake(connection);
}

static void set_reading(Connection *connection, bool wanted) {
  if (wanted && !connection->reading)
    uv_read_start(&connection->socket.stream, lend_buffer, on_read);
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

const Refusal *connection_grant(Connection *connection, const Token *token) {
  if (connection->access != ACCESS_GRANTED && !connection->closed) {
    Account *account = account_of(connection->daemon, &token->tenant);
    const Refusal *refusal = quota_refusal(account, RESOURCE_CONNECTIONS, 1);
    if (refusal) {
      account_note_refusal(account, refusal->flag);
      return refusal;
    }
    account_add_one(account, RESOURCE_CONNECTIONS);
    count_as(connection, 0, 0, 0);
    connection->account = account;
    connection->access = ACCESS_GRANTED;
    count(connection);
    connection_wake(connection);
  }
  connection->token = *token;
  return NULL;
}

static void admit(Connection *connection) {
  Daemon *daemon = connection->daemon;
  const Refusal *refusal = NULL;
  connection->access = ACCESS_ANONYMOUS;
  if (daemon->connections.admitted >= daemon->options.max_connections) {
    refusal = &too_many;
    Account *account =
        daemon->options.tokens ? connection->account : account_of(daemon, &(Tenant){0});
    account_note_refusal(account, refusal->flag);
  } else if (!daemon->options.tokens) {
    refusal = connection_grant(connection, &(Token){0});
  }
  connection->turned_away_for = refusal;
  if (refusal)
    connection->access = ACCESS_TURNED_AWAY;
  ++*(refusal ? &daemon->connections.turned_away : &daemon->connections.admitted);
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
  connection->account = &daemon->accounts.strangers;
  connection->opened_at = connection->progress_at = daemon->wanted_at = wire_now();
  connection->outlet = (Outlet){.stream = &connection->socket.stream, .written = on_written};
  list_append(&connections->all, &connection->in_all);
  admit(connection);
  log_connection(connection, "connected", NULL);
  if (!listener_accept(listener, &connection->socket) ||
      connections->turned_away > MAX_TURNED_AWAY || descriptors_have_run_out(daemon))
    connection_close(connection, "not accepted");
  connection_wake(connection);
}

static size_t message_limit(const Connection *connection) {
  const Daemon *daemon = connection->daemon;
  size_t limit = daemon->options.max_message;
  if (connection->access != ACCESS_GRANTED)
    limit = ANONYMOUS_MESSAGE_BYTES;
  else if (connection->account->used[RESOURCE_INPUT] > CROWDED_MESSAGES * limit)
    limit = SMALL_MESSAGE_BYTES;
  return limit < daemon->options.max_message ? limit : daemon->options.max_message;
}

static void refuse_large_message(Connection *connection) {
  const size_t limit = message_limit(connection);
  if (connection->access == ACCESS_TURNED_AWAY)
    message_refuse(connection, RPC_OVER_LIMIT, connection->turned_away_for->cause,
                   connection->turned_away_for->flag);
  else if (connection->access == ACCESS_ANONYMOUS)
    message_refuse(connection, RPC_NOT_AUTHORISED, HELLO_FIRST, NULL);
  else if (limit < connection->daemon->options.max_message)
    message_refuse(connection, RPC_BUSY, "too many large messages are arriving at once", NULL);
  else
    message_refuse_over_limit(connection, (Refusal){"the message is too long", "--max-message"});
  connection->leaving |= connection->access != ACCESS_GRANTED;
}

static bool takes_messages(const Connection *connection) {
  return !connection->closed && !connection->leaving && !connection->holds &&
         !connection->share.stalled &&
         connection->request_bytes <= 2 * connection->daemon->options.max_message + CONGESTED_BYTES;
}

/* Drops an unfinished message that there is no room for. */
static void bound_input(Connection *connection) {
  if (framer_buffered(&connection->framer) <= QUOTA_SMALL_BYTES)
    return;
  const Refusal *refusal = shortage(connection);
  if (!refusal)
    return;
  framer_drop_message(&connection->framer);
  message_refuse_over_limit(connection, *refusal);
}

/* True if it stopped for want of input. */
static bool take_messages(Connection *connection) {
  if (connection->message && !connection->holds)
    message_continue(connection);
  for (bool first = true; !connection->message && takes_messages(connection); first = false) {
    if (!first && framer_buffered(&connection->framer) &&
        turns_time_is_up(&connection->daemon->turns)) {
      connection_wake(connection);
      return false;
    }
    Span message;
    switch (framer_next(&connection->framer, message_limit(connection), &message)) {
    case FRAME_NEED_MORE:
      bound_input(connection);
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

static void release_if_unused(Connection *connection) {
  if (connection->message && !connection->holds)
    message_drop(connection);
  if (!connection->handle_closed || connection->requests.count || connection->holds)
    return;
  framer_free(&connection->framer);
  outlet_free(&connection->outlet);
  count_as(connection, 0, 0, 0);
  list_remove(&connection->in_unsettled);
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

void connection_settle(Link *link) {
  Connection *connection = LIST_ITEM(link, Connection, in_unsettled);
  if (connection->closed) {
    release_if_unused(connection);
    return;
  }
  const bool hungry = take_messages(connection);
  if (connection->closed)
    return;
  set_reading(connection, hungry && !connection->ended);
  if (!connection->reading || !framer_in_message(&connection->framer))
    connection->message_since = 0;
  else if (!connection->message_since)
    connection->message_since = wire_now();

  outlet_flush(&connection->outlet);
  count(connection);
  resume_if_relieved(connection);
  const bool served = hungry && connection->ended && !connection->requests.count;
  if (connection->outlet.broken)
    connection_close(connection, "write failed");
  else if ((served || connection->leaving) && !connection->message &&
           !outlet_size(&connection->outlet))
    connection_close(connection, served ? "it ended" : "it was refused");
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
    message_refuse_over_limit(connection,
                              (Refusal){"a message took too long to arrive", "--message-time"});
  outlet_flush(&connection->outlet);
  connection_close(connection, "it was too slow");
}

/* The flag of the limit, if its client has not read for too long. A tenant with little unread is
 * left alone, as when a user pages through some output. */
static const char *deafness(Connection *connection, uint64_t now) {
  const Options *options = &connection->daemon->options;
  const uint64_t progress = outlet_progress(&connection->outlet);
  if (progress != connection->progress || !outlet_size(&connection->outlet))
    connection->progress_at = now;
  connection->progress = progress;
  const uint64_t waited = now - connection->progress_at;
  const uint64_t unread = connection->account->used[RESOURCE_UNREAD];
  if (unread <= CONGESTED_BYTES)
    return NULL;
  if (waited > options->reply_time * MILLISECOND)
    return "--reply-time";
  if (waited <= SHORT_REPLY_TIME)
    return NULL;
  const Refusal *refusal = shortage(connection);
  return refusal ? refusal->flag : unread > options->max_unread ? "--max-unread" : NULL;
}

static void close_if_deaf(Connection *connection, uint64_t now) {
  const char *flag = deafness(connection, now);
  if (!flag)
    return;
  account_note_refusal(connection->account, flag);
  connection_close(connection, "it did not read its replies");
  count_as(connection, 0, 0, 0); /* they are freed in this pass, and must not doom another */
}

static void free_empty_buffers(Connection *connection) {
  if (!connection->framer.input.size)
    buffer_free(&connection->framer.input);
  if (!connection->outlet.pending.size)
    buffer_free(&connection->outlet.pending);
  count(connection);
}

void connections_keep_house(Daemon *daemon, uint64_t now) {
  list_each (connection, daemon->connections.all, Connection, in_all) {
    if (connection->closed)
      continue;
    free_empty_buffers(connection);
    if (is_overdue(connection, now))
      expel(connection);
    else if (!connection->reading && has_hung_up(connection))
      connection_close(connection, "it hung up");
    else if (connection->ended && connection->requests.count)
      probe(connection, now);
    if (!connection->closed)
      close_if_deaf(connection, now);
  }
}

bool connections_are_quiet(Daemon *daemon) {
  list_each (connection, daemon->connections.all, Connection, in_all)
    if (connection->requests.count || connection->message ||
        (!connection->closed && outlet_size(&connection->outlet)))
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
