#include "clients/node/node.h"

#include "clients/batch/task/escape.h"
#include "clients/batch/task/system.h"

#include <stdlib.h>

enum { USUAL_LEASE_MS = 10000, USUAL_DRAIN_MS = 2000 };

void options_parse(Options *options, int count, char **arguments) {
  *options = (Options){.broker = USUAL_BROKER,
                       .jobs = core_count(),
                       .lease_ms = USUAL_LEASE_MS,
                       .drain_ms = USUAL_DRAIN_MS};
  const Flag flags[] = {
      BROKER_FLAGS(&options->broker),
      {"--lease", "MS", "until a silent node loses its job, if the queue is new (10000)",
       .number = &options->lease_ms, 200, 3600000},
      {.help = "This node:"},
      {"--jobs", "N", "jobs at once (one a core)", .number = &options->jobs, 1, 1024},
      {"--max-memory", "MB", "memory of one job (4096)", .number = &options->max_memory_mb, 1,
       1 << 26},
      {"--drain-time", "MS", "for running jobs to finish after SIGTERM (2000)",
       .number = &options->drain_ms, 0, YEAR_MS},
      {"--cache", "FILE", "keep its own cache here, and not in a temporary file",
       .text = &options->cache},
      {"--no-cache", "", "neither use nor share what was solved before", .on = &options->no_cache},
      {"--name", "NAME", "what reports call it (HOST:PID)", .text = &options->name},
      {"--verbose", "", "log every job", .on = &options->verbose},
  };
  const CommandLine line = {PROGRAM,
                            "usage: " PROGRAM " --nats URL [OPTION]...\n\n"
                            "Solves the jobs that decorum-batch --nats puts on a JetStream queue.",
                            "DECORUM_NATS_USER and DECORUM_NATS_PASSWORD, or DECORUM_NATS_TOKEN,\n"
                            "are presented to the broker.",
                            flags, sizeof flags / sizeof *flags};
  const char *mistake = NULL;
  if (flags_parse(&line, count, arguments) || !options->broker.url)
    mistake = "it takes --nats URL and options alone; see " PROGRAM " --help";
  else if (options->cache && options->no_cache)
    mistake = "--cache and --no-cache exclude each other";
  else if (!is_utf8(span_of(options->name)))
    mistake = "--name must be UTF-8";
  if (mistake) {
    complain(PROGRAM, "%s", mistake);
    exit(EXIT_USAGE);
  }
}
