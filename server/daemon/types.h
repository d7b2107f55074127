/* The parts of the daemon that point at each other. daemon.h tells how they fit together. */
#ifndef DECORUM_SERVER_TYPES_H
#define DECORUM_SERVER_TYPES_H

#include "server/daemon/list.h"
#include "server/wire/wire.h"

#include <uv.h>

typedef struct Account Account;
typedef struct Connection Connection;
typedef struct Daemon Daemon;
typedef struct Job Job;
typedef struct Message Message;
typedef struct Method Method;
typedef struct Request Request;
typedef struct Session Session;
typedef struct Worker Worker;

enum { MAX_TENANT_BYTES = 64 };

/* The name of a token. Without tokens there is one tenant, whose name is empty. */
typedef struct Tenant {
  char name[MAX_TENANT_BYTES + 1];
} Tenant;

static inline bool tenant_equal(const Tenant *a, const Tenant *b) {
  return !strcmp(a->name, b->name);
}

/* 128 random bits, in hexadecimal. */
typedef struct SessionId {
  char text[33];
} SessionId;

typedef union Socket {
  uv_handle_t handle;
  uv_stream_t stream;
  uv_pipe_t pipe;
  uv_tcp_t tcp;
} Socket;

/* Every handle's loop holds the daemon. */
#define DAEMON_OF(handle) ((Daemon *)(handle)->loop->data)

#endif
