/* Where a daemon listens: unix:PATH or tcp:HOST:PORT, with an IPv6 HOST in brackets. */
#ifndef DECORUM_PROTOCOL_ADDRESS_H
#define DECORUM_PROTOCOL_ADDRESS_H

#include "protocol/buffer.h"

#include <sys/socket.h>
#include <sys/un.h>

typedef struct Address {
  bool is_unix;
  struct sockaddr_un local;
  char host[256];
  char port[6];
} Address;

/* NULL, or what is wrong with `text`. */
const char *address_parse(Address *address, const char *text);

/* Appends the default address, a socket in the user's runtime directory. Where the environment
 * names none, it is a directory in /tmp, which `create` makes if it is missing. False if that
 * directory is not the user's alone: someone else could put a socket there. */
bool address_default(Buffer *text, bool create);

bool address_is_loopback(const struct sockaddr *address);

#endif
