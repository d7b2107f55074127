#include "server/daemon/spin.h"

#include "server/daemon/daemon.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define LOAD_INTERVAL (10 * MILLISECOND)

enum { MOST_CREDIT = 64, MOST_DEBT = 256, LONG_WAIT_COST = 8 };

static bool has_waited_long(const Daemon *daemon, uint64_t now) {
  return now - daemon->spinner.worked_at >= daemon->options.spin_time * MICROSECOND;
}

static void on_spin(uv_idle_t *handle) {
  if (has_waited_long(DAEMON_OF(handle), wire_now()))
    uv_idle_stop(handle);
}

/* Polling that has used up its credit may itself have made the waits long, so it stays off a while.
 */
static void account(Spinner *spinner, bool waited_long) {
  const bool had_credit = spinner->credit > 0;
  spinner->credit += waited_long ? -LONG_WAIT_COST : spinner->credit < MOST_CREDIT;
  if (spinner->credit < -MOST_DEBT || (had_credit && spinner->credit <= 0))
    spinner->credit = -MOST_DEBT;
}

/* The fourth field of /proc/loadavg counts the threads that run or wait for a core, as "2/345". */
static bool machine_has_room(Spinner *spinner, uint64_t now) {
  if (spinner->load_file < 0 || now - spinner->load_read_at < LOAD_INTERVAL)
    return !spinner->crowded;
  spinner->load_read_at = now;
  char text[128] = "";
  char *slash = pread(spinner->load_file, text, sizeof text - 1, 0) > 0 ? strchr(text, '/') : NULL;
  if (slash)
    *slash = '\0';
  const char *field = slash ? strrchr(text, ' ') : NULL;
  spinner->crowded = field && strtoul(field, NULL, 10) > spinner->cores;
  return !spinner->crowded;
}

void spin_after_work(Daemon *daemon) {
  Spinner *spinner = &daemon->spinner;
  const uint64_t now = wire_now();
  account(spinner, has_waited_long(daemon, now));
  spinner->worked_at = now;
  const bool core_is_spare = spinner->cores > 1 && daemon->scheduler.running.count < spinner->cores;
  if (spinner->credit > 0 && core_is_spare && machine_has_room(spinner, now))
    uv_idle_start(&spinner->handle, on_spin);
  else
    uv_idle_stop(&spinner->handle);
}

void spin_start(Daemon *daemon) {
  uv_idle_init(&daemon->loop, &daemon->spinner.handle);
  daemon->spinner.cores = uv_available_parallelism();
  daemon->spinner.load_file = open("/proc/loadavg", O_RDONLY | O_CLOEXEC);
}

void spin_close(Daemon *daemon) {
  if (daemon->spinner.load_file >= 0)
    close(daemon->spinner.load_file);
  uv_close((uv_handle_t *)&daemon->spinner.handle, NULL);
}
