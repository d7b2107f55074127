/* One run: its files, and the reports that their answers go to. Between run_open and run_close, any
 * thread may call these.
 */
#ifndef DECORUM_BATCH_RUN_H
#define DECORUM_BATCH_RUN_H

#include "clients/batch/console.h"
#include "clients/batch/options.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct Report {
  const char *path;
  FILE *stream; /* NULL if it was not asked for */
  int error;    /* of the first write that failed */
} Report;

typedef struct Run {
  const Options *options;
  Files files;
  pthread_mutex_t lock; /* for all that follows, and for what became of the files */
  Totals totals;
  Console console;
  Report junit;
  Report jsonl;
  atomic_bool abandoned;
} Run;

/* False, after saying why, if there is nothing to do or a report cannot be written. */
bool run_open(Run *run, const Options *options);

/* Writes the summary and what is left of the reports, and returns the exit status. */
int run_close(Run *run);

/* Reads a file. If it cannot be run, it is reported and there is no script to free. */
bool run_load(Run *run, size_t index, Script *script);

/* Reports a file, which must happen at most once. Takes the answer. */
void run_record(Run *run, size_t index, const Script *script, cJSON *answer);

void run_show_progress(Run *run);

/* Prints a line on standard error. `run` is a Run, so that this can be a callback. */
void run_warn(void *run, const char *message);

/* Ends the run as an error. Only the first cause is printed. */
void run_abandon(Run *run, const char *cause);

/* Whether it was abandoned or interrupted. */
bool run_is_cut_short(Run *run);

/* local.c and remote/: the two ways to get the files their answers. Each catches the signals. */
void solve_in_daemon(Run *run);
void solve_on_nodes(Run *run);

#endif
