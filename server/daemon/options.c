#include "server/daemon/options.h"

#include "decorum.h"
#include "protocol/json_write.h"
#include "server/daemon/machine.h"

#include <stdio.h>
#include <stdlib.h>

#define HOUR UINT64_C(3600000)
#define YEAR (HOUR * 24 * 365)
#define ON_DEMAND_EXIT_TIME (HOUR / 6)

enum {
  USUAL_SOLVER_MB = 4096,
  LEAST_MEMORY_MB = 16,
  OVERHEAD_MB = 96, /* of addresses, for the daemon's code and the stacks of its threads */
};

typedef struct Limit {
  const char *flag;
  const char *unit;
  const char *member; /* in server.hello */
  size_t offset;
  uint64_t usual; /* zero where it depends on the machine or on the tenants */
  uint64_t least;
  uint64_t most;
  const char *help;
} Limit;

#define AT(field) offsetof(Options, field)

static const Limit limits[] = {
    {"--jobs", "N", "jobs", AT(jobs), 0, 1, 4096, "requests that run at once (one a core)"},
    {"--max-workers", "N", "maxWorkers", AT(max_workers), 0, 2, 65536,
     "worker processes (64, or 4 a job if that is more)"},
    {"--max-connections", "N", "maxConnections", AT(max_connections), 4096, 1, 1000000,
     "open connections"},
    {"--max-sessions", "N", "maxSessions", AT(max_sessions), 20000, 1, 10000000, "open sessions"},
    {"--max-queued", "N", "maxQueued", AT(max_queued), 16384, 1, 1000000,
     "unanswered requests of a connection"},
    {"--max-message", "BYTES", "maxMessage", AT(max_message), 64 * MIB, 256, 1024 * MIB,
     "one message from a client"},
    {"--max-values", "N", "maxValues", AT(max_values), MIB, 16, 1024 * MIB,
     "JSON values in one message"},
    {"--max-reply", "BYTES", "maxReply", AT(max_reply), 256 * MIB, 256, 1024 * MIB,
     "the result of one request"},
    {"--max-journal", "BYTES", "maxJournal", AT(max_journal), 256 * MIB, 1, 768 * MIB,
     "the commands in scope in a session"},
    {"--max-journals", "BYTES", "maxJournals", AT(max_journals), 4096 * MIB, 1, MIB << 20,
     "the same, of all sessions together"},
    {"--max-memory", "MB", "maxMemoryMb", AT(max_memory), 0, 1, 64 * MIB,
     "memory of one session's solver (4096, or all if that is less)"},
    {"--max-total-memory", "MB", "maxTotalMemoryMb", AT(max_total_memory), 0, LEAST_MEMORY_MB,
     64 * MIB, "memory of the daemon and all solvers (7/8 of the machine's)"},
    {"--max-daemon-memory", "MB", "maxDaemonMemoryMb", AT(max_daemon_memory), 0, 1, 64 * MIB,
     "the part of it that the daemon itself holds (3/4)"},
    {"--max-unread", "BYTES", "maxUnread", AT(max_unread), 512 * MIB, 1, MIB << 20,
     "replies that a tenant may leave unread for long"},
    {"--max-disk", "MB", "maxDiskMb", AT(max_disk), 0, 1, 64 * MIB,
     "durable sessions on disk (16384, or the free space)"},
    {"--max-tenant-connections", "N", "maxTenantConnections", AT(max_tenant_connections), 0, 1,
     1000000, "open connections of one tenant (its share)"},
    {"--max-tenant-sessions", "N", "maxTenantSessions", AT(max_tenant_sessions), 0, 1, 10000000,
     "open sessions of one tenant (its share)"},
    {"--max-tenant-journals", "BYTES", "maxTenantJournals", AT(max_tenant_journals), 0, 1,
     MIB << 20, "the commands in scope of one tenant (its share)"},
    {"--max-tenant-disk", "MB", "maxTenantDiskMb", AT(max_tenant_disk), 0, 1, 64 * MIB,
     "durable sessions of one tenant on disk (its share)"},
    {"--max-tenant-memory", "MB", "maxTenantMemoryMb", AT(max_tenant_memory), 0, 1, 64 * MIB,
     "memory of one tenant, solvers included (its share)"},
    {"--max-cache", "MB", "maxCacheMb", AT(max_cache), DECORUM_DEFAULT_CACHE_MB, 1, 64 * MIB,
     "the cache file of one tenant"},
    {"--max-time", "MS", "maxTimeMs", AT(max_time), 24 * HOUR, 1, YEAR, "time of one request"},
    {"--max-width", "BITS", "maxWidth", AT(max_width), DECORUM_DEFAULT_MAX_WIDTH, 1, INT32_MAX,
     "width of a bit-vector"},
    {"--max-numeral", "DIGITS", "maxNumeral", AT(max_numeral), DECORUM_DEFAULT_MAX_NUMERAL, 1,
     INT32_MAX, "length of a numeral"},
    {"--max-expansion", "N", "maxExpansion", AT(max_expansion), DECORUM_DEFAULT_MAX_EXPANSION, 1,
     INT32_MAX, "terms that a command's definitions unfold to"},
    {"--message-time", "MS", "messageTimeMs", AT(message_time), 60000, 1, YEAR,
     "time to finish a message, or to authenticate"},
    {"--reply-time", "MS", "replyTimeMs", AT(reply_time), 300000, 1, YEAR,
     "time that a client may leave its replies unread"},
    {"--idle-time", "MS", "idleTimeMs", AT(idle_time), 300000, 0, YEAR,
     "until an idle session gives up its worker"},
    {"--expire-time", "MS", "expireTimeMs", AT(expire_time), HOUR * 24 * 7, 0, 100 * YEAR,
     "until a durable session without a connection ends"},
    {"--drain-time", "MS", "drainTimeMs", AT(drain_time), 2000, 0, YEAR,
     "for running requests to finish after SIGTERM"},
    {"--exit-time", "MS", "exitTimeMs", AT(exit_time), 0, 1, YEAR,
     "until it exits for want of clients (never; 600000 with --ensure)"},
};

enum { LIMIT_COUNT = sizeof limits / sizeof *limits };

static uint64_t *place_of(Options *options, const Limit *limit) {
  return (uint64_t *)((char *)options + limit->offset);
}

static void print_help(void) {
  puts("usage: decorumd [OPTION]...\n"
       "       decorumd token add|revoke|list [NAME] --tokens FILE\n"
       "\n"
       "Serves the Decorum SMT solver over JSON-RPC. ADDR is unix:PATH or tcp:HOST:PORT.\n"
       "\n"
       "  --listen ADDR          may be repeated (decorum.sock in the runtime directory)\n"
       "  --state-dir DIR        where durable sessions are kept (under ~/.local/state/decorum)\n"
       "  --tokens FILE          require a token; needed to listen beyond loopback\n"
       "  --metrics ADDR         serve /metrics and /healthz over HTTP\n"
       "  --cache FILE           the cache, if not in the state directory; not with --tokens\n"
       "  --no-cache             solve every query anew\n"
       "  --verbose              log every connection and request\n"
       "  --ensure               unless a daemon is running, start one in the background;\n"
       "                         print the address once it listens\n"
       "  --stop                 stop the running daemon, and wait until it has gone\n"
       "  --help, --version\n"
       "\n"
       "Limits, with their defaults. A tenant's share is half of what the other tenants leave, or\n"
       "everything if there is only one:");
  for (const Limit *limit = limits; limit < limits + LIMIT_COUNT; limit++) {
    printf("  %s %-*s %s", limit->flag, 27 - (int)strlen(limit->flag), limit->unit, limit->help);
    if (limit->usual)
      printf(" (%llu)", (unsigned long long)limit->usual);
    putchar('\n');
  }
}

static bool set_limit(Options *options, const Limit *limit, const char *value) {
  uint64_t *place = place_of(options, limit);
  if (span_to_number(span_of(value), limit->most, place) && *place >= limit->least)
    return true;
  fprintf(stderr, "decorumd: %s takes a number from %llu to %llu\n", limit->flag,
          (unsigned long long)limit->least, (unsigned long long)limit->most);
  return false;
}

static const char **place_of_text(Options *options, Span flag) {
  if (span_equal(flag, span_of("--state-dir")))
    return &options->state_dir;
  if (span_equal(flag, span_of("--tokens")))
    return &options->tokens;
  if (span_equal(flag, span_of("--metrics")))
    return &options->metrics;
  if (span_equal(flag, span_of("--cache")))
    return &options->cache;
  return NULL;
}

static bool set_option(Options *options, Span flag, const char *value) {
  for (const Limit *limit = limits; limit < limits + LIMIT_COUNT; limit++)
    if (span_equal(flag, span_of(limit->flag)))
      return set_limit(options, limit, value);
  const char **place = place_of_text(options, flag);
  if (span_equal(flag, span_of("--listen"))) {
    if (options->listen_count == MAX_LISTENERS) {
      fprintf(stderr, "decorumd: --listen can be given %d times at most\n", MAX_LISTENERS);
      return false;
    }
    place = &options->listen[options->listen_count++];
  }
  if (place && value && *value) {
    *place = value;
    return true;
  }
  fprintf(stderr, "decorumd: %.*s %s; see decorumd --help\n", (int)flag.size, flag.data,
          place ? "needs a value" : "is not an option");
  return false;
}

/* Each running request can be suspended for a new one, which needs a worker of its own. */
static bool size_pool(Options *options) {
  if (!options->jobs) {
    options->jobs = machine_cores();
    if (options->max_workers && options->jobs > options->max_workers / 2)
      options->jobs = options->max_workers / 2;
  }
  if (!options->max_workers)
    options->max_workers = options->jobs > 16 ? 4 * options->jobs : 64;
  if (options->max_workers >= 2 * options->jobs)
    return true;
  fputs("decorumd: --max-workers must be at least twice --jobs\n", stderr);
  return false;
}

/* The daemon's own part is lowered to fit a limit on one process, with the margin that
 * docs/operations.md states. */
static bool size_memory(Options *options) {
  if (!options->max_total_memory) {
    const uint64_t most = machine_memory() / MIB * 7 / 8;
    options->max_total_memory = most > LEAST_MEMORY_MB ? most : LEAST_MEMORY_MB;
    if (options->max_total_memory < options->max_daemon_memory)
      options->max_total_memory = options->max_daemon_memory;
  }
  if (!options->max_daemon_memory) {
    const uint64_t process = machine_process_memory() / MIB;
    const uint64_t most = process > 2 * (uint64_t)OVERHEAD_MB ? process - OVERHEAD_MB : process / 2;
    options->max_daemon_memory =
        (most < options->max_total_memory ? most : options->max_total_memory) * 3 / 4;
  }
  options->max_memory_asked = options->max_memory ? options->max_memory : USUAL_SOLVER_MB;
  if (!options->max_memory)
    options->max_memory =
        options->max_total_memory < USUAL_SOLVER_MB ? options->max_total_memory : USUAL_SOLVER_MB;
  if (options->max_daemon_memory <= options->max_total_memory)
    return true;
  fputs("decorumd: --max-daemon-memory must be at most --max-total-memory\n", stderr);
  return false;
}

/* A daemon in the background leaves the working directory, and is found by its socket. */
static bool suits_role(Options *options) {
  if (options->role == ROLE_ENSURE && !options->exit_time)
    options->exit_time = ON_DEMAND_EXIT_TIME;
  if (options->role == ROLE_SERVE)
    return true;
  const char *fault = NULL;
  if (options->listen_count && !span_starts_with(span_of(options->listen[0]), span_of("unix:/")))
    fault = "the first --listen must be unix:PATH, with an absolute path";
  if ((options->state_dir && options->state_dir[0] != '/') ||
      (options->cache && options->cache[0] != '/') ||
      (options->tokens && options->tokens[0] != '/'))
    fault = "paths must be absolute";
  if (fault)
    fprintf(stderr, "decorumd: with --ensure or --stop, %s\n", fault);
  return !fault;
}

static bool suits_cache(const Options *options) {
  if (!options->cache || (!options->tokens && !options->no_cache))
    return true;
  fprintf(stderr, "decorumd: --cache does not go with %s\n",
          options->no_cache ? "--no-cache" : "--tokens: each tenant has a file of its own");
  return false;
}

bool options_parse(Options *options, int count, char **arguments, int *status) {
  *options = (Options){0};
  for (const Limit *limit = limits; limit < limits + LIMIT_COUNT; limit++)
    *place_of(options, limit) = limit->usual;
  *status = EXIT_SUCCESS;
  for (int i = 1; i < count; i++) {
    const char *word = arguments[i];
    if (!strcmp(word, "--help") || !strcmp(word, "-h")) {
      print_help();
      return false;
    }
    if (!strcmp(word, "--version")) {
      puts("decorumd " DECORUM_VERSION);
      return false;
    }
    if (!strcmp(word, "--no-cache")) {
      options->no_cache = true;
      continue;
    }
    if (!strcmp(word, "--verbose")) {
      options->verbose = true;
      continue;
    }
    if (!strcmp(word, "--ensure") || !strcmp(word, "--stop")) {
      options->role = !strcmp(word, "--stop") ? ROLE_STOP : ROLE_ENSURE;
      continue;
    }
    const Span flag = {word, strcspn(word, "=")};
    if (!set_option(options, flag, word[flag.size] ? word + flag.size + 1 : arguments[++i])) {
      *status = EXIT_USAGE;
      return false;
    }
  }
  *status = EXIT_USAGE;
  return size_pool(options) && size_memory(options) && suits_role(options) && suits_cache(options);
}

void options_write_limits(const Options *options, Buffer *json) {
  for (const Limit *limit = limits; limit < limits + LIMIT_COUNT; limit++)
    json_number(json, limit->member, *(const uint64_t *)((const char *)options + limit->offset));
}
