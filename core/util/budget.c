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
  if (!budget->stopped && budget->parent && budget_poll(budget->parent))
    budget->stopped = budget->parent->stopped;
  if (!budget->stopped && budget->max_polls && ++budget->polls > budget->max_polls)
    budget->stopped = STOP_TIMEOUT;
  if (!budget->stopped && budget->poll)
    budget->stopped = budget->poll(budget->context);
  if (!budget->stopped && budget->deadline && budget_now() >= budget->deadline)
    budget->stopped = STOP_TIMEOUT;
  return budget->stopped != STOP_NONE;
}
