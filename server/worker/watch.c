#include "server/worker/worker.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* What follows a check that ran out of time, such as a pop, should still be done. */
#define GRACE (20 * MILLISECOND)
#define METER_INTERVAL (2 * MILLISECOND)
#define PROGRESS_INTERVAL (100 * MILLISECOND)
#define MEGABYTE (UINT64_C(1) << 20)

/* Moving to huge pages takes about a millisecond, and saves some microseconds an order. */
#define LARGE_SESSION (4 * MEGABYTE)
enum { BUSY_SESSION_ORDERS = 128 };

static volatile sig_atomic_t cancelled_serial;

static void on_cancel(int signal, siginfo_t *info, void *context) {
  (void)signal;
  (void)context;
  cancelled_serial = info->si_value.sival_int;
}

/* When the machine runs out of memory, the kernel should take a worker and spare the daemon. */
static void volunteer_for_oom_killer(void) {
  const int file = open("/proc/self/oom_score_adj", O_WRONLY);
  if (file < 0)
    return;
  const ssize_t written = write(file, "1000", 4);
  (void)written;
  close(file);
}

void watch_start(Worker *worker) {
  const struct sigaction cancel = {.sa_sigaction = on_cancel, .sa_flags = SA_SIGINFO | SA_RESTART};
  sigaction(WIRE_CANCEL_SIGNAL, &cancel, NULL);
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN); /* a file that may not grow is only a full cache */
  /* A terminal sends this to the whole group, and the daemon decides what becomes of the work. */
  signal(SIGINT, SIG_IGN);
  /* A core dump is a file that a script could cause to be written, and would hold its formulas. */
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  volunteer_for_oom_killer();
  heap_start(&worker->meter.heap);
  worker->meter.statm = open("/proc/self/statm", O_RDONLY);
}

static uint64_t resident_bytes(const Meter *meter) {
  char text[128] = "";
  if (pread(meter->statm, text, sizeof text - 1, 0) <= 0)
    return 0;
  const char *second = strchr(text, ' ');
  return second ? strtoull(second, NULL, 10) * (uint64_t)sysconf(_SC_PAGESIZE) : 0;
}

/* Polling cannot see one huge allocation coming, so the kernel sets a second, looser limit. It
 * counts room that growing arrays have reserved and not touched, hence the factor. Zero is none. */
static void limit_data_segment(uint64_t bytes) {
#ifdef DECORUM_SANITIZED
  (void)bytes; /* AddressSanitizer reserves terabytes. */
#else
  struct rlimit limit;
  if (getrlimit(RLIMIT_DATA, &limit) != 0)
    return;
  const uint64_t wanted = bytes ? 2 * bytes + 64 * MEGABYTE : limit.rlim_max;
  limit.rlim_cur = wanted < limit.rlim_max ? wanted : limit.rlim_max;
  setrlimit(RLIMIT_DATA, &limit);
#endif
}

void watch_set_memory(Meter *meter, uint64_t megabytes) {
  if (meter->limit == megabytes * MEGABYTE)
    return;
  meter->limit = megabytes * MEGABYTE;
  limit_data_segment(meter->limit);
  if (megabytes)
    heap_set_limit(&meter->heap, meter->limit);
}

void watch_new_session(Meter *meter) {
  /* The next session's first order may be longer than this one's limit. */
  watch_set_memory(meter, 0);
  const bool grown = meter->used > MEGABYTE || meter->heap.advised_end;
  if (grown)
    heap_give_back(&meter->heap);
  if (grown || !meter->baseline)
    meter->baseline = resident_bytes(meter);
  meter->used = meter->orders = 0;
}

/* Ending the process gives the memory back at once, and the daemon makes of it the same `memout` as
 * when the library is refused memory. */
static void check_memory(Meter *meter, uint64_t now) {
  if (meter->used > LARGE_SESSION || meter->orders > BUSY_SESSION_ORDERS)
    heap_use_huge_pages(&meter->heap);
  if (now - meter->read_at < METER_INTERVAL)
    return;
  meter->read_at = now;
  const uint64_t resident = resident_bytes(meter);
  meter->used = resident > meter->baseline ? resident - meter->baseline : 0;
  if (meter->used > meter->limit)
    _Exit(DECORUM_EXIT_MEMORY);
}

bool watch_cancelled(const Worker *worker) {
  return cancelled_serial == worker->task.order.fields.serial;
}

DecorumReason watch_poll(void *context) {
  Worker *worker = context;
  const Task *task = &worker->task;
  if (watch_cancelled(worker))
    return DECORUM_REASON_CANCELLED;
  const uint64_t now = wire_now();
  if (task->checkpoint_due && now - task->check_started_at >= MILLISECOND / 2)
    report_checkpoint(worker);
  check_memory(&worker->meter, now);
  if (task->order.fields.progress && now - task->progress_at >= PROGRESS_INTERVAL)
    report_progress(worker, now);

  uint64_t deadline = task->order.fields.deadline;
  if (!task->checking)
    deadline = (deadline > task->started_at ? deadline : task->started_at) + GRACE;
  return now >= deadline ? DECORUM_REASON_TIMEOUT : DECORUM_REASON_NONE;
}
