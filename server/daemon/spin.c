#include "server/daemon/spin.h"

#include "server/daemon/daemon.h"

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

void spin_after_work(Daemon *daemon) {
  Spinner *spinner = &daemon->spinner;
  const uint64_t now = wire_now();
  account(spinner, has_waited_long(daemon, now));
  spinner->worked_at = now;
  const bool core_is_spare = spinner->cores > 1 && daemon->scheduler.running.count < spinner->cores;
  if (spinner->credit > 0 && core_is_spare)
    uv_idle_start(&spinner->handle, on_spin);
  else
    uv_idle_stop(&spinner->handle);
}

void spin_start(Daemon *daemon) {
  uv_idle_init(&daemon->loop, &daemon->spinner.handle);
  daemon->spinner.cores = uv_available_parallelism();
}

void spin_close(Daemon *daemon) {
  uv_close((uv_handle_t *)&daemon->spinner.handle, NULL);
}
