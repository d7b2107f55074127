#include "server/daemon/stats.h"

#include "protocol/json_write.h"
#include "server/daemon/cache.h"
#include "server/daemon/daemon.h"

#define SHORTEST_BUCKET (MILLISECOND / 10)

typedef struct Reading {
  const char *member;
  const char *metric; /* a counter if it ends in _total, otherwise a gauge */
  uint64_t value;
  const char *help;
} Reading;

typedef void Writer(Buffer *text, const Reading *reading);

void stats_count_request(Counters *counters, bool failed, uint64_t duration) {
  counters->requests++;
  counters->errors += failed;
  counters->request_time += duration;
  uint64_t bound = SHORTEST_BUCKET;
  for (int i = 0; i < DURATION_BUCKETS; i++, bound *= 10)
    counters->requests_within[i] += duration <= bound;
}

void stats_count_checks(Counters *counters, Span changes) {
  Change change;
  while (change_read(&changes, &change))
    if (change.kind == CHANGE_CHECK && change.number <= DECORUM_UNSAT)
      counters->checks[change.number]++;
}

static void write_readings(Daemon *daemon, Buffer *text, Writer *write) {
  const Counters *counters = &daemon->counters;
  const Scheduler *scheduler = &daemon->scheduler;
  const uint64_t *checks = counters->checks;
  const Reading readings[] = {
      {"uptimeSeconds", "uptime_seconds", (wire_now() - daemon->started_at) / SECOND,
       "Time since the daemon started."},
      {"connections", "connections", daemon->connections.admitted, "Open connections."},
      {"sessions", "sessions", daemon->sessions.count, "Open sessions."},
      {"durableSessions", "durable_sessions", daemon->sessions.durable.count, "Durable sessions."},
      {"journalBytes", "journal_bytes", daemon->sessions.journal_bytes, "Size of all journals."},
      {"workers", "workers", pool_size(&daemon->pool), "Worker processes."},
      {"running", "running_jobs", scheduler->running.count, "Requests that are running."},
      {"suspended", "suspended_jobs", scheduler->suspended, "Requests that have made way."},
      {"waiting", "waiting_jobs",
       scheduler->all.count - scheduler->running.count - scheduler->suspended,
       "Requests that wait for a worker."},
      {"accepted", "connections_accepted_total", counters->connections, "Connections accepted."},
      {"refusedTokens", "refused_tokens_total", counters->refused_tokens, "Tokens refused."},
      {"requests", "requests_total", counters->requests, "Requests answered."},
      {"errors", "errors_total", counters->errors, "Error replies."},
      {"cancelled", "cancelled_total", counters->cancellations, "Requests cancelled."},
      {"checks", "checks_total",
       checks[DECORUM_SAT] + checks[DECORUM_UNSAT] + checks[DECORUM_UNKNOWN], "Checks answered."},
      {"sat", "sat_total", checks[DECORUM_SAT], "Checks that were sat."},
      {"unsat", "unsat_total", checks[DECORUM_UNSAT], "Checks that were unsat."},
      {"unknown", "unknown_total", checks[DECORUM_UNKNOWN], "Checks that were unknown."},
      {"replays", "replays_total", counters->replays, "Sessions rebuilt from their journals."},
      {"suspensions", "suspensions_total", counters->suspensions, "Times a request made way."},
      {"workerStarts", "worker_starts_total", counters->worker_starts, "Workers started."},
      {"workerCrashes", "worker_crashes_total", counters->worker_crashes, "Workers that died."},
      {"workerMemouts", "worker_memouts_total", counters->worker_memouts,
       "Workers that ran out of memory."},
      {"workerKills", "worker_kills_total", counters->worker_kills,
       "Workers killed for missing a deadline or a cancellation."},
      {"cacheWarnings", "cache_warnings_total", counters->cache_warnings,
       "Times a worker could not use its cache."},
      {"storeErrors", "store_errors_total", daemon->store.failures, "Failed writes to the store."},
  };
  for (size_t i = 0; i < sizeof readings / sizeof *readings; i++)
    write(text, &readings[i]);
}

static void write_member(Buffer *json, const Reading *reading) {
  json_number(json, reading->member, reading->value);
}

void stats_write_json(Daemon *daemon, Buffer *json) {
  write_readings(daemon, json, write_member);
  cache_write_json(daemon, json);
}

static void write_metric(Buffer *text, const Reading *reading) {
  const char *name = reading->metric;
  buffer_format(text, "# HELP decorum_%s %s\n# TYPE decorum_%s %s\ndecorum_%s %llu\n", name,
                reading->help, name, strstr(name, "_total") ? "counter" : "gauge", name,
                (unsigned long long)reading->value);
}

void stats_write_prometheus(Daemon *daemon, Buffer *text) {
  static const char name[] = "decorum_request_duration_seconds";
  const Counters *counters = &daemon->counters;
  const unsigned long long requests = counters->requests;
  write_readings(daemon, text, write_metric);
  cache_write_metrics(daemon, text);
  buffer_format(text, "# HELP %s From a request to its reply.\n# TYPE %s histogram\n", name, name);
  uint64_t bound = SHORTEST_BUCKET;
  for (int i = 0; i < DURATION_BUCKETS; i++, bound *= 10)
    buffer_format(text, "%s_bucket{le=\"%g\"} %llu\n", name, (double)bound / SECOND,
                  (unsigned long long)counters->requests_within[i]);
  buffer_format(text, "%s_bucket{le=\"+Inf\"} %llu\n%s_sum %.6f\n%s_count %llu\n", name, requests,
                name, (double)counters->request_time / SECOND, name, requests);
}
