/* One thread's connection to a daemon, which another thread can cut to end the work on it. */
#ifndef DECORUM_BATCH_LINE_H
#define DECORUM_BATCH_LINE_H

#include "clients/batch/task/task.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct Line {
  const char *address; /* as client_connect takes it */
  Client client;
  pthread_mutex_t lock; /* held to change `open`, and to cut */
  bool open;
  atomic_bool cut;    /* until its own thread clears this, nothing connects or runs */
  uint64_t epoch;     /* of the daemon's solver */
  bool takes_options; /* the daemon has said so */
  Buffer fault;       /* why the last call failed */
} Line;

void line_init(Line *line, const char *address);
void line_free(Line *line);

/* Does nothing if the line is open. Goes on trying for `patience_ms`. */
bool line_connect(Line *line, unsigned patience_ms);

/* task_run on an open line. Unless there is an answer, the line is closed. */
cJSON *line_run(Line *line, const Script *script, const TaskSettings *settings);

/* For any thread. The daemon cancels what a lost connection had asked for. */
void line_cut(Line *line);

#endif
