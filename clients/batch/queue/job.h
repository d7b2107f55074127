/* The body of a job: a line of JSON with the settings, and then the script. It has no file name.
 *
 * Version 2 is a job with `options`, which a node of version 1 would pass over. All others keep
 * version 1, so that such nodes still serve them. */
#ifndef DECORUM_QUEUE_JOB_H
#define DECORUM_QUEUE_JOB_H

#include "clients/batch/task/task.h"

unsigned job_version(const TaskSettings *settings);
void job_write(Buffer *body, const Script *script, const TaskSettings *settings);

/* False if it is malformed. Otherwise the script and the settings' options must be freed. */
bool job_read(Span body, Script *script, TaskSettings *settings);

#endif
