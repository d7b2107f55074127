/* Listening sockets. */
#ifndef DECORUM_SERVER_LISTENER_H
#define DECORUM_SERVER_LISTENER_H

#include "server/daemon/types.h"

/* A Unix socket gets mode 0600, and replaces a stale one. An address beyond loopback is refused
 * unless the daemon has tokens. `accept` is called for each connection. */
bool listener_open(Daemon *daemon, const char *address, uv_connection_cb accept, Buffer *fault);

/* Appends a name for this daemon that no other running one has: its first address, in full. */
void listeners_write_identity(Daemon *daemon, Buffer *text);

/* Logs the addresses, with the ports that the system chose. */
void listeners_announce(Daemon *daemon);

/* A client waits to be accepted. */
bool listeners_have_callers(Daemon *daemon);

/* Closes those that were opened with `accept`, and removes their socket files. */
void listeners_close(Daemon *daemon, uv_connection_cb accept);

/* For an `accept` callback. Either way `socket` must be closed with uv_close. */
bool listener_accept(uv_stream_t *listener, Socket *socket);

#endif
