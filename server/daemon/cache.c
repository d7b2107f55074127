#include "server/daemon/cache.h"

#include "protocol/log.h"
#include "server/daemon/daemon.h"

#include <sqlite3.h>

static const char *const layer_names[DECORUM_LAYER_COUNT] = {
    [DECORUM_LAYER_VERDICTS] = "verdicts",
    [DECORUM_LAYER_WITNESSES] = "witnesses",
    [DECORUM_LAYER_ARRANGEMENTS] = "arrangements",
};

/* A tenant's name has no slash. */
void cache_write_path(const Daemon *daemon, const Tenant *tenant, Buffer *path) {
  const Span directory = buffer_span(&daemon->store.directory);
  if (daemon->options.no_cache)
    return;
  if (daemon->options.cache) {
    buffer_text(path, daemon->options.cache[0] == '/' ? "" : "./");
    buffer_text(path, daemon->options.cache);
  } else if (directory.size) {
    buffer_span_append(path, directory);
    buffer_text(path, tenant->name[0] ? "/cache-" : "/cache");
    buffer_text(path, tenant->name);
    buffer_text(path, ".db");
  }
}

void cache_hear(Daemon *daemon, const Report *report) {
  Counters *counters = &daemon->counters;
  for (DecorumLayer layer = 0; layer < DECORUM_LAYER_COUNT; layer++) {
    counters->cache.hits[layer] += report->fields.cache.hits[layer];
    counters->cache.misses[layer] += report->fields.cache.misses[layer];
  }
  if (report->warning.size) {
    counters->cache_warnings++;
    log_text(LOG_WARNING, "cache-trouble", "cause", report->warning.data);
  }
}

void cache_write_json(const Daemon *daemon, Buffer *json) {
  json_open_object(json, "cache");
  for (DecorumLayer layer = 0; layer < DECORUM_LAYER_COUNT; layer++) {
    json_open_object(json, layer_names[layer]);
    json_number(json, "hits", daemon->counters.cache.hits[layer]);
    json_number(json, "misses", daemon->counters.cache.misses[layer]);
    json_close_object(json);
  }
  json_close_object(json);
}

static void write_metric(Buffer *text, const char *kind, const char *help, const uint64_t *counts) {
  buffer_format(text, "# HELP decorum_cache_%s_total %s\n# TYPE decorum_cache_%s_total counter\n",
                kind, help, kind);
  for (DecorumLayer layer = 0; layer < DECORUM_LAYER_COUNT; layer++)
    buffer_format(text, "decorum_cache_%s_total{layer=\"%s\"} %llu\n", kind, layer_names[layer],
                  (unsigned long long)counts[layer]);
}

void cache_write_metrics(const Daemon *daemon, Buffer *text) {
  const DecorumCacheCounts *counts = &daemon->counters.cache;
  write_metric(text, "hits", "Checks that a layer of the cache helped.", counts->hits);
  write_metric(text, "misses", "Checks that it did not.", counts->misses);
}

/* The last connection to close moves SQLite's log into the file. One that workers complained of, or
 * never looked at, may be no cache, and is left alone. */
void cache_settle(const Daemon *daemon) {
  const Counters *counters = &daemon->counters;
  const uint64_t checks =
      counters->cache.hits[DECORUM_LAYER_VERDICTS] + counters->cache.misses[DECORUM_LAYER_VERDICTS];
  if (!daemon->options.cache || !checks || counters->cache_warnings)
    return;
  Buffer path = {0};
  sqlite3 *database = NULL;
  cache_write_path(daemon, &(Tenant){0}, &path);
  if (sqlite3_open_v2(buffer_string(&path), &database, SQLITE_OPEN_READWRITE, NULL) == SQLITE_OK)
    sqlite3_exec(database, "PRAGMA wal_checkpoint", NULL, NULL, NULL);
  sqlite3_close(database);
  buffer_free(&path);
}
