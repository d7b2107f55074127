#ifndef DECORUM_BATCH_OPTIONS_H
#define DECORUM_BATCH_OPTIONS_H

#include "clients/batch/queue/settings.h"
#include "clients/batch/task/task.h"

#define PROGRAM "decorum-batch"
#define SAME_REPORT_FILE "--junit and --jsonl need different files"

typedef struct Options {
  char *const *paths;
  size_t path_count;
  TaskSettings task;
  uint64_t jobs; /* zero for the default, which depends on where the work is done */
  const char *connect;
  const char *cache;
  bool no_cache;
  const char *junit;
  const char *jsonl;
  bool quiet;
  BrokerSettings broker;
  uint64_t wait_ms;
} Options;

/* Ends the process after --help, --version or a mistake. */
void options_parse(Options *options, int count, char **arguments);

#endif
