#include "server/daemon/pool.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"
#include "server/daemon/eviction.h"
#include "server/daemon/job.h"
#include "server/daemon/machine.h"
#include "server/daemon/process.h"
#include "server/daemon/quota.h"
#include "server/daemon/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SPARE_WORKERS = 2, REFILL_MS = 2, LONG_REPORT_BYTES = 64 * 1024 };

static const Refusal system_shortage = {"the system ran out of memory, and killed the solver",
                                        "--max-total-memory"};

static Pool *pool_of(Worker *worker) {
  return &DAEMON_OF(&worker->orders)->pool;
}

size_t pool_size(const Pool *pool) {
  return pool->free.count + pool->resting.count + pool->busy.count;
}

static void free_if_done(Worker *worker) {
  if (worker->open_pipes || worker->in_unreaped.list)
    return;
  outlet_free(&worker->outlet);
  buffer_free(&worker->input);
  free(worker);
}

static void on_pipe_closed(uv_handle_t *handle) {
  Worker *worker = handle->data;
  worker->open_pipes--;
  free_if_done(worker);
}

static void count_buffers(Worker *worker) {
  if (!worker->link.list)
    return;
  if (!worker->outlet.pending.size && worker->outlet.pending.capacity > QUOTA_SMALL_BYTES)
    buffer_free(&worker->outlet.pending);
  account_set(worker->account, RESOURCE_TRAFFIC, &worker->counted_buffers,
              worker->input.capacity + outlet_memory(&worker->outlet));
}

static void on_written(uv_stream_t *stream) {
  count_buffers(stream->data);
}

static void leave_account(Worker *worker) {
  account_set(worker->account, RESOURCE_TRAFFIC, &worker->counted_buffers, 0);
  account_set(worker->account, RESOURCE_SOLVERS, &worker->counted_memory, 0);
  account_remove_one(worker->account, RESOURCE_WORKERS);
}

static void join_account(Worker *worker, Account *account) {
  worker->account = account;
  account_add_one(account, RESOURCE_WORKERS);
}

/* Once it has been reaped, its process id may be another's. */
static void send_signal(Worker *worker, int number) {
  if (worker->in_unreaped.list)
    kill(worker->pid, number);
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
  leave_account(worker);
  uv_close((uv_handle_t *)&worker->orders, on_pipe_closed);
  uv_close((uv_handle_t *)&worker->reports, on_pipe_closed);
}

void pool_kill(Worker *worker) {
  send_signal(worker, SIGKILL);
  give_up(worker);
}

static void log_death(const Worker *worker, Mishap mishap) {
  Buffer line = log_begin(LOG_WARNING, "worker-died");
  json_number(&line, "pid", (uint64_t)worker->pid);
  json_string(&line, "reason", mishap_name(mishap));
  if (worker->exited) {
    json_number(&line, "status", (uint64_t)worker->status);
    json_number(&line, "signal", (uint64_t)worker->signal);
  }
  log_end(&line);
}

/* The kernel does not say why it sent SIGKILL, but it counts its kills for memory. */
static bool was_killed_for_memory(Worker *worker) {
  Pool *pool = pool_of(worker);
  if ((worker->exited && worker->signal != SIGKILL) || machine_memory_kills() <= pool->memory_kills)
    return false;
  pool->memory_kills++;
  return true;
}

/* A kill that no worker's death has followed for a second was of another process. */
static void discount_other_kills(Pool *pool, uint64_t now) {
  if (now - pool->looked_at < SECOND)
    return;
  pool->looked_at = now;
  if (pool->memory_kills < pool->memory_kills_seen)
    pool->memory_kills = pool->memory_kills_seen;
  pool->memory_kills_seen = machine_memory_kills();
}

/* A job must have both the exit status and every report that was sent. */
static void notice_death(Worker *worker) {
  if (!worker->link.list || (worker->job && !(worker->exited && worker->silent)))
    return;
  Counters *counters = &DAEMON_OF(&worker->orders)->counters;
  const bool starved = was_killed_for_memory(worker);
  const Mishap mishap =
      starved || worker->status == DECORUM_EXIT_MEMORY ? MISHAP_MEMOUT : MISHAP_CRASH;
  ++*(mishap == MISHAP_MEMOUT ? &counters->worker_memouts : &counters->worker_crashes);
  log_death(worker, mishap);
  Job *job = worker->job;
  pool_kill(worker);
  if (job)
    job_lose_worker(job, mishap, starved ? &system_shortage : NULL);
}

static void note_exit(Pool *pool, Worker *worker, int status) {
  worker->exited = true;
  worker->status = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
  worker->signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  list_remove(&worker->in_unreaped);
  pairing_forget(&pool->pairing, worker->pid);
  notice_death(worker);
  free_if_done(worker);
}

static void stop_reaping_if_done(Pool *pool) {
  if (pool->closing && !pool->unreaped.count && !uv_is_closing((uv_handle_t *)&pool->reaper))
    uv_close((uv_handle_t *)&pool->reaper, NULL);
}

static Worker *find_unreaped(Pool *pool, pid_t pid) {
  list_each (worker, pool->unreaped, Worker, in_unreaped)
    if (worker->pid == pid)
      return worker;
  return NULL;
}

static void reap(uv_signal_t *reaper, int number) {
  (void)number;
  Pool *pool = &DAEMON_OF(reaper)->pool;
  int status = 0;
  for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
    Worker *worker = find_unreaped(pool, pid);
    if (worker)
      note_exit(pool, worker, status);
  }
  stop_reaping_if_done(pool);
}

static void fall_silent(Worker *worker) {
  worker->silent = true;
  uv_read_stop((uv_stream_t *)&worker->reports);
  send_signal(worker, SIGKILL);
  notice_death(worker);
}

/* Makes room for all of a long report as soon as its size is known, if the tenant has that room. */
static void prepare_input(Worker *worker) {
  const size_t size = wire_frame_size(buffer_span(&worker->input));
  if (size > LONG_REPORT_BYTES && worker->job) {
    if (!worker->expected && job_expect(worker->job, size))
      buffer_reserve(&worker->input, size - worker->input.size);
    worker->expected = size;
  } else if (!worker->input.size && worker->input.capacity > QUOTA_SMALL_BYTES) {
    buffer_free(&worker->input);
  } else {
    buffer_trim(&worker->input);
  }
  count_buffers(worker);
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
    worker->expected = 0;
    rest = span_from(rest, size);
  }
  buffer_drop_front(&worker->input, worker->input.size - rest.size);
  if (worker->link.list)
    prepare_input(worker);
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
  return process_start(&worker->pid, daemon->pool.program_file, arguments, orders, reports);
}

/* libuv's handler would also be called for each worker that is suspended or resumed. */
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
  worker->orders.data = worker->reports.data = worker;
  worker->outlet = (Outlet){.stream = (uv_stream_t *)&worker->orders, .written = on_written};
  worker->open_pipes = 2;
  join_account(worker, &daemon->accounts.strangers);
  const uv_file ends[] = {open_pipe(&worker->orders, true), open_pipe(&worker->reports, false)};
  const int error =
      ends[0] < 0 || ends[1] < 0 ? EMFILE : start_process(daemon, worker, ends[0], ends[1]);
  for (int i = 0; i < 2; i++)
    if (ends[i] >= 0)
      close(ends[i]);
  if (error) {
    log_text(LOG_ERROR, "worker-not-started", "cause", uv_strerror(uv_translate_sys_error(error)));
    give_up(worker);
    return NULL;
  }
  list_append(&daemon->pool.unreaped, &worker->in_unreaped);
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

static bool can_serve(const Worker *worker, const Account *account) {
  return worker->account == account || worker->account == &account->daemon->accounts.strangers;
}

static Worker *find_free(Daemon *daemon, const Account *account) {
  Pool *pool = &daemon->pool;
  /* The last one was used most recently, and is the warmest. */
  for (Link *link = pool->free.last; link; link = link->previous)
    if (can_serve(LIST_ITEM(link, Worker, link), account))
      return LIST_ITEM(link, Worker, link);
  Worker *evicted = pool_size(pool) >= daemon->options.max_workers ? eviction_choose(daemon) : NULL;
  if (evicted && can_serve(evicted, account)) {
    pool_release(evicted);
    return evicted;
  }
  if (evicted)
    pool_kill(evicted);
  return spawn(daemon);
}

Worker *pool_engage(Session *session, Job *job) {
  Pool *pool = &session->daemon->pool;
  Worker *worker = session->worker ? session->worker : find_free(session->daemon, session->account);
  if (!worker)
    return NULL;
  session->worker = worker;
  worker->session = session;
  worker->job = job;
  if (worker->account != session->account) {
    leave_account(worker);
    join_account(worker, session->account);
  }
  list_append(&pool->busy, &worker->link);
  pairing_order(&pool->pairing, worker->pid, pool->busy.count == 1);
  if (pool->free.count < SPARE_WORKERS && !uv_is_active((uv_handle_t *)&pool->refill))
    uv_timer_start(&pool->refill, refill, REFILL_MS, 0);
  return worker;
}

/* Its last report may have crossed with the order to stop. */
void pool_rest(Worker *worker) {
  pool_resume(worker);
  pairing_answer(&pool_of(worker)->pairing, worker->pid);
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
  count_buffers(worker);
}

void pool_cancel(Worker *worker, int serial) {
  if (!worker->exited)
    sigqueue(worker->pid, WIRE_CANCEL_SIGNAL, (union sigval){.sival_int = serial});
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
  eviction_keep_house(daemon, now);
  discount_other_kills(pool, now);
}

bool pool_start(Daemon *daemon, Buffer *fault) {
  Pool *pool = &daemon->pool;
  char path[PATH_MAX] = "";
  size_t size = sizeof path;
  const char *slash = uv_exepath(path, &size) == 0 ? strrchr(path, '/') : NULL;
  buffer_format(&pool->program, "%.*sdecorum-worker", slash ? (int)(slash + 1 - path) : 0, path);
  uv_timer_init(&daemon->loop, &pool->refill);
  pairing_start(&pool->pairing, &daemon->loop);
  uv_signal_init(&daemon->loop, &pool->reaper);
  uv_signal_start(&pool->reaper, reap, SIGCHLD);
  hear_only_of_exits();
  pool->memory_kills = machine_memory_kills();
  pool->started = true;
  pool->program_file = open(pool->program.data, O_PATH | O_CLOEXEC);
  if (pool->program_file >= 0 && spawn(daemon)) {
    uv_timer_start(&pool->refill, refill, REFILL_MS, 0);
    return true;
  }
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
  pool->closing = pool->started;
  stop_reaping_if_done(pool);
  buffer_free(&pool->program);
}
