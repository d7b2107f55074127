#include "server/daemon/descriptors.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

/* For the loop, the listeners, the store, scrapes, and connections that are being turned away. */
enum { RESERVE = 192 };

void descriptors_provide(Options *options) {
  const rlim_t others = 2 * options->max_workers + RESERVE;
  const rlim_t wanted = options->max_connections + others;
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= wanted)
    return;
  const struct rlimit raised = {wanted < limit.rlim_max ? wanted : limit.rlim_max, limit.rlim_max};
  const rlim_t files = setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : limit.rlim_cur;
  if (files >= wanted)
    return;
  const rlim_t connections = files > 2 * others ? files - others : files / 2;
  if (connections < options->max_connections)
    options->max_connections = connections;
  Buffer line = log_begin(LOG_WARNING, "few-descriptors");
  json_string(&line, "cause", "the limit on open files is too low for --max-connections");
  json_number(&line, "maxConnections", options->max_connections);
  log_end(&line);
}

bool descriptors_have_run_out(Daemon *daemon) {
  const int probe = open("/", O_PATH | O_CLOEXEC);
  const int error = probe < 0 ? errno : 0;
  if (probe >= 0)
    close(probe);
  if (error != EMFILE && error != ENFILE)
    return false;
  daemon->counters.descriptor_shortages++;
  const uint64_t now = wire_now();
  if (now >= daemon->quiet_on_descriptors_until) {
    daemon->quiet_on_descriptors_until = now + SECOND;
    log_text(LOG_ERROR, "out-of-descriptors", "cause",
             error == EMFILE ? "the daemon may open no more files, and drops new connections"
                             : "the system can open no more files, so new connections are dropped");
  }
  return true;
}
