/* Compares a file's answers with what it expects. */
#ifndef DECORUM_BATCH_JUDGE_H
#define DECORUM_BATCH_JUDGE_H

#include "clients/batch/files.h"
#include "clients/batch/task/answer.h"

typedef struct Totals {
  size_t files[OUTCOME_COUNT];
  size_t checks[3]; /* by DecorumStatus */
  size_t cached;
  size_t uncompared; /* checks of which nothing was expected */
} Totals;

const char *outcome_name(Outcome outcome);

/* Fills in what became of `file`, and adds it to `totals`. Afterwards the answer has no more checks
 * than the script, and has an error if it has fewer. */
void judge(File *file, const Script *script, cJSON *answer, Totals *totals);

#endif
