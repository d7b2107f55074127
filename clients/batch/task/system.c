#include "clients/batch/task/system.h"

#include <sched.h>
#include <signal.h>
#include <stdatomic.h>

static atomic_int last_signal;

static void note_signal(int number) {
  last_signal = number;
}

void catch_signals(void) {
  const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  if (signal(SIGHUP, SIG_IGN) != SIG_IGN) /* as it is under nohup */
    sigaction(SIGHUP, &action, NULL);
  signal(SIGPIPE, SIG_IGN);
}

int caught_signal(void) {
  return last_signal;
}

uint64_t core_count(void) {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (uint64_t)CPU_COUNT(&allowed) : 1;
}
