/* The body of a job: a line of JSON with the settings, and then the script. It has no file name. */
#ifndef DECORUM_QUEUE_JOB_H
#define DECORUM_QUEUE_JOB_H

#include "clients/batch/task/task.h"

void job_write(Buffer *body, const Script *script, const TaskSettings *settings);

/* False, with no script to free, if it is malformed. */
bool job_read(Span body, Script *script, TaskSettings *settings);

#endif
