#include "util/budget.h"

#include <time.h>

enum { STEPS_BETWEEN_POLLS = 4096 };

uint64_t budget_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

bool budget_poll(Budget *budget) {
  budget->countdown = STEPS_BETWEEN_POLLS;
  if (!budget->stopped && budget->poll)
    budget->stopped = budget->poll(budget->context);
  if (!budget->stopped && budget->deadline && budget_now() >= budget->deadline)
    budget->stopped = STOP_TIMEOUT;
  return budget->stopped != STOP_NONE;
}
