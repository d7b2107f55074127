/* The command line of `decorum`, with the spellings that tools use for other solvers. */
#ifndef DECORUM_CLI_OPTIONS_H
#define DECORUM_CLI_OPTIONS_H

#include "decorum.h"

enum { EXIT_USAGE = 2 };

typedef struct Options {
  const char *file; /* NULL for standard input */
  const char *connect;
  DecorumCacheSettings cache; /* there is none without a path */
  uint64_t memory_mb;
  DecorumBudget budget;
  DecorumSettings settings;
  bool stats;
} Options;

/* Ends the process after --help, --version or a mistake. */
Options options_parse(int count, char **arguments);

#endif
