/* When to stop. Every loop whose length depends on the input charges its steps to one Budget.
 *
 * The sum of those steps is the work. It depends on the input and the options alone: reading the
 * clock or asking the host neither adds to it nor moves the step at which its limit is noticed.
 */
#ifndef DECORUM_UTIL_BUDGET_H
#define DECORUM_UTIL_BUDGET_H

#include <stdbool.h>
#include <stdint.h>

typedef enum StopReason {
  STOP_NONE,
  STOP_TIMEOUT,
  STOP_MEMOUT,
  STOP_CONFLICTS,
  STOP_WORK,
  STOP_CANCELLED,
} StopReason;

/* A zeroed budget never runs out. */
typedef struct Budget {
  uint64_t deadline;      /* on the clock of budget_now; zero for none */
  uint64_t max_conflicts; /* for one check; zero for no limit */
  uint64_t max_work;      /* zero for no limit; set by budget_limit_work */
  /* The host's say, asked whenever the clock is read: cancellation, memory, progress. */
  StopReason (*poll)(void *context);
  void *context;
  StopReason stopped; /* stays set until the owner clears it */
  int32_t countdown;  /* steps until the clock is read again */
  uint64_t horizon;   /* what the work will be when the countdown is over */
  struct Budget *parent;
  uint64_t passed_on; /* of the work, to the parent */
  uint64_t polls;
  uint64_t max_polls; /* zero for no limit */
} Budget;

/* Work is counted and not timed, so that a result does not depend on the machine. A poll stands for
 * a few thousand steps. Zero is no limit. */
typedef struct WorkLimits {
  uint64_t conflicts;
  uint64_t polls;
} WorkLimits;

/* A budget for a side task. Each of its polls, the first at its first step, is also one of the
 * parent, and it stops when the parent does. Reaching its own limits leaves the parent running. */
static inline Budget budget_child(Budget *parent, WorkLimits limits) {
  return (Budget){.max_conflicts = limits.conflicts, .parent = parent, .max_polls = limits.polls};
}

/* Ends a child's life: charges the parent the steps since the last poll. */
void budget_settle(Budget *child);

/* Monotonic nanoseconds. */
uint64_t budget_now(void);

static inline uint64_t budget_work(const Budget *budget) {
  return budget->horizon - (uint64_t)budget->countdown;
}

/* Allows that many more steps; zero lifts the limit. */
void budget_limit_work(Budget *budget, uint64_t steps);

/* Charges `steps`, reads the clock and asks the host. True if the work must stop. */
bool budget_charge(Budget *budget, uint64_t steps);

static inline bool budget_poll(Budget *budget) {
  return budget_charge(budget, 0);
}

/* Charges `steps`, each some tens of nanoseconds of work. True if the work must stop. */
static inline bool budget_spend(Budget *budget, uint32_t steps) {
  if (steps < (uint32_t)budget->countdown && !budget->stopped) {
    budget->countdown -= (int32_t)steps;
    return false;
  }
  return budget_charge(budget, steps);
}

#endif
