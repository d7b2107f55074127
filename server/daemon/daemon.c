#include "server/daemon/daemon.h"

#include "protocol/log.h"
#include "server/daemon/cache.h"
#include "server/daemon/descriptors.h"
#include "server/daemon/launch.h"
#include "server/daemon/metrics.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { HOUSEKEEPING_MS = 100 };

/* For clients to take their last replies. */
#define FAREWELL_TIME (500 * MILLISECOND)

void daemon_lend_buffer(uv_handle_t *handle, size_t wanted, uv_buf_t *buffer) {
  (void)wanted;
  Daemon *daemon = DAEMON_OF(handle);
  *buffer = uv_buf_init(daemon->read_buffer, sizeof daemon->read_buffer);
}

static void enter(Daemon *daemon, Phase phase, uint64_t duration) {
  daemon->phase = phase;
  daemon->phase_ends_at = wire_now() + duration;
}

static void close_handles(Daemon *daemon) {
  pool_close(daemon);
  scheduler_close(daemon);
  uv_close((uv_handle_t *)&daemon->settler, NULL);
  uv_close((uv_handle_t *)&daemon->waker, NULL);
  uv_close((uv_handle_t *)&daemon->housekeeper, NULL);
  for (size_t i = 0; i < sizeof daemon->signals / sizeof *daemon->signals; i++)
    uv_close((uv_handle_t *)&daemon->signals[i], NULL);
}

/* True if it moved on to the next phase. */
static bool wind_down(Daemon *daemon) {
  if (daemon->phase == PHASE_SERVING || daemon->phase == PHASE_STOPPED)
    return false;
  const bool due = wire_now() >= daemon->phase_ends_at || connections_are_quiet(daemon);
  if (daemon->phase == PHASE_DRAINING && due) {
    enter(daemon, PHASE_CANCELLING, FAREWELL_TIME);
    connections_cancel_all(daemon);
  } else if (daemon->phase == PHASE_CANCELLING && due) {
    enter(daemon, PHASE_CLOSING, 0);
    connections_close_all(daemon);
    metrics_close_all(daemon);
  } else if (daemon->phase == PHASE_CLOSING && !daemon->connections.all.count &&
             !daemon->turns.agendas.count && store_is_idle(&daemon->store)) {
    enter(daemon, PHASE_STOPPED, 0);
    close_handles(daemon);
  } else {
    return false;
  }
  return true;
}

static void stay_awake(uv_idle_t *waker) {
  (void)waker;
}

static void settle(uv_prepare_t *settler) {
  Daemon *daemon = DAEMON_OF(settler);
  Turns *turns = &daemon->turns;
  while (turns_take(turns, CHORE_SESSION, session_settle) || scheduler_settle(daemon) ||
         turns_take(turns, CHORE_CONNECTION, connection_settle))
    continue;
  store_flush(&daemon->store);
  accounts_trim_heap(daemon);
  const bool unfinished = turns_end_pass(turns);
  if ((wind_down(daemon) || unfinished) && daemon->phase != PHASE_STOPPED)
    uv_idle_start(&daemon->waker, stay_awake);
  else
    uv_idle_stop(&daemon->waker);
}

static void stop(Daemon *daemon, const char *name, const char *cause) {
  log_text(LOG_INFO, "stopping", name, cause);
  listeners_close(daemon, connection_accept);
  enter(daemon, PHASE_DRAINING, daemon->options.drain_time * MILLISECOND);
}

/* The lock of launch.h stays held until the process ends. */
static void stop_if_unwanted(Daemon *daemon, uint64_t now) {
  const Options *options = &daemon->options;
  if (daemon->connections.all.count)
    daemon->wanted_at = now;
  if (!options->exit_time || daemon->phase != PHASE_SERVING ||
      now - daemon->wanted_at < options->exit_time * MILLISECOND)
    return;
  const bool locks = options->role == ROLE_ENSURE;
  const int lock = locks ? launch_try_lock(options) : -1;
  if (locks && lock < 0 && errno == EWOULDBLOCK)
    return;
  if (!listeners_have_callers(daemon))
    stop(daemon, "cause", "--exit-time");
  else if (lock >= 0)
    close(lock);
}

static void keep_house(uv_timer_t *timer) {
  Daemon *daemon = DAEMON_OF(timer);
  const uint64_t now = wire_now();
  connections_keep_house(daemon, now);
  sessions_keep_house(daemon, now);
  pool_keep_house(daemon, now);
  metrics_keep_house(daemon, now);
  tokens_keep_house(daemon);
  descriptors_have_run_out(daemon);
  stop_if_unwanted(daemon, now);
}

/* A second signal ends the wait for running requests. */
static void on_signal(uv_signal_t *handle, int number) {
  Daemon *daemon = DAEMON_OF(handle);
  if (daemon->phase == PHASE_DRAINING)
    enter(daemon, PHASE_DRAINING, 0);
  if (daemon->phase == PHASE_SERVING)
    stop(daemon, "signal", number == SIGTERM ? "SIGTERM" : "SIGINT");
}

static void start_handles(Daemon *daemon) {
  uv_prepare_init(&daemon->loop, &daemon->settler);
  uv_prepare_start(&daemon->settler, settle);
  uv_idle_init(&daemon->loop, &daemon->waker);
  uv_timer_init(&daemon->loop, &daemon->housekeeper);
  uv_timer_start(&daemon->housekeeper, keep_house, HOUSEKEEPING_MS, HOUSEKEEPING_MS);
  for (size_t i = 0; i < sizeof daemon->signals / sizeof *daemon->signals; i++) {
    uv_signal_init(&daemon->loop, &daemon->signals[i]);
    uv_signal_start(&daemon->signals[i], on_signal, i ? SIGINT : SIGTERM);
  }
  scheduler_start(daemon);
}

static bool open_listeners(Daemon *daemon, Buffer *fault) {
  const Options *options = &daemon->options;
  if (options->metrics && !listener_open(daemon, options->metrics, metrics_accept, fault))
    return false;
  for (size_t i = 0; i < options->listen_count; i++)
    if (!listener_open(daemon, options->listen[i], connection_accept, fault))
      return false;
  return true;
}

static bool start(Daemon *daemon, Buffer *fault) {
  return tokens_start(daemon, fault) && open_listeners(daemon, fault) &&
         sessions_start(daemon, fault) && pool_start(daemon, fault);
}

int daemon_run(const Options *options) {
  umask(077);
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN); /* a limit on the size of files is then an error, like a full disk */

  Daemon *daemon = allocate_zeroed(sizeof *daemon);
  if (uv_loop_init(&daemon->loop) != 0) {
    log_text(LOG_ERROR, "cannot-start", "cause", "the event loop cannot be made");
    free(daemon);
    return EXIT_FAILURE;
  }
  daemon->loop.data = daemon;
  daemon->options = *options;
  descriptors_provide(&daemon->options);
  accounts_start(daemon);
  daemon->started_at = daemon->wanted_at = wire_now();
  start_handles(daemon);

  Buffer fault = {0};
  const bool started = start(daemon, &fault);
  if (started) {
    listeners_announce(daemon);
    log_text(LOG_INFO, "ready", "version", DECORUM_VERSION);
  } else {
    log_text(LOG_ERROR, "cannot-start", "cause", buffer_string(&fault));
    listeners_close(daemon, connection_accept);
    enter(daemon, PHASE_CANCELLING, 0);
  }
  launch_report(options, started, buffer_span(&fault));
  uv_run(&daemon->loop, UV_RUN_DEFAULT);

  cache_settle(daemon);
  sessions_free(daemon);
  accounts_free(daemon);
  store_close(&daemon->store);
  tokens_free(&daemon->tokens);
  uv_loop_close(&daemon->loop);
  buffer_free(&fault);
  free(daemon);
  if (started)
    log_text(LOG_INFO, "stopped", "version", DECORUM_VERSION);
  return started ? EXIT_SUCCESS : EXIT_FAILURE;
}
