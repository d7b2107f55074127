#include "server/daemon/pool.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"
#include "server/daemon/job.h"

#include <assert.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { SPARE_WORKERS = 2, REFILL_MS = 2 };

struct Worker {
  uv_process_t process;
  uv_pipe_t orders;
  uv_pipe_t reports;
  int open_handles;
  Outlet outlet;
  Buffer input;
  Link link; /* in one of the pool's lists, until it is given up */
  Session *session;
  Job *job;
  bool has_tenant;
  Tenant tenant;
  int serial;
  uint64_t idle_since;
  bool ready;
  bool suspended;
  bool silent; /* its reports have ended */
  bool exited;
  int64_t status;
  int signal;
};

static Pool *pool_of(Worker *worker) {
  return &DAEMON_OF(&worker->orders)->pool;
}

size_t pool_size(const Pool *pool) {
  return pool->free.count + pool->resting.count + pool->busy.count;
}

static void on_handle_closed(uv_handle_t *handle) {
  Worker *worker = handle->data;
  if (--worker->open_handles)
    return;
  outlet_free(&worker->outlet);
  buffer_free(&worker->input);
  free(worker);
}

/* Once it has been reaped, its process id may be another's. */
static void send_signal(Worker *worker, int number) {
  if (!worker->exited)
    uv_process_kill(&worker->process, number);
}

static void part_from_session(Worker *worker) {
  if (!worker->session)
    return;
  worker->session->worker = NULL;
  worker->session->stack_loaded = false;
  worker->session = NULL;
}

static void give_up(Worker *worker) {
  part_from_session(worker);
  worker->job = NULL;
  list_remove(&worker->link);
  uv_close((uv_handle_t *)&worker->orders, on_handle_closed);
  uv_close((uv_handle_t *)&worker->reports, on_handle_closed);
}

void pool_kill(Worker *worker) {
  send_signal(worker, SIGKILL);
  give_up(worker);
}

static void log_death(const Worker *worker, Mishap mishap) {
  Buffer line = log_begin(LOG_WARNING, "worker-died");
  json_number(&line, "pid", (uint64_t)worker->process.pid);
  json_string(&line, "reason", mishap_name(mishap));
  if (worker->exited) {
    json_number(&line, "status", (uint64_t)worker->status);
    json_number(&line, "signal", (uint64_t)worker->signal);
  }
  log_end(&line);
}

/* A job must have both the exit status and every report that was sent. */
static void notice_death(Worker *worker) {
  if (!worker->link.list || (worker->job && !(worker->exited && worker->silent)))
    return;
  Counters *counters = &DAEMON_OF(&worker->orders)->counters;
  const Mishap mishap = worker->status == DECORUM_EXIT_MEMORY ? MISHAP_MEMOUT : MISHAP_CRASH;
  ++*(mishap == MISHAP_MEMOUT ? &counters->worker_memouts : &counters->worker_crashes);
  log_death(worker, mishap);
  Job *job = worker->job;
  pool_kill(worker);
  if (job)
    job_lose_worker(job, mishap);
}

static void on_exited(uv_process_t *process, int64_t status, int signal) {
  Worker *worker = process->data;
  worker->exited = true;
  worker->status = status;
  worker->signal = signal;
  pairing_forget(&pool_of(worker)->pairing, process->pid);
  uv_close((uv_handle_t *)process, on_handle_closed);
  notice_death(worker);
}

static void fall_silent(Worker *worker) {
  worker->silent = true;
  uv_read_stop((uv_stream_t *)&worker->reports);
  send_signal(worker, SIGKILL);
  notice_death(worker);
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer) {
  Worker *worker = stream->data;
  if (count < 0) {
    fall_silent(worker);
    return;
  }
  buffer_append(&worker->input, buffer->base, (size_t)count);
  Span rest = buffer_span(&worker->input);
  for (size_t size = wire_frame_size(rest); size && size <= rest.size && worker->link.list;
       size = wire_frame_size(rest)) {
    Report report;
    if (!wire_read_report((Span){rest.data, size}, &report) || (worker->ready && !worker->job)) {
      fall_silent(worker);
      return;
    }
    if (worker->ready)
      job_hear(worker->job, &report);
    worker->ready = true;
    rest = span_from(rest, size);
  }
  buffer_drop_front(&worker->input, worker->input.size - rest.size);
  buffer_trim(&worker->input);
}

/* Returns the worker's end, or -1. */
static uv_file open_pipe(uv_pipe_t *own, bool for_writing) {
  uv_file ends[2];
  if (uv_pipe(ends, 0, 0) != 0)
    return -1;
  uv_pipe_open(own, ends[for_writing]);
  return ends[!for_writing];
}

static int start_process(Daemon *daemon, Worker *worker, uv_file orders, uv_file reports) {
  const uint64_t numbers[WIRE_ARGUMENT_COUNT] = {
      [WIRE_ARGUMENT_DAEMON_PID] = (uint64_t)getpid(),
      [WIRE_ARGUMENT_MAX_WIDTH] = daemon->options.max_width,
      [WIRE_ARGUMENT_MAX_NUMERAL] = daemon->options.max_numeral,
      [WIRE_ARGUMENT_MAX_EXPANSION] = daemon->options.max_expansion,
  };
  char version[] = DECORUM_VERSION;
  char numerals[WIRE_ARGUMENT_COUNT][24];
  char *arguments[WIRE_ARGUMENT_COUNT + 1] = {daemon->pool.program.data, version};
  for (int i = WIRE_ARGUMENT_DAEMON_PID; i < WIRE_ARGUMENT_COUNT; i++) {
    snprintf(numerals[i], sizeof numerals[i], "%llu", (unsigned long long)numbers[i]);
    arguments[i] = numerals[i];
  }
  uv_stdio_container_t descriptors[WIRE_REPORTS + 1] = {
      [STDERR_FILENO] = {UV_INHERIT_FD, .data.fd = STDERR_FILENO},
      [WIRE_ORDERS] = {UV_INHERIT_FD, .data.fd = orders},
      [WIRE_REPORTS] = {UV_INHERIT_FD, .data.fd = reports},
  };
  char file[32];
  snprintf(file, sizeof file, "/proc/self/fd/%d", daemon->pool.program_file);
  const uv_process_options_t options = {.exit_cb = on_exited,
                                        .file = file,
                                        .args = arguments,
                                        .stdio = descriptors,
                                        .stdio_count = WIRE_REPORTS + 1};
  return uv_spawn(&daemon->loop, &worker->process, &options);
}

/* For each SIGCHLD, libuv asks the kernel about every worker. Its handler is set by the first
 * spawn, and would also be called for each one that is suspended or resumed. */
static void hear_only_of_exits(void) {
  struct sigaction action;
  if (sigaction(SIGCHLD, NULL, &action) != 0 || (action.sa_flags & SA_NOCLDSTOP))
    return;
  action.sa_flags |= SA_NOCLDSTOP;
  sigaction(SIGCHLD, &action, NULL);
}

static Worker *spawn(Daemon *daemon) {
  pairing_loosen(&daemon->pool.pairing);
  Worker *worker = allocate_zeroed(sizeof *worker);
  uv_pipe_init(&daemon->loop, &worker->orders, 0);
  uv_pipe_init(&daemon->loop, &worker->reports, 0);
  worker->orders.data = worker->reports.data = worker->process.data = worker;
  worker->outlet.stream = (uv_stream_t *)&worker->orders;
  worker->open_handles = 3;
  const uv_file ends[] = {open_pipe(&worker->orders, true), open_pipe(&worker->reports, false)};
  int status = start_process(daemon, worker, ends[0], ends[1]); /* it refuses -1 */
  for (int i = 0; i < 2; i++) {
    if (ends[i] >= 0)
      close(ends[i]);
    else
      status = UV_EMFILE;
  }
  if (status) {
    log_text(LOG_ERROR, "worker-not-started", "cause", uv_strerror(status));
    uv_close((uv_handle_t *)&worker->process, on_handle_closed);
    give_up(worker);
    return NULL;
  }
  hear_only_of_exits();
  daemon->counters.worker_starts++;
  uv_read_start((uv_stream_t *)&worker->reports, daemon_lend_buffer, on_read);
  list_prepend(&daemon->pool.free, &worker->link);
  return worker;
}

static void refill(uv_timer_t *timer) {
  Daemon *daemon = DAEMON_OF(timer);
  if (daemon->pool.free.count < SPARE_WORKERS &&
      pool_size(&daemon->pool) < daemon->options.max_workers && spawn(daemon))
    uv_timer_start(timer, refill, REFILL_MS, 0);
}

static bool can_serve(const Worker *worker, const Tenant *tenant) {
  return !worker->has_tenant || tenant_equal(&worker->tenant, tenant);
}

static Worker *find_free(Daemon *daemon, const Tenant *tenant) {
  Pool *pool = &daemon->pool;
  /* The last one was used most recently, and is the warmest. */
  for (Link *link = pool->free.last; link; link = link->previous)
    if (can_serve(LIST_ITEM(link, Worker, link), tenant))
      return LIST_ITEM(link, Worker, link);
  Worker *oldest = LIST_FIRST(pool->free.count ? pool->free : pool->resting, Worker, link);
  if (pool_size(pool) >= daemon->options.max_workers && oldest) {
    if (can_serve(oldest, tenant)) {
      pool_release(oldest);
      return oldest;
    }
    pool_kill(oldest);
  }
  return spawn(daemon);
}

Worker *pool_engage(Session *session, Job *job) {
  Pool *pool = &session->daemon->pool;
  Worker *worker = session->worker ? session->worker : find_free(session->daemon, &session->tenant);
  if (!worker)
    return NULL;
  session->worker = worker;
  worker->session = session;
  worker->job = job;
  worker->tenant = session->tenant;
  worker->has_tenant = true;
  list_append(&pool->busy, &worker->link);
  pairing_order(&pool->pairing, worker->process.pid, pool->busy.count == 1);
  if (pool->free.count < SPARE_WORKERS && !uv_is_active((uv_handle_t *)&pool->refill))
    uv_timer_start(&pool->refill, refill, REFILL_MS, 0);
  return worker;
}

/* Its last report may have crossed with the order to stop. */
void pool_rest(Worker *worker) {
  pool_resume(worker);
  pairing_answer(&pool_of(worker)->pairing, worker->process.pid);
  worker->job = NULL;
  worker->idle_since = wire_now();
  list_append(&pool_of(worker)->resting, &worker->link);
  if (worker->exited)
    notice_death(worker);
}

void pool_release(Worker *worker) {
  if (worker->session && !worker->session->one_shot)
    pool_send(worker, &(Order){.fields.operation = OPERATION_RELEASE});
  part_from_session(worker);
  worker->idle_since = wire_now();
  list_append(&pool_of(worker)->free, &worker->link);
}

bool pool_is_ready(const Worker *worker) {
  return worker->ready;
}

int pool_next_serial(Worker *worker) {
  worker->serial = worker->serial % (INT_MAX - 1) + 1;
  return worker->serial;
}

void pool_send(Worker *worker, const Order *order) {
  wire_write_order(&worker->outlet.pending, order);
  outlet_flush(&worker->outlet);
}

void pool_cancel(Worker *worker, int serial) {
  if (!worker->exited)
    sigqueue(worker->process.pid, WIRE_CANCEL_SIGNAL, (union sigval){.sival_int = serial});
}

void pool_suspend(Worker *worker) {
  send_signal(worker, SIGSTOP);
  worker->suspended = true;
}

void pool_resume(Worker *worker) {
  if (worker->suspended)
    send_signal(worker, SIGCONT);
  worker->suspended = false;
}

void pool_keep_house(Daemon *daemon, uint64_t now) {
  Pool *pool = &daemon->pool;
  pairing_loosen(&pool->pairing); /* the kernel may know a better core by now */
  const uint64_t allowed = daemon->options.idle_time * MILLISECOND;
  list_each (worker, pool->free, Worker, link)
    if (pool->free.count > SPARE_WORKERS && worker->idle_since + allowed <= now)
      pool_kill(worker);
  list_each (worker, pool->resting, Worker, link)
    if (worker->idle_since + allowed <= now)
      pool_release(worker);
}

bool pool_start(Daemon *daemon, Buffer *fault) {
  Pool *pool = &daemon->pool;
  char path[PATH_MAX] = "";
  size_t size = sizeof path;
  const char *slash = uv_exepath(path, &size) == 0 ? strrchr(path, '/') : NULL;
  buffer_format(&pool->program, "%.*sdecorum-worker", slash ? (int)(slash + 1 - path) : 0, path);
  uv_timer_init(&daemon->loop, &pool->refill);
  uv_timer_start(&pool->refill, refill, REFILL_MS, 0);
  pairing_start(&pool->pairing, &daemon->loop);
  pool->started = true;
  pool->program_file = open(pool->program.data, O_PATH | O_CLOEXEC);
  assert(pool->program_file < 0 || pool->program_file > WIRE_REPORTS); /* the loop's came first */
  if (pool->program_file >= 0 && spawn(daemon))
    return true;
  buffer_format(fault, "cannot run %s", pool->program.data);
  return false;
}

/* It may still be writing to the cache, and finishes that first. */
static void dismiss(Worker *worker) {
  send_signal(worker, SIGTERM);
  send_signal(worker, SIGCONT);
  give_up(worker);
}

void pool_close(Daemon *daemon) {
  Pool *pool = &daemon->pool;
  list_each (worker, pool->free, Worker, link)
    dismiss(worker);
  list_each (worker, pool->resting, Worker, link)
    dismiss(worker);
  if (pool->started && pool->program_file >= 0)
    close(pool->program_file);
  if (pool->started)
    uv_close((uv_handle_t *)&pool->refill, NULL);
  buffer_free(&pool->program);
}
