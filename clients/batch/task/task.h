/* The work on one file, which is the same in decorum-batch and in a node. */
#ifndef DECORUM_BATCH_TASK_H
#define DECORUM_BATCH_TASK_H

#include "clients/batch/task/answer.h"

/* Zero is no limit. */
typedef struct TaskSettings {
  uint64_t check_timeout_ms;
  uint64_t file_timeout_ms;
  uint64_t memory_mb;
  DecorumStatus expected;
  bool keep_output;
  cJSON *options; /* of the solver, an object of strings; NULL if there are none */
} TaskSettings;

/* Adds the member `options` to an open object, if there are any. */
void task_write_options(Buffer *json, const TaskSettings *settings);

/* The file's answer. NULL if the daemon was lost or busy, so that another try might do better. */
cJSON *task_run(Client *client, const Script *script, const TaskSettings *settings);

#endif
