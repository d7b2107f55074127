#include "server/daemon/pairing.h"

#include <sys/syscall.h>
#include <unistd.h>

#define QUICK_ORDER (2 * MILLISECOND)
#define SHORT_SLICE (MILLISECOND / 2)

enum { STREAK_BEFORE_BINDING = 8 };

/* Of sched_setattr, which older C libraries do not declare. */
typedef struct Scheduling {
  uint32_t size;
  uint32_t policy;
  uint64_t flags;
  int32_t nice;
  uint32_t priority;
  uint64_t slice;
  uint64_t deadline;
  uint64_t period;
} Scheduling;

static void do_nothing(uv_work_t *work) {
  (void)work;
}

/* libuv makes its threads at the first work, and they would inherit a binding. */
void pairing_start(Pairing *pairing, uv_loop_t *loop) {
  uv_queue_work(loop, &pairing->first_work, do_nothing, NULL);
}

/* With a short slice the worker gets to sleep before its answer wakes the daemon, so the core is
 * free for a local client too. Zero is the usual slice, which is all that Linux before 6.12 has. */
static void set_slice(pid_t worker, uint64_t slice) {
  Scheduling scheduling = {0};
  if (syscall(SYS_sched_getattr, worker, &scheduling, sizeof scheduling, 0) != 0 ||
      scheduling.policy != SCHED_OTHER)
    return;
  scheduling.slice = slice;
  syscall(SYS_sched_setattr, worker, &scheduling, 0);
}

/* Where the kernel refuses, they only stay where they are. */
static void move_both(const Pairing *pairing, const cpu_set_t *cores, uint64_t slice) {
  sched_setaffinity(0, sizeof *cores, cores);
  if (!pairing->worker)
    return;
  sched_setaffinity(pairing->worker, sizeof *cores, cores);
  set_slice(pairing->worker, slice);
}

static void bind_both(Pairing *pairing) {
  const int core = sched_getcpu();
  if (core < 0 || sched_getaffinity(0, sizeof pairing->cores, &pairing->cores) != 0)
    return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(core, &one);
  move_both(pairing, &one, SHORT_SLICE);
  pairing->bound = true;
}

void pairing_loosen(Pairing *pairing) {
  if (pairing->bound)
    move_both(pairing, &pairing->cores, 0);
  pairing->bound = false;
}

static void end_streak(Pairing *pairing) {
  pairing_loosen(pairing);
  pairing->streak = 0;
}

void pairing_order(Pairing *pairing, pid_t worker, bool alone) {
  if (worker != pairing->worker || !alone)
    end_streak(pairing);
  pairing->worker = worker;
  if (pairing->streak == STREAK_BEFORE_BINDING && !pairing->bound)
    bind_both(pairing);
  pairing->ordered_at = wire_now();
}

void pairing_answer(Pairing *pairing, pid_t worker) {
  if (worker != pairing->worker || wire_now() - pairing->ordered_at > QUICK_ORDER)
    end_streak(pairing);
  else if (pairing->streak < STREAK_BEFORE_BINDING)
    pairing->streak++;
}

void pairing_forget(Pairing *pairing, pid_t worker) {
  if (worker != pairing->worker)
    return;
  pairing->worker = 0;
  end_streak(pairing);
}
