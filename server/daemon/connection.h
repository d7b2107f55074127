/* A client's socket.
 *
 * What a client can make the daemon hold is bounded. While its replies pile up, nothing more is
 * read from it and none of its requests start; the same goes for reading while its requests do.
 * A client that closes only its sending side still gets its replies. One that has gone altogether
 * has its requests cancelled.
 */
#ifndef DECORUM_SERVER_CONNECTION_H
#define DECORUM_SERVER_CONNECTION_H

#include "protocol/framing.h"
#include "server/daemon/outlet.h"
#include "server/daemon/scheduler.h"
#include "server/daemon/token_file.h"

typedef enum Access {
  ACCESS_TURNED_AWAY, /* over the limit: its first request is told so, and it is closed */
  ACCESS_ANONYMOUS,   /* it has yet to give a token */
  ACCESS_GRANTED,
} Access;

struct Connection {
  Socket socket;
  Daemon *daemon;
  Link in_all;
  Link in_unsettled;
  uint64_t number; /* for the log */
  Access access;
  Token token;
  Framer framer;
  Outlet outlet;
  Share share;
  List requests;
  List sessions;
  size_t request_bytes; /* in the parameters of `requests` */
  size_t counted_input; /* its part of Connections.input_bytes */
  unsigned holds;       /* while there are any, no further message is read */
  uint64_t opened_at;
  uint64_t message_since; /* when the wait for the rest of a message began, or zero */
  uint64_t probe_at;      /* see probe() */
  size_t probes;
  size_t sent_early; /* bytes of the next message, as probes */
  bool reading;
  bool ended;   /* the client has sent all that it will */
  bool leaving; /* to be closed once the replies so far are out */
  bool closed;
  bool handle_closed;
};

typedef struct Connections {
  List all;
  List unsettled;
  size_t admitted;
  size_t turned_away;
  size_t input_bytes; /* received by all, and not yet made into requests */
} Connections;

void connection_accept(uv_stream_t *listener, int status);

/* Has the connection looked at before the loop sleeps. */
void connection_wake(Connection *connection);

void connection_send(Connection *connection, Span message);

/* Cancels its requests and lets go of its sessions. It is freed once nothing refers to it. */
void connection_close(Connection *connection, const char *reason);

/* False if there was nothing to do. */
bool connections_settle(Daemon *daemon);
void connections_keep_house(Daemon *daemon, uint64_t now);

/* No request is unanswered, and no reply unsent. */
bool connections_are_quiet(Daemon *daemon);
void connections_cancel_all(Daemon *daemon);
void connections_close_all(Daemon *daemon);

#endif
