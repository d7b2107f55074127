/* A command line, read by a table that is also its help. */
#ifndef DECORUM_BATCH_FLAGS_H
#define DECORUM_BATCH_FLAGS_H

#include "protocol/buffer.h"

enum { EXIT_USAGE = 2 };

/* One of `on`, `text`, `number` and `take` is set. A row without a name is a heading in the help.
 */
typedef struct Flag {
  const char *name;
  const char *unit;
  const char *help;
  bool *on;
  const char **text;
  uint64_t *number;
  uint64_t least;
  uint64_t most;
  void (*take)(void *context, const char *value); /* gets the value each time that it is given */
  void *context;
} Flag;

typedef struct CommandLine {
  const char *program;
  const char *usage; /* the help before the flags */
  const char *notes; /* and after them */
  const Flag *flags;
  size_t flag_count;
} CommandLine;

/* Moves the words that are not flags to arguments[1] and on, and returns how many there are. Ends
 * the process after --help, --version or a mistake. */
size_t flags_parse(const CommandLine *line, int count, char **arguments);

#endif
