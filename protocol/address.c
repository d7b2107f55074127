#include "protocol/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *parse_path(Address *address, const char *path) {
  if (!*path)
    return "the path is empty";
  if (strlen(path) >= sizeof address->local.sun_path)
    return "the path of a socket can have at most 107 bytes";
  address->is_unix = true;
  address->local.sun_family = AF_UNIX;
  memcpy(address->local.sun_path, path, strlen(path) + 1);
  return NULL;
}

static const char *parse_host_and_port(Address *address, const char *text) {
  const char *colon = strrchr(text, ':');
  uint64_t port = 0;
  if (!colon || !span_to_number(span_of(colon + 1), UINT16_MAX, &port))
    return "expected tcp:HOST:PORT, with a port of at most 65535";
  Span host = {text, (size_t)(colon - text)};
  if (host.size >= 2 && text[0] == '[' && colon[-1] == ']')
    host = (Span){text + 1, host.size - 2};
  if (!host.size || host.size >= sizeof address->host)
    return "the host must have 1 to 255 bytes";
  memcpy(address->host, host.data, host.size);
  snprintf(address->port, sizeof address->port, "%u", (unsigned)(uint16_t)port);
  return NULL;
}

const char *address_parse(Address *address, const char *text) {
  *address = (Address){0};
  if (span_starts_with(span_of(text), span_of("unix:")))
    return parse_path(address, text + strlen("unix:"));
  if (span_starts_with(span_of(text), span_of("tcp:")))
    return parse_host_and_port(address, text + strlen("tcp:"));
  return "expected unix:PATH or tcp:HOST:PORT";
}

bool address_default(Buffer *text, bool create) {
  const char *runtime = getenv("XDG_RUNTIME_DIR");
  if (runtime && runtime[0] == '/') {
    buffer_format(text, "unix:%s/decorum.sock", runtime);
    return true;
  }
  char directory[32];
  snprintf(directory, sizeof directory, "/tmp/decorum-%u", (unsigned)geteuid());
  buffer_format(text, "unix:%s/decorum.sock", directory);
  if (create)
    mkdir(directory, 0700);
  struct stat status;
  if (lstat(directory, &status) != 0)
    return errno == ENOENT;
  return S_ISDIR(status.st_mode) && status.st_uid == geteuid() && !(status.st_mode & 077);
}

bool address_is_loopback(const struct sockaddr *address) {
  if (address->sa_family == AF_INET)
    return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == 127;
  if (address->sa_family != AF_INET6)
    return false;
  const struct in6_addr *host = &((const struct sockaddr_in6 *)address)->sin6_addr;
  return IN6_IS_ADDR_LOOPBACK(host) || (IN6_IS_ADDR_V4MAPPED(host) && host->s6_addr[12] == 127);
}
