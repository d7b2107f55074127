#include "clients/batch/options.h"

#include "clients/batch/task/escape.h"
#include "clients/batch/task/system.h"

#include <stdlib.h>

enum { MAX_LOCAL_JOBS = 1024, MAX_QUEUED_JOBS = 65536, USUAL_WAIT_MS = 300000 };

static const char *find_mistake(const Options *options) {
  if (!options->path_count)
    return "give it files or folders; see " PROGRAM " --help";
  if (options->connect && options->broker.url)
    return "--connect and --nats exclude each other";
  if (options->cache && options->no_cache)
    return "--cache and --no-cache exclude each other";
  if (options->connect && (options->cache || options->no_cache))
    return "with --connect the cache is the daemon's; give --cache or --no-cache to decorumd";
  if (options->broker.url && (options->cache || options->no_cache))
    return "with --nats the cache is the nodes'; give --cache or --no-cache to decorum-node";
  if (!options->broker.url && options->jobs > MAX_LOCAL_JOBS)
    return "without --nats, --jobs takes a number from 1 to 1024";
  if (options->junit && options->jsonl && !strcmp(options->junit, options->jsonl))
    return SAME_REPORT_FILE;
  return NULL;
}

/* The solver that is built in judges the option, so that a mistake costs no run. */
static void set_option(TaskSettings *task, const char *name, const char *value) {
  Decorum *solver = decorum_new(NULL);
  const bool valid = decorum_set_option(solver, name, value) == DECORUM_OK;
  if (!valid)
    complain(PROGRAM, "cannot set %s to %s: %s", name, value, decorum_error(solver)->cause);
  decorum_free(solver);
  if (!valid)
    exit(EXIT_USAGE);
  if (!task->options)
    task->options = cJSON_CreateObject();
  cJSON_DeleteItemFromObjectCaseSensitive(task->options, name);
  cJSON_AddStringToObject(task->options, name, value);
}

static void take_seed(void *task, const char *seed) {
  set_option(task, "random-seed", seed);
}

static void take_rlimit(void *task, const char *units) {
  set_option(task, "rlimit", units);
}

static void take_assignment(void *task, const char *assignment) {
  Buffer name = {0};
  const char *equals = strchr(assignment, '=');
  if (!equals) {
    complain(PROGRAM, "--set takes NAME=VALUE, not %s", assignment);
    exit(EXIT_USAGE);
  }
  buffer_append(&name, assignment, (size_t)(equals - assignment));
  set_option(task, buffer_string(&name), equals + 1);
  buffer_free(&name);
}

void options_parse(Options *options, int count, char **arguments) {
  *options = (Options){.paths = arguments + 1, .broker = USUAL_BROKER, .wait_ms = USUAL_WAIT_MS};
  TaskSettings *task = &options->task;
  const char *expect = NULL;
  const Flag flags[] = {
      {.help = "Checking:"},
      {"--expect", "ANSWER", "sat or unsat for every check, whatever :status says",
       .text = &expect},
      {"--timeout", "MS", "limit for each check", .number = &task->check_timeout_ms, 0, YEAR_MS},
      {"--tlimit", "MS", "limit for each file", .number = &task->file_timeout_ms, 0, YEAR_MS},
      {"--memory", "MB", "limit for each file", .number = &task->memory_mb, 0, 1 << 26},
      {"--rlimit", "N", "units of work for each check", .take = take_rlimit, task},
      {"--seed", "N", "vary the search, as :random-seed does", .take = take_seed, task},
      {"--set", "NAME=VALUE", "set one of decorum --options", .take = take_assignment, task},
      {"--jobs", "N", "files at once (the daemon's --jobs; with --nats, 1024 in the queue)",
       .number = &options->jobs, 1, MAX_QUEUED_JOBS},
      {.help = "Reports, where FILE may be - for standard output:"},
      {"--junit", "FILE", "write JUnit XML, one testcase a file", .text = &options->junit},
      {"--jsonl", "FILE", "write JSON Lines, one line a file", .text = &options->jsonl},
      {"--output", "", "put what the scripts print into both", .on = &task->keep_output},
      {"--quiet", "", "show the summary alone", .on = &options->quiet},
      {.help = "Where it solves (in your own daemon, which it starts if need be):"},
      {"--connect", "ADDR", "in the daemon at unix:PATH or tcp:HOST:PORT",
       .text = &options->connect},
      {"--cache", "FILE", "in a daemon for this run, with FILE as its cache",
       .text = &options->cache},
      {"--no-cache", "", "in a daemon for this run, without a cache", .on = &options->no_cache},
      BROKER_FLAGS(&options->broker),
      {"--wait", "MS", "give up after this long without a broker, a node or room (300000)",
       .number = &options->wait_ms, 1, YEAR_MS},
  };
  const CommandLine line = {
      PROGRAM,
      "usage: " PROGRAM " PATH... [OPTION]...\n\n"
      "Runs SMT-LIB files, and the *.smt2 files under folders, in parallel. Compares each check\n"
      "with the (set-info :status ...) before it.",
      "It exits with 1 after a mismatch, else 2 after an error, else 3 after unknown, else 0.",
      flags, sizeof flags / sizeof *flags};
  options->path_count = flags_parse(&line, count, arguments);
  const char *mistake = find_mistake(options);
  if (expect && (!status_parse(span_of(expect), &task->expected) || !task->expected))
    mistake = "--expect takes sat or unsat";
  if (mistake) {
    complain(PROGRAM, "%s", mistake);
    exit(EXIT_USAGE);
  }
}
