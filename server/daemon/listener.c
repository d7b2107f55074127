#include "server/daemon/listener.h"

#include "protocol/address.h"
#include "protocol/log.h"
#include "server/daemon/daemon.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BACKLOG = 4096, LOCK_ATTEMPTS = 100, LOCK_PAUSE_MS = 5 };

typedef struct Listener {
  Socket socket;
  Link link;
  const char *address;
  uv_connection_cb accept;
} Listener;

static Listener *add_listener(Daemon *daemon, const char *address, uv_connection_cb accept) {
  Listener *listener = allocate_zeroed(sizeof *listener);
  listener->socket.handle.data = listener;
  listener->address = address;
  listener->accept = accept;
  list_append(&daemon->listeners, &listener->link);
  return listener;
}

/* Keeps two daemons that start together from both finding the socket stale. Anyone can lock a
 * shared directory, so this does not wait for long. Returns a descriptor to close, or -1. */
static int lock_directory(struct sockaddr_un local) {
  const int directory = open(dirname(local.sun_path), O_RDONLY | O_CLOEXEC);
  for (int i = 0; directory >= 0 && i < LOCK_ATTEMPTS; i++) {
    if (flock(directory, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
      break;
    uv_sleep(LOCK_PAUSE_MS);
  }
  return directory;
}

static const char *remove_stale_socket(const struct sockaddr_un *local) {
  struct stat status;
  if (lstat(local->sun_path, &status) != 0)
    return NULL;
  if (!S_ISSOCK(status.st_mode))
    return "a file that is not a socket is in the way";
  const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (probe < 0)
    return strerror(errno);
  const int error = connect(probe, (const struct sockaddr *)local, sizeof *local) ? errno : 0;
  close(probe);
  if (!error || error == EAGAIN)
    return "another daemon is listening there";
  if (error != ECONNREFUSED)
    return strerror(error);
  return unlink(local->sun_path) == 0 ? NULL : strerror(errno);
}

static const char *listen_on_path(Listener *listener, const struct sockaddr_un *local) {
  const int lock = lock_directory(*local);
  if (lock < 0 && errno == ENOENT)
    return "its directory does not exist";
  const char *fault = remove_stale_socket(local);
  if (!fault) {
    const mode_t mask = umask(0177);
    int status = uv_pipe_bind(&listener->socket.pipe, local->sun_path);
    umask(mask);
    if (!status)
      status = uv_listen(&listener->socket.stream, BACKLOG, listener->accept);
    fault = status ? uv_strerror(status) : NULL;
  }
  if (lock >= 0)
    close(lock);
  return fault;
}

static const char *listen_on_port(Daemon *daemon, Listener *listener, const Address *address) {
  uv_getaddrinfo_t lookup;
  const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
  int status = uv_getaddrinfo(&daemon->loop, &lookup, NULL, address->host, address->port, &hints);
  if (status)
    return uv_strerror(status);
  /* Of a name with both kinds of address, more clients can reach the IPv4 one. */
  const struct addrinfo *chosen = lookup.addrinfo;
  for (const struct addrinfo *other = chosen; other; other = other->ai_next)
    if (other->ai_family == AF_INET && chosen->ai_family != AF_INET)
      chosen = other;
  const bool allowed = chosen && (daemon->options.tokens || address_is_loopback(chosen->ai_addr));
  if (allowed)
    status = uv_tcp_bind(&listener->socket.tcp, chosen->ai_addr, 0);
  uv_freeaddrinfo(lookup.addrinfo);
  if (!allowed)
    return "an address beyond loopback needs --tokens";
  if (!status)
    status = uv_listen(&listener->socket.stream, BACKLOG, listener->accept);
  return status ? uv_strerror(status) : NULL;
}

bool listener_open(Daemon *daemon, const char *address, uv_connection_cb accept, Buffer *fault) {
  Address parsed;
  const char *cause = address_parse(&parsed, address);
  if (!cause && parsed.is_unix) {
    Listener *listener = add_listener(daemon, address, accept);
    uv_pipe_init(&daemon->loop, &listener->socket.pipe, 0);
    cause = listen_on_path(listener, &parsed.local);
  } else if (!cause) {
    Listener *listener = add_listener(daemon, address, accept);
    uv_tcp_init(&daemon->loop, &listener->socket.tcp);
    cause = listen_on_port(daemon, listener, &parsed);
  }
  if (cause)
    buffer_format(fault, "cannot listen on %s: %s", address, cause);
  return !cause;
}

static void write_address(Listener *listener, Buffer *text) {
  struct sockaddr_storage bound;
  int size = sizeof bound;
  char host[INET6_ADDRSTRLEN] = "";
  if (listener->socket.handle.type != UV_TCP ||
      uv_tcp_getsockname(&listener->socket.tcp, (struct sockaddr *)&bound, &size) != 0) {
    buffer_text(text, listener->address);
    return;
  }
  uv_ip_name((struct sockaddr *)&bound, host, sizeof host);
  if (bound.ss_family == AF_INET6)
    buffer_format(text, "tcp:[%s]:%d", host, ntohs(((struct sockaddr_in6 *)&bound)->sin6_port));
  else
    buffer_format(text, "tcp:%s:%d", host, ntohs(((struct sockaddr_in *)&bound)->sin_port));
}

void listeners_write_identity(Daemon *daemon, Buffer *text) {
  list_each (listener, daemon->listeners, Listener, link) {
    if (listener->accept != connection_accept)
      continue;
    char directory[PATH_MAX];
    if (listener->socket.handle.type != UV_TCP && listener->address[strlen("unix:")] != '/' &&
        getcwd(directory, sizeof directory))
      buffer_text(text, directory);
    write_address(listener, text);
    return;
  }
}

void listeners_announce(Daemon *daemon) {
  list_each (listener, daemon->listeners, Listener, link) {
    Buffer text = {0};
    write_address(listener, &text);
    log_text(LOG_INFO, listener->accept == connection_accept ? "listening" : "serving-metrics",
             "address", buffer_string(&text));
    buffer_free(&text);
  }
}

bool listeners_have_callers(Daemon *daemon) {
  list_each (listener, daemon->listeners, Listener, link) {
    struct pollfd socket = {.events = POLLIN};
    if (uv_fileno(&listener->socket.handle, &socket.fd) == 0 && poll(&socket, 1, 0) == 1)
      return true;
  }
  return false;
}

static void on_closed(uv_handle_t *handle) {
  free(handle->data);
}

void listeners_close(Daemon *daemon, uv_connection_cb accept) {
  list_each (listener, daemon->listeners, Listener, link) {
    if (listener->accept != accept)
      continue;
    list_remove(&listener->link);
    uv_close(&listener->socket.handle, on_closed);
  }
}

static bool set_option(int socket, int level, int name, int value) {
  return setsockopt(socket, level, name, &value, sizeof value) == 0;
}

/* A silent peer is probed after a minute, and given up three minutes later. libuv's own keepalive
 * would give it up after an outage of ten seconds. */
static bool keep_alive(Socket *socket) {
  enum { IDLE_SECONDS = 60, PROBE_SECONDS = 15, PROBES = 12 };
  int file = -1;
  return uv_fileno(&socket->handle, &file) == 0 && set_option(file, SOL_SOCKET, SO_KEEPALIVE, 1) &&
         set_option(file, IPPROTO_TCP, TCP_KEEPIDLE, IDLE_SECONDS) &&
         set_option(file, IPPROTO_TCP, TCP_KEEPINTVL, PROBE_SECONDS) &&
         set_option(file, IPPROTO_TCP, TCP_KEEPCNT, PROBES);
}

bool listener_accept(uv_stream_t *listener, Socket *socket) {
  if (listener->type != UV_TCP) {
    uv_pipe_init(listener->loop, &socket->pipe, 0);
    return uv_accept(listener, &socket->stream) == 0;
  }
  uv_tcp_init(listener->loop, &socket->tcp);
  return uv_accept(listener, &socket->stream) == 0 && uv_tcp_nodelay(&socket->tcp, 1) == 0 &&
         keep_alive(socket);
}
