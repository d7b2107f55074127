#ifndef DECORUM_BATCH_JUNIT_H
#define DECORUM_BATCH_JUNIT_H

#include "clients/batch/judge.h"

#include <stdio.h>

/* One suite, with a testcase for each file in the order of the list. */
void junit_write(FILE *stream, const Files *files, const Totals *totals, double milliseconds);

#endif
