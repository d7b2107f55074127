/* The command line of `decorum`, with the spellings that tools use for other solvers. */
#ifndef DECORUM_CLI_OPTIONS_H
#define DECORUM_CLI_OPTIONS_H

#include "decorum.h"

enum { EXIT_USAGE = 2 };

typedef enum Dialect { DIALECT_DECORUM, DIALECT_Z3, DIALECT_CVC5 } Dialect;

typedef struct Assignment {
  const char *name;
  const char *value;
} Assignment;

typedef struct Options {
  const char *file; /* NULL for standard input */
  bool has_input;   /* an argument has named the one or the other */
  const char *connect;
  DecorumCacheSettings cache; /* there is none without a path */
  uint64_t memory_mb;
  DecorumBudget budget;
  DecorumSettings settings;
  bool stats;  /* of each check */
  bool totals; /* of the run, as the dialect prints them */
  Dialect dialect;
  uint32_t dialect_version; /* as the option of that name */
  uint64_t alarm_seconds;
  /* From --set, --seed and --trace, in order. They last as long as the process. */
  Assignment *assignments;
  size_t assignment_count;
  const char **traced;
  size_t traced_count;
} Options;

/* Ends the process after --help, --version or a mistake. */
Options options_parse(int count, char **arguments);

/* Both strings must last. */
void options_add_assignment(Options *options, const char *name, const char *value);

/* NULL is standard input, which may be named twice. Refuses a second script. */
void options_set_input(Options *options, const char *file);

/* Gives the assignments to a solver, or ends the process with what is wrong with one. */
void options_assign(const Options *options, Decorum *decorum);

#endif
