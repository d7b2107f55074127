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

void stats_count_checks(Counters *counters, const uint64_t *statuses) {
  for (size_t i = 0; i < sizeof counters->checks / sizeof *counters->checks; i++)
    counters->checks[i] += statuses[i];
}

enum { TENANT_READINGS = 9 };

typedef struct TenantReadings {
  Reading items[TENANT_READINGS];
} TenantReadings;

static TenantReadings read_tenant(const Account *account) {
  const uint64_t *used = account->used;
  return (TenantReadings){{
      {"connections", "tenant_connections", used[RESOURCE_CONNECTIONS], "Open connections."},
      {"sessions", "tenant_sessions", used[RESOURCE_SESSIONS], "Open sessions."},
      {"workers", "tenant_workers", used[RESOURCE_WORKERS], "Worker processes."},
      {"journalBytes", "tenant_journal_bytes", used[RESOURCE_JOURNALS], "Size of the journals."},
      {"diskBytes", "tenant_disk_bytes", used[RESOURCE_DISK], "Size of the durable sessions."},
      {"heldBytes", "tenant_held_bytes", held_in(used), "Memory that the daemon holds."},
      {"unreadBytes", "tenant_unread_bytes", used[RESOURCE_UNREAD], "Replies not yet read."},
      {"solverBytes", "tenant_solver_bytes", used[RESOURCE_SOLVERS], "Memory of the workers."},
      {"runMs", "tenant_run_milliseconds_total", account->group.ran / MILLISECOND,
       "Time that requests have had a job slot."},
  }};
}

static void write_readings(Daemon *daemon, Buffer *text, Writer *write) {
  const Counters *counters = &daemon->counters;
  const Scheduler *scheduler = &daemon->scheduler;
  const uint64_t *checks = counters->checks;
  const uint64_t *used = daemon->accounts.used;
  const Reading readings[] = {
      {"uptimeSeconds", "uptime_seconds", (wire_now() - daemon->started_at) / SECOND,
       "Time since the daemon started."},
      {"connections", "connections", daemon->connections.admitted, "Open connections."},
      {"sessions", "sessions", used[RESOURCE_SESSIONS], "Open sessions."},
      {"durableSessions", "durable_sessions", daemon->sessions.durable_count, "Durable sessions."},
      {"journalBytes", "journal_bytes", used[RESOURCE_JOURNALS], "Size of all journals."},
      {"diskBytes", "disk_bytes", used[RESOURCE_DISK], "Size of all durable sessions."},
      {"heldBytes", "held_bytes", held_in(used), "Memory that the daemon holds."},
      {"unreadBytes", "unread_bytes", used[RESOURCE_UNREAD], "Replies not yet read."},
      {"solverBytes", "solver_bytes", used[RESOURCE_SOLVERS], "Memory of all workers."},
      {"workers", "workers", pool_size(&daemon->pool), "Worker processes."},
      {"running", "running_jobs", scheduler->running.count, "Requests that are running."},
      {"suspended", "suspended_jobs", scheduler->suspended, "Requests that have made way."},
      {"waiting", "waiting_jobs", scheduler->jobs - scheduler->running.count - scheduler->suspended,
       "Requests that wait for a worker."},
      {"accepted", "connections_accepted_total", counters->connections, "Connections accepted."},
      {"refusedTokens", "refused_tokens_total", counters->refused_tokens, "Tokens refused."},
      {"refusals", "refusals_total", daemon->accounts.refusals, "Times a limit was reached."},
      {"descriptorShortages", "descriptor_shortages_total", counters->descriptor_shortages,
       "Times the daemon found that it could open no file."},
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

static size_t tally_count(const Account *account) {
  return account->tallies.size / sizeof(Tally);
}

void stats_write_json(const Account *asker, Buffer *json) {
  write_readings(asker->daemon, json, write_member);
  cache_write_json(asker->daemon, json);
  json_open_object(json, "tenant");
  const TenantReadings readings = read_tenant(asker);
  for (size_t i = 0; i < TENANT_READINGS; i++)
    write_member(json, &readings.items[i]);
  json_open_object(json, "refusals");
  const Tally *tallies = (const Tally *)asker->tallies.data;
  for (size_t i = 0; i < tally_count(asker); i++)
    json_number(json, tallies[i].flag, tallies[i].count);
  json_close_object(json);
  json_close_object(json);
}

static void write_heading(Buffer *text, const char *name, const char *help) {
  buffer_format(text, "# HELP decorum_%s %s\n# TYPE decorum_%s %s\n", name, help, name,
                strstr(name, "_total") ? "counter" : "gauge");
}

static void write_metric(Buffer *text, const Reading *reading) {
  write_heading(text, reading->metric, reading->help);
  buffer_format(text, "decorum_%s %llu\n", reading->metric, (unsigned long long)reading->value);
}

/* A label escapes quotes, backslashes and line breaks as JSON does. It is left open. */
static void open_sample(Buffer *text, const char *metric, const Account *account) {
  buffer_format(text, "decorum_%s{tenant=\"", metric);
  json_escape(text, span_of(account->tenant.name));
  buffer_byte(text, '"');
}

static void write_refusals(Buffer *text, const Account *account) {
  const Tally *tallies = (const Tally *)account->tallies.data;
  for (size_t i = 0; i < tally_count(account); i++) {
    open_sample(text, "tenant_refusals_total", account);
    buffer_format(text, ",limit=\"%s\"} %llu\n", tallies[i].flag,
                  (unsigned long long)tallies[i].count);
  }
}

static void write_tenants(Daemon *daemon, Buffer *text) {
  const TenantReadings kinds = read_tenant(&daemon->accounts.strangers);
  for (size_t i = 0; i < TENANT_READINGS; i++) {
    write_heading(text, kinds.items[i].metric, kinds.items[i].help);
    list_each (account, daemon->accounts.all, Account, in_all) {
      open_sample(text, kinds.items[i].metric, account);
      buffer_format(text, "} %llu\n", (unsigned long long)read_tenant(account).items[i].value);
    }
  }
  write_heading(text, "tenant_refusals_total", "Times a limit was reached.");
  list_each (account, daemon->accounts.all, Account, in_all)
    write_refusals(text, account);
}

void stats_write_prometheus(Daemon *daemon, Buffer *text) {
  static const char name[] = "decorum_request_duration_seconds";
  const Counters *counters = &daemon->counters;
  const unsigned long long requests = counters->requests;
  write_readings(daemon, text, write_metric);
  cache_write_metrics(daemon, text);
  write_tenants(daemon, text);
  buffer_format(text, "# HELP %s From a request to its reply.\n# TYPE %s histogram\n", name, name);
  uint64_t bound = SHORTEST_BUCKET;
  for (int i = 0; i < DURATION_BUCKETS; i++, bound *= 10)
    buffer_format(text, "%s_bucket{le=\"%g\"} %llu\n", name, (double)bound / SECOND,
                  (unsigned long long)counters->requests_within[i]);
  buffer_format(text, "%s_bucket{le=\"+Inf\"} %llu\n%s_sum %.6f\n%s_count %llu\n", name, requests,
                name, (double)counters->request_time / SECOND, name, requests);
}
