/* Time, the cores, and the signals that ask a program to stop. */
#ifndef DECORUM_BATCH_SYSTEM_H
#define DECORUM_BATCH_SYSTEM_H

#include "clients/common/clock.h"

#define YEAR_MS (UINT64_C(365) * 24 * 3600 * 1000)

/* From here on SIGINT, SIGTERM and SIGHUP are only noted, and a closed pipe is an error. */
void catch_signals(void);

/* The last such signal, or zero. */
int caught_signal(void);

uint64_t core_count(void);

#endif
