#include "util/budget.h"

#include <time.h>

enum { STEPS_BETWEEN_POLLS = 4096 };

uint64_t budget_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

/* The countdown ends no later than with the first step beyond the limit. */
static void restart_countdown(Budget *budget, uint64_t work) {
  uint64_t steps = STEPS_BETWEEN_POLLS;
  if (budget->max_work && budget->max_work < work + steps)
    steps = budget->max_work < work ? 0 : budget->max_work - work + 1;
  budget->countdown = (int32_t)steps;
  budget->horizon = work + steps;
}

void budget_limit_work(Budget *budget, uint64_t steps) {
  const uint64_t work = budget_work(budget);
  budget->max_work = steps ? work + steps : 0;
  if (steps && steps < (uint64_t)budget->countdown)
    restart_countdown(budget, work);
}

static uint64_t take_debt(Budget *child) {
  const uint64_t debt = budget_work(child) - child->passed_on;
  child->passed_on += debt;
  return debt;
}

void budget_settle(Budget *child) {
  budget_spend(child->parent, (uint32_t)take_debt(child));
}

bool budget_charge(Budget *budget, uint64_t steps) {
  const uint64_t work = budget_work(budget) + steps;
  restart_countdown(budget, work);
  if (!budget->stopped && budget->max_work && work > budget->max_work)
    budget->stopped = STOP_WORK;
  if (budget->parent) {
    const bool parent_stops = budget_charge(budget->parent, take_debt(budget));
    if (!budget->stopped && parent_stops)
      budget->stopped = budget->parent->stopped;
  }
  if (!budget->stopped && budget->max_polls && ++budget->polls > budget->max_polls)
    budget->stopped = STOP_TIMEOUT;
  if (!budget->stopped && budget->poll)
    budget->stopped = budget->poll(budget->context);
  if (!budget->stopped && budget->deadline && budget_now() >= budget->deadline)
    budget->stopped = STOP_TIMEOUT;
  return budget->stopped != STOP_NONE;
}
