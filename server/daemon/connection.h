/* A client's socket.
 *
 * What a client can make the daemon hold is bounded. While its replies pile up, nothing more is
 * read from it and none of its requests start; the same goes for reading while its requests do.
 * One that goes on not reading is closed: after --reply-time, or sooner if its tenant has no room.
 * A client that closes only its sending side still gets its replies. One that has gone altogether
 * has its requests cancelled.
 */
#ifndef DECORUM_SERVER_CONNECTION_H
#define DECORUM_SERVER_CONNECTION_H

#include "protocol/framing.h"
#include "server/daemon/account.h"
#include "server/daemon/outlet.h"
#include "server/daemon/request_index.h"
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
  const Refusal *turned_away_for;
  Token token;
  Account *account; /* that of strangers, until access is granted */
  Framer framer;
  Message *message; /* whose calls have yet to become requests, or NULL */
  Outlet outlet;
  Share share;
  List requests;
  RequestIndex index;
  List sessions;
  size_t request_bytes; /* in the parameters of `requests` */
  uint64_t counted_memory;
  uint64_t counted_input;
  uint64_t counted_unread;
  unsigned holds; /* while there are any, no further message is read */
  uint64_t opened_at;
  uint64_t message_since; /* when the wait for the rest of a message began, or zero */
  uint64_t progress;      /* of the outlet */
  uint64_t progress_at;   /* when it last moved, or had nothing to send */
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
  size_t admitted;
  size_t turned_away;
} Connections;

void connection_accept(uv_stream_t *listener, int status);

/* Makes it its tenant's. NULL, or why the tenant can have no more. */
const Refusal *connection_grant(Connection *connection, const Token *token);

/* Has the connection looked at before the loop sleeps. */
void connection_wake(Connection *connection);

void connection_send(Connection *connection, Span message);

/* Cancels its requests and lets go of its sessions. It is freed once nothing refers to it. */
void connection_close(Connection *connection, const char *reason);

/* For turns_take. */
void connection_settle(Link *link);
void connections_keep_house(Daemon *daemon, uint64_t now);

/* No request is unanswered, and no reply unsent. */
bool connections_are_quiet(Daemon *daemon);
void connections_cancel_all(Daemon *daemon);
void connections_close_all(Daemon *daemon);

#endif
