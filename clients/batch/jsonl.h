#ifndef DECORUM_BATCH_JSONL_H
#define DECORUM_BATCH_JSONL_H

#include "clients/batch/judge.h"

/* Appends the line about a file that has been judged. docs/batch.md describes it. */
void jsonl_line(Buffer *output, const File *file, const Script *script, const cJSON *answer);

#endif
