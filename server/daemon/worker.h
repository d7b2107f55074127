/* The daemon's handle on a worker process. Only the files of the pool look inside. */
#ifndef DECORUM_SERVER_DAEMON_WORKER_H
#define DECORUM_SERVER_DAEMON_WORKER_H

#include "server/daemon/outlet.h"
#include "server/daemon/types.h"

/* It is freed once its pipes are closed and its process has been reaped. */
struct Worker {
  pid_t pid;
  Link in_unreaped;
  uv_pipe_t orders;
  uv_pipe_t reports;
  int open_pipes;
  Outlet outlet;
  Buffer input;
  size_t expected; /* the size of a long report that is arriving, or zero */
  Link link;       /* in one of the pool's lists, until it is given up */
  Session *session;
  Job *job;
  Account *account; /* that of strangers, until it has served a tenant */
  uint64_t counted_buffers;
  uint64_t counted_memory; /* of the process */
  int serial;
  uint64_t idle_since;
  bool ready;
  bool suspended;
  bool silent; /* its reports have ended */
  bool exited;
  int status;
  int signal;
};

#endif
